"""Solvers compared on the same problems, with the same budget. `docs/benchmark.md` has the rules.

A solver is a function of a `Problem` and the number of an attempt. `run` calls it until its budget
is spent, keeps the answer that fits the readings best, and scores that against an antenna which
the solver never sees.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._bridge import numbers
from ._native import InputError
from ._scan import Scan

__all__ = [
    "VERSION",
    "Answer",
    "Case",
    "Modes",
    "Problem",
    "Results",
    "Setup",
    "load",
    "run",
    "solvers",
    "suite",
]

VERSION = _native.BENCHMARK_VERSION
Phase = Literal["magnitudes", "groups", "phase"]
Vector = NDArray[np.complex128]


def _packed(name: str, values: ArrayLike) -> bytes:
    if (array := numbers(name, values, complex)).ndim != 1:
        raise InputError(f"`{name}` has shape {array.shape}, and needs one dimension")
    return array.tobytes()


def _vector(data: bytes) -> Vector:
    return np.frombuffer(data, complex).copy()


def _count(name: str, value: int, bits: int = 64) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"`{name}` is a whole number, not {type(value).__name__}")
    if not 0 <= int(value) < 2**bits:
        raise InputError(f"`{name}` must lie from 0 to 2**{bits} - 1")
    return int(value)


@dataclass(frozen=True)
class Setup:
    """What makes one problem. Whatever is `None` is drawn from the seed."""

    antenna: str
    geometry: str
    phase: str = "magnitudes"
    seed: int = 0
    draw: int = 0
    step: float | None = None
    separation: float | None = None
    noise_db: float | None = None
    stretch: float | None = None

    def _parts(self) -> tuple[str, str, str, int, int, list[float | None]]:
        seed, draw = _count("seed", self.seed), _count("draw", self.draw, 32)
        chosen = [self.step, self.separation, self.noise_db, self.stretch]
        return self.antenna, self.geometry, self.phase, seed, draw, chosen


def suite(
    size: Literal["quick", "full"] = "quick", *, seed: int = 0, phase: Phase | None = None
) -> list[Setup]:
    """The problems of a suite. Seed 0 has the antennas to develop on, and any other has others."""
    if size not in ("quick", "full"):
        raise InputError(f"`{size}` is not a suite; choose from quick, full")
    every = _native.benchmark_suite(size == "full", _count("seed", seed))
    setups = [Setup(*parts, seed) for parts in every if phase in (None, parts[2])]
    if not setups:
        raise InputError(
            f"`{phase}` is not a kind of reading; choose from magnitudes, groups, phase"
        )
    return setups


class Modes:
    """Orthonormal fields U that the sources radiate, the strongest first."""

    def __init__(self, native: _native.Modes) -> None:
        self._native = native
        self.strengths: NDArray[np.float64] = np.array(native.strengths())

    def apply(self, amounts: ArrayLike) -> Vector:
        """U a."""
        return _vector(self._native.apply(_packed("amounts", amounts), False))

    def adjoint(self, field: ArrayLike) -> Vector:
        """Uᴴ y."""
        return _vector(self._native.apply(_packed("field", field), True))

    def project(self, field: ArrayLike) -> Vector:
        """U Uᴴ y: the nearest field among the modes."""
        return _vector(self._native.apply(self._native.apply(_packed("field", field), True), False))


class Problem:
    """Readings y of a field T f. It holds neither the antenna nor its seed."""

    def __init__(self, native: _native.Trial) -> None:
        self._native = native
        self.phase: str = native.phase()
        self.shape: tuple[int, int] = native.shape()
        self.readings: Vector = _vector(native.readings())

    @property
    def groups(self) -> NDArray[np.int64]:
        """For each reading, the number of the group whose phase it shares."""
        return np.array(self._native.groups(), np.int64)

    @property
    def scans(self) -> list[Scan]:
        """The scans that the readings come from, before they were put on one scale."""
        return [Scan._of(scan) for scan in self._native.scans()]

    def apply(self, currents: ArrayLike) -> Vector:
        """T f."""
        return _vector(self._native.apply(_packed("currents", currents), False))

    def adjoint(self, field: ArrayLike) -> Vector:
        """Tᴴ y."""
        return _vector(self._native.apply(_packed("field", field), True))

    def project(self, field: ArrayLike) -> Vector:
        """The nearest field that has the readings: y, with each unknown phase from `field`."""
        return _vector(self._native.project(_packed("field", field)))

    def misfit(self, field: ArrayLike) -> float:
        """The distance of a field from that projection, over the norm of y."""
        return self._native.misfit(_packed("field", field))

    def random_field(self, number: int) -> Vector:
        """Gaussian noise to start from, the same as a solver in Rust gets for this number."""
        return _vector(self._native.random_field(_count("number", number)))

    def modes(self, cutoff: float) -> Modes:
        """The left singular vectors of T, down to `cutoff` times the strongest."""
        return Modes(self._native.modes(cutoff))

    def spend(self, products: int) -> None:
        """Counts products that the solver made with its own copy of T or U."""
        self._native.spend(_count("products", products))


@dataclass(frozen=True)
class Answer:
    """A field at the readings or else currents, and the solver's own verdict if it has one."""

    field: ArrayLike | None = None
    currents: ArrayLike | None = None
    trusted: bool | None = None

    def _parts(self) -> tuple[bytes, bool, bool | None]:
        values = self.field if self.currents is None else self.currents
        if values is None or (self.field is not None and self.currents is not None):
            raise InputError("an answer has either a `field` or `currents`")
        # An answer that is not finite is a failure to be counted, and no bug.
        if (array := np.asarray(values, complex)).ndim != 1:
            raise InputError(f"an answer has one dimension, not the shape {array.shape}")
        trusted = None if self.trusted is None else bool(self.trusted)
        return array.tobytes(), self.currents is not None, trusted


Solver = Callable[[Problem, int], Answer | ArrayLike]


def _answer(found: Answer | ArrayLike) -> tuple[bytes, bool, bool | None]:
    return (found if isinstance(found, Answer) else Answer(found))._parts()


class Case:
    """A problem, and the antenna behind it. Nothing gives that out but as a score."""

    def __init__(self, setup: Setup) -> None:
        self._native = _native.Case(setup._parts())

    def problem(self) -> Problem:
        return Problem(self._native.problem())

    def score(self, answer: Answer | ArrayLike) -> float:
        """The error in dB of its far field within the valid angle, with one constant fitted."""
        return self._native.score(_answer(answer))

    def limit_db(self) -> float:
        """The score of `auto` started at the truth."""
        return self._native.limit_db()


class Results:
    """Runs under one budget."""

    def __init__(self, native: _native.Results) -> None:
        self._native = native

    @property
    def runs(self) -> list[dict[str, Any]]:
        """Each solver on each problem, as `runs.json` has it."""
        return list(json.loads(self._native.json())["runs"])

    def table(self, phase: Phase = "magnitudes") -> str:
        """How each solver did, in Markdown."""
        return self._native.table(phase)

    def joined(self, others: "Results") -> "Results":
        """These runs and some others under the same budget."""
        return Results(self._native.joined(others._native))

    def write(self, folder: str | PathLike[str]) -> None:
        """Writes `README.md` with the tables, each chart as SVG and CSV, and `runs.json`."""
        self._native.write(folder)


def load(path: str | PathLike[str]) -> Results:
    """Reads a `runs.json`, such as that of the published report."""
    return Results(_native.Results.read(path))


def solvers() -> list[str]:
    """The names of the solvers that `run` can set beside yours."""
    return _native.benchmark_solvers()


def run(
    own: Mapping[str, Solver],
    setups: Iterable[Setup] | None = None,
    *,
    against: Iterable[str] | None = None,
    seconds: float | None = None,
    products: int | None = None,
    restart: bool = True,
) -> Results:
    """Runs your solvers and those named in `against`, or else all of ours, one problem at a time.

    The problems are the quick suite unless given. The budget for each is in `seconds`, six unless
    set, or in `products`. Without `restart`, your solvers make one attempt. A `SolveError` from
    one counts as a failed attempt, and any other exception is raised.
    """
    names = (
        [against] if isinstance(against, str) else list(solvers() if against is None else against)
    )
    if unknown := set(names) - set(solvers()):
        raise InputError(f"`{min(unknown)}` is not a solver; choose from {', '.join(solvers())}")
    if seconds is not None and products is not None:
        raise InputError("the budget is in `seconds` or in `products`, not both")
    budget = (
        6.0 if seconds is None else seconds,
        None if products is None else _count("products", products),
    )

    def adapted(solver: Solver) -> Callable[[_native.Trial, int], tuple[bytes, bool, bool | None]]:
        return lambda problem, attempt: _answer(solver(Problem(problem), attempt))

    functions = [(name, adapted(solver), restart) for name, solver in own.items()]
    found = None
    for setup in suite() if setups is None else setups:
        one = _native.Results.run(setup._parts(), functions, names, budget)
        found = one if found is None else found.joined(one)
    if found is None:
        raise InputError("`setups` is empty")
    return Results(found)
