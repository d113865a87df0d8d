"""Currents and the far field from scans."""

from __future__ import annotations

import io
import pathlib
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._bridge import translated, warn, words
from ._fields import Sources
from ._native import InputError
from ._options import Modelling, Path, Solving
from ._outcome import Files, Outcome
from ._scan import Scan, Scans, files_among, inputs, listed, natives

if TYPE_CHECKING:
    from ._operator import Operator

DRAWS = "draws.npy"


class Result(Outcome):
    """What `reconstruct` found. In a notebook it shows its report.

    `report["far_field"]` holds the figures, and `report["uncertainty"]` their standard deviations.
    """

    _REPORT = "report.json"
    # The files are made from this once one is needed.
    _solved: _native.Solved | None = None
    # Or they are read from this folder, for as long as it holds this report.
    _saved: tuple[pathlib.Path, str] | None = None
    _stored_draws: bytes | None = None

    @translated
    def _files(self) -> Files:
        if self._saved:
            folder, report = self._saved
            paths = [folder / name for name in _native.Solved.names()]
            files = {own.name: own.read_text("utf-8") if own.exists() else None for own in paths}
            absent = [name for name, text in files.items() if text is None]
            unwritten = ["farfield-std.csv"] * (self.error_db is None)
            if files[self._REPORT] != report or not set(absent) <= {*unwritten, "cuts.csv"}:
                raise InputError(f"{folder} no longer holds this result, or lacks one of its files")
            return files
        if self._solved and not hasattr(self, "_stored"):
            self._stored = dict(self._solved.files())
        return self._stored

    def _draws(self) -> bytes | None:
        if self._saved:
            self._files()
            path = self._saved[0] / DRAWS
            return path.read_bytes() if path.exists() else None
        if self._solved and self._stored_draws is None:
            self._stored_draws = self._solved.draws()
        return self._stored_draws

    def _contents(self) -> dict[str, bytes | None]:
        return {DRAWS: self._draws()} | super()._contents()

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_stored_draws": self._draws()}

    def _report_text(self) -> str:
        if self._saved:
            return self._saved[1]
        return self._solved.json() if self._solved else super()._report_text()

    @cached_property
    def sources(self) -> Sources:
        """The equivalent currents."""
        if self._solved:
            return Sources._of(self._solved.sources())
        return Sources._of(_native.Sources.from_csv(self._files()["sources.csv"] or ""))

    @cached_property
    def far_field(self) -> Scan:
        """Eθ and Eφ in volts, over the directions that the currents hold in."""
        return Scan._of(_native.Scan.from_csv(self._files()["farfield.csv"] or ""))

    @cached_property
    def far_field_std(self) -> NDArray[np.float64] | None:
        """The RMS error of each of `far_field.values`, or None without error bars."""
        if (table := self._files()["farfield-std.csv"]) is None:
            return None
        header, *rows = (line for line in table.splitlines() if line[:1] != "#")
        if "Erhc_std" in header:
            raise InputError(
                "this result was saved in circular components, whose error bars are not those of "
                "`far_field`; read them from its farfield-std.csv"
            )
        return np.loadtxt(rows, delimiter=",", usecols=(2, 3), ndmin=2)

    @cached_property
    def cuts(self) -> NDArray[Any]:
        """The columns of cuts.csv by name, such as `angle_deg`, `co_dbi` and `co_low_dbi`."""
        return self._table("cuts.csv")

    @property
    def error_db(self) -> float | None:
        """The error of the far field against the field, or None without error bars."""
        bars = self.report.get("uncertainty")
        return bars["error_db"] if bars else None

    @property
    def scan_error_db(self) -> float | None:
        """The part of `error_db` that the scans show, with nothing assumed of the range."""
        bars = self.report.get("uncertainty")
        return bars.get("scan_error_db") if bars else None

    @cached_property
    @translated
    def draws(self) -> NDArray[np.complex64] | None:
        """Equally likely errors of the sources, by draw, position and moment: J's, then M's.

        It is None without error bars, and for a result that was saved without them.
        """
        if (data := self._draws()) is None:
            return None
        _native.Draws(data, self.sources._model)
        errors: NDArray[np.complex64] = np.load(io.BytesIO(data))
        return errors

    @translated
    def std(self, figure: Callable[[Sources], ArrayLike]) -> float | NDArray[np.float64]:
        """The standard deviation of any function of the sources, which gives a number or an array.

        It is the RMS of the function's change over the draws.
        """
        if (data := self._draws()) is None:
            raise InputError("this result has no draws.npy; reconstruct it again, with error bars")
        value = np.asarray(figure(self.sources))
        each = _native.Draws(data, self.sources._model).each()
        squares = sum(abs(np.asarray(figure(Sources._of(own))) - value) ** 2 for own in each)
        deviations: NDArray[np.float64] = np.sqrt(squares / len(each))
        return deviations if deviations.ndim else float(deviations)

    def __repr__(self) -> str:
        error = "" if self.error_db is None else f", error {self.error_db:.1f} dB"
        return f"<Result: {self.frequency:g} Hz, trust {self.trust}{error}>"


def job_of(scans: list[Scan], flags: list[str], depth: int = 2) -> _native.Job:
    if not scans:
        raise InputError("`scans` is empty")
    job, warnings = _native.Job.of(natives(scans), flags)
    warn(warnings, depth)
    return job


def solved(job: _native.Job, scans: list[Scan]) -> Result:
    result = Result()
    result._solved, result._inputs = job.solve(), inputs(scans)
    return result


def flags_of(options: Mapping[str, object]) -> list[str]:
    return words(options, Solving.__annotations__)


@translated
def reconstruct(scans: Scans, **options: Unpack[Solving]) -> Result:
    """Finds an antenna's currents and far field from scans at one frequency, with error bars.

    `source` is where the currents lie, such as "disc:radius=120mm"; planar scans have a default.
    A result that is not to be trusted also warns. Ctrl-C stops the solve.
    """
    own = listed("scans", scans)
    if len(_native.by_frequency(natives(own))) > 1:
        raise InputError("`scans` are at several frequencies; use sweep")
    result = solved(job_of(own, flags_of(options)), own)
    result._inputs = [*result._inputs, *files_among(options.values())]
    result._mention_doubts()
    return result


def saved_in(folder: Path) -> Result:
    """A result that holds only its report in memory."""
    result, path = Result(), pathlib.Path(folder).absolute()
    result._saved = path, (path / Result._REPORT).read_text("utf-8")
    try:
        version = result.report["format_version"]
    except (KeyError, TypeError, ValueError):
        raise InputError(f"`folder`: {folder} holds no report of a reconstruction") from None
    if version != (2 if result.report.get("ground") else 1):
        raise InputError(f"format_version {version} is newer than this release reads")
    return result


def load(folder: Path) -> Result:
    """The result in a folder of `save`, `sweep` or the command."""
    result = saved_in(folder)
    result._stored, result._stored_draws = result._files(), result._draws()
    result._saved = None
    return result


@translated
def operator(scans: Scans, **options: Unpack[Modelling]) -> Operator:
    """The map from currents to readings that `reconstruct` inverts, as a SciPy LinearOperator.

    Its `readings` are the right-hand side, and its `sources(x)` are the dipoles of a solution.
    """
    # SciPy is slow to import.
    from ._operator import Operator

    return Operator(listed("scans", scans), words(options, Modelling.__annotations__))
