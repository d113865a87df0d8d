"""Sources, their field, and the points to measure it at."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._bridge import hertz, translated, vectors, warn, words
from ._native import InputError
from ._options import Measuring, Path, Planning, Probing, Quantity
from ._scan import Points, Scan


class Sources:
    """Dipoles: electric moments `J` in A·m and magnetic ones `M` in V·m.

    Each has the shape of `positions`, (..., 3). They stand in free space, or `over` a ground.
    """

    _model: _native.Sources
    # The file that they came from, which they may not replace.
    _paths: tuple[str, ...] = ()

    @translated
    def __init__(
        self,
        frequency: Quantity,
        positions: ArrayLike,
        *,
        J: ArrayLike | None = None,
        M: ArrayLike | None = None,
    ) -> None:
        places = vectors("positions", positions, float)

        def moments(name: str, given: ArrayLike | None) -> bytes:
            if given is None:
                return b""
            if (values := vectors(name, given, complex)).shape != places.shape:
                raise InputError(f"`{name}` has shape {values.shape}, and needs {places.shape}")
            return values.tobytes()

        if J is None and M is None:
            raise InputError("sources need `J`, `M` or both")
        both = moments("J", J), moments("M", M)
        self._model = _native.Sources(hertz(frequency), places.tobytes(), *both)

    @classmethod
    def _of(cls, model: _native.Sources) -> Self:
        own = cls.__new__(cls)
        own._model = model
        return own

    def _part(self, part: int) -> NDArray[np.complex128]:
        return np.frombuffer(self._model.moments(), complex).reshape(-1, 3, 3)[:, part]

    @property
    def frequency(self) -> float:
        return self._model.hz()

    @property
    def positions(self) -> NDArray[np.float64]:
        return self._part(0).real

    @property
    def J(self) -> NDArray[np.complex128]:
        return self._part(1)

    @property
    def M(self) -> NDArray[np.complex128]:
        return self._part(2)

    @property
    def ground(self) -> str | None:
        """The ground under them, as the option `ground` takes it, or None in free space."""
        return self._model.ground()

    @translated
    def over(self, ground: str) -> Sources:
        """The same dipoles over another ground, such as "pec:z=-0.8m", or over "none".

        Their moments stay as they are, with any effect that the first ground had on the antenna.
        """
        return Sources._of(self._model.over(ground))

    @translated
    def field(self, points: ArrayLike, kind: str = "E") -> NDArray[np.complex128]:
        """E in V/m, or H in A/m, at Cartesian points of shape (..., 3). It has their shape."""
        if kind not in ("E", "H"):
            raise InputError('`kind` is "E" or "H"')
        places = vectors("points", points, float)
        at = Points(places, [kind + axis for axis in "xyz"])
        return _scan(self, at, None, [], False).values.reshape(places.shape).copy()

    @translated
    def far_field(self) -> Scan:
        """Eθ and Eφ in volts, on a grid that samples the pattern fully."""
        return Scan._of(self._model.far_field())

    @translated
    def save(self, path: Path) -> None:
        """Writes them in the format that the extension names."""
        warn(self._model.write(path, self._paths))

    def __repr__(self) -> str:
        return f"<Sources: {self.frequency:g} Hz, {len(self.positions)} points>"

    def __getstate__(self) -> dict[str, Any]:
        return {"table": self._model.to_csv()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._model = _native.Sources.from_csv(state["table"])


@translated
def read_sources(path: Path, frequency: Quantity | None = None) -> Sources:
    """The dipoles of any model file. `frequency` serves one that states none."""
    stated = None if frequency is None else hertz(frequency)
    sources = Sources._of(_native.read_model(path, stated).dipoles())
    sources._paths = (os.path.abspath(path),)
    if stated and abs(sources.frequency / stated - 1) > 1e-4:
        warn([f"`frequency` was not used: {path} is at {sources.frequency:g} Hz."])
    return sources


def _scan(
    model: Sources | Path,
    at: Points | Path,
    frequency: Quantity | None,
    options: list[str],
    with_errors: bool,
) -> Scan:
    if not isinstance(model, Sources | str | os.PathLike):
        raise TypeError(f"`model` takes Sources or a path, not {type(model).__name__}")
    if not isinstance(at, Points | str | os.PathLike):
        raise TypeError(f"`at` takes Points, a Scan or a path, not {type(at).__name__}")
    if frequency is not None:
        wanted: float | None = hertz(frequency)
    elif isinstance(at, Points):
        wanted = at.frequency if isinstance(at, Scan) else None
    else:
        wanted = _native.frequency_of(at)
    own = model._model if isinstance(model, Sources) else _native.read_model(model, wanted)
    points = at._scan if isinstance(at, Points) else _native.read_points(at, own.hz())
    scan, warnings = _native.predict(own, points, options, with_errors)
    if wanted and abs(own.hz() / wanted - 1) > 1e-4:
        warnings.append(f"The field is at the model's {own.hz():g} Hz, and not at {wanted:g} Hz.")
    warn(warnings, 2)
    return Scan._of(scan)


@translated
def predict(
    model: Sources | Path,
    at: Points | Path,
    *,
    frequency: Quantity | None = None,
    **options: Unpack[Probing],
) -> Scan:
    """The field of a model at some points, or at those of a scan.

    `frequency` serves a model file that states none.
    """
    return _scan(model, at, frequency, words(options, Probing.__annotations__), False)


@translated
def simulate(
    model: Sources | Path,
    at: Points | Path,
    *,
    frequency: Quantity | None = None,
    **options: Unpack[Measuring],
) -> Scan:
    """The scan that `predict` gives, with the errors of a measurement, such as `snr=40`."""
    return _scan(model, at, frequency, words(options, Measuring.__annotations__), True)


@dataclass(frozen=True)
class Plan:
    """The points of a scan, and its step, extent and valid angle in words."""

    points: Points
    description: str
    frequency: float

    @translated
    def save(self, path: Path) -> None:
        """Writes the points as a table."""
        folder, name = os.path.split(os.fspath(path))
        table = self.points._scan.points_csv(self.frequency)
        _native.save(folder, [(name, table.encode())], [])

    def __str__(self) -> str:
        return self.description


@translated
def plan(
    frequency: Quantity, source: str, scan: str | Sequence[str], **options: Unpack[Planning]
) -> Plan:
    """Plans a `scan`, such as "plane:z=15cm", of an antenna within the surface `source`."""
    needed = {"frequency": frequency, "source": source, "scan": scan}
    flags = words(needed, needed) + words(options, Planning.__annotations__)
    (points, description), warnings = _native.plan(flags)
    description = re.sub(r"--source (\S+)", r'source="\1"', description)
    warn(warnings)
    return Plan(Points._of(points), description, hertz(frequency))
