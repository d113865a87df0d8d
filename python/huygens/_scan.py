"""Points, and the field that was read at them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any, Literal, Self, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._bridge import hertz, in_our_words, numbers, translated, vectors, warn, words
from ._native import InputError
from ._options import Path, Quantity, Reading

Coordinates = Literal["cartesian", "spherical", "cylindrical", "far"]


def _rows(positions: ArrayLike, coordinates: Coordinates) -> NDArray[np.float64]:
    if coordinates != "far":
        return vectors("positions", positions, float)
    return np.insert(vectors("positions", positions, float, 2), 0, 1.0, axis=-1)


class Points:
    """Places, and the components to be read at each.

    `positions` has shape (..., 3): x, y, z; r, θ, φ; or ρ, φ, z. In the far field it has θ and φ.
    Lengths are in metres, and angles in degrees.
    """

    _scan: _native.Scan

    @translated
    def __init__(
        self,
        positions: ArrayLike,
        components: Sequence[str] = ("Ex", "Ey", "Ez"),
        coordinates: Coordinates = "cartesian",
    ) -> None:
        rows = _rows(positions, coordinates)
        names = [components] if isinstance(components, str) else list(components)
        gaps = np.full(rows.size // 3 * len(names), np.nan, complex).tobytes()
        phased = [(name, True) for name in names]
        self._scan = _native.Scan(
            "points", 1e9, coordinates, rows.tobytes(), phased, gaps, [b""] * 4
        )

    @classmethod
    def _of(cls, scan: _native.Scan) -> Self:
        own = cls.__new__(cls)
        own._scan = scan
        return own

    @property
    def coordinates(self) -> Coordinates:
        return cast(Coordinates, self._scan.coordinates())

    @property
    def positions(self) -> NDArray[np.float64]:
        """A row for each point, in its coordinates."""
        rows = np.frombuffer(self._scan.rows()).reshape(-1, 3)
        return rows[:, 1:] if self.coordinates == "far" else rows

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self._scan.components())

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        return f"<Points: {len(self)} {self.coordinates}, {', '.join(self.components)}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_scan": self._scan.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _scan=_native.Scan.from_state(state["_scan"]))


class Scan(Points):
    """The field at some points, at one frequency.

    Each component is a keyword, such as `Ex`, `Etheta` or `Hy`, with a value for each position.
    Complex values have phase, and real ones are magnitudes. NaN or a mask marks a missing reading.
    A plain `E` or `H` is along `probe_axes`. `times` are in seconds, and the points of one of the
    `phase_groups` share one unknown phase. The points count as read in the order of their rows.
    """

    # The files that it came from, which no result may replace.
    _paths: tuple[str, ...] = ()

    @translated
    def __init__(
        self,
        frequency: Quantity,
        positions: ArrayLike,
        *,
        coordinates: Coordinates = "cartesian",
        name: str = "scan",
        probe_axes: ArrayLike | None = None,
        times: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        phase_groups: ArrayLike | None = None,
        **components: ArrayLike,
    ) -> None:
        rows = _rows(positions, coordinates)

        def for_each_point(key: str, values: NDArray[Any], *more: int) -> NDArray[Any]:
            if values.shape != (shape := (*rows.shape[:-1], *more)):
                raise InputError(f"`{key}` has shape {values.shape}, and `positions` need {shape}")
            return values

        if not components:
            raise InputError("a scan needs a component, such as Ex=values")
        if probe_axes is not None and not {"E", "H"} & set(components):
            raise InputError("`probe_axes` are those of a plain E or H, and the scan has neither")
        columns, phased = [], []
        for key, given in components.items():
            values = for_each_point(key, numbers(key, given, complex, gaps=True))
            phased.append((key, bool(np.iscomplexobj(given))))
            if not phased[-1][1] and (values.real < 0).any():
                raise InputError(
                    f"`{key}` is real, and so a magnitude, but has negative values; "
                    "convert decibels to linear values, or pass complex ones"
                )
            columns.append(values)
        others = [
            b""
            if given is None
            else for_each_point(key, numbers(key, given, kind), *more).tobytes()
            for key, given, kind, more in [
                ("probe_axes", probe_axes, "f8", [3]),
                ("times", times, "f8", []),
                ("weights", weights, "f8", []),
                ("phase_groups", phase_groups, "i8", []),
            ]
        ]
        table = np.stack(columns, axis=-1).tobytes()
        self._scan = _native.Scan(
            name, hertz(frequency), coordinates, rows.tobytes(), phased, table, others
        )

    @property
    def name(self) -> str:
        return self._scan.name()

    @property
    def frequency(self) -> float:
        return self._scan.hz()

    @property
    def values(self) -> NDArray[np.complex128]:
        """A row for each point and a column for each component, with NaN where one is missing."""
        return np.frombuffer(self._scan.values(), complex).reshape(-1, len(self.components))

    @property
    def has_phase(self) -> bool:
        """Whether one phase holds over all its readings."""
        return self._scan.has_phase()

    @property
    def warnings(self) -> list[str]:
        """What was assumed or left out when it was read."""
        return [in_our_words(message) for message in self._scan.warnings()]

    @property
    def extras(self) -> dict[str, NDArray[Any]]:
        """Those of `probe_axes`, `times`, `weights` and `phase_groups` that it has, as keywords."""
        axes, times, weights, groups = self._scan.others()
        arrays: dict[str, NDArray[Any]] = {
            "probe_axes": np.frombuffer(axes).reshape(-1, 3),
            "times": np.frombuffer(times),
            "weights": np.frombuffer(weights),
            "phase_groups": np.frombuffer(groups, np.int64),
        }
        return {name: values for name, values in arrays.items() if values.size}

    def __contains__(self, component: object) -> bool:
        return component in self.components

    def __getitem__(self, component: str) -> NDArray[Any]:
        """One component: complex, or real if it has no phase."""
        for column, (name, has_phase) in enumerate(self._scan.components()):
            if name == component:
                return self.values[:, column] if has_phase else self.values[:, column].real
        raise KeyError(f"{component}: the scan has {', '.join(self.components)}")

    def without_phase(self) -> Scan:
        scan = Scan._of(self._scan.without_phase())
        scan._paths = self._paths
        return scan

    @translated
    def save(self, path: Path) -> None:
        """Writes it in the format that the extension names."""
        warn(self._scan.write(path, self._paths))

    def __repr__(self) -> str:
        parts = ", ".join(self.components)
        return f"<Scan {self.name}: {self.frequency:g} Hz, {len(self)} points, {parts}>"


Scans = Scan | Path | Iterable[Scan | Path]


def _read(paths: Sequence[Path], options: Reading, depth: int = 2) -> list[Scan]:
    found, warnings = _native.read(paths, words(options, Reading.__annotations__))
    warn(warnings, depth)
    scans = [Scan._of(scan) for scan in found]
    for scan in scans:
        scan._paths = tuple(os.path.abspath(path) for path in paths)
    return scans


@translated
def read_all(*paths: Path, **options: Unpack[Reading]) -> list[Scan]:
    """A scan for each frequency of each file, in any format that the command reads."""
    if not paths:
        raise TypeError("read_all needs a path")
    return _read(paths, options)


@translated
def read(path: Path, *more: Path, **options: Unpack[Reading]) -> Scan:
    """The one scan in a file, or in several that hold its parts, such as magnitude and phase."""
    scans = _read([path, *more], options)
    if len(scans) != 1:
        raise InputError(f"{path} holds {len(scans)} scans; pick a `frequency`, or use read_all")
    return scans[0]


@translated
def remove_reference(
    scan: Scan,
    reference: Scan,
    separation: Literal["semi-weak", "weak", "zero-shifting", "off-axis"] = "semi-weak",
) -> Scan:
    """An antenna's field with its phase, from the magnitudes of its sum with a known wave.

    Both scans fill the same plane, which the `reference` crosses at a slant.
    """
    if not (isinstance(scan, Scan) and isinstance(reference, Scan)):
        raise TypeError("`scan` and `reference` each take a Scan")
    found = Scan._of(_native.remove_reference(scan._scan, reference._scan, separation))
    found._paths = tuple(inputs([scan, reference]))
    warn(found.warnings)
    return found


def listed(name: str, scans: Scans) -> list[Scan]:
    """Scans as a list, with each path read."""
    if isinstance(scans, Scan):
        return [scans]
    if isinstance(scans, str | os.PathLike):
        return _read([scans], {}, 3)
    items = list(scans) if isinstance(scans, Iterable) else [scans]
    if wrong := [item for item in items if not isinstance(item, Scan | str | os.PathLike)]:
        raise TypeError(f"`{name}` takes scans or paths, not {type(wrong[0]).__name__}")
    # Files may hold the parts of one scan.
    if items and not any(isinstance(item, Scan) for item in items):
        return _read(cast(list[Path], items), {}, 3)
    return [scan for item in items for scan in listed(name, item)]


def natives(scans: Iterable[Scan]) -> list[_native.Scan]:
    return [scan._scan for scan in scans]


def files_among(options: Iterable[object]) -> list[str]:
    """The options' values that name a file, such as a start."""
    paths = (os.fspath(own) for own in options if isinstance(own, str | os.PathLike))
    return [os.path.abspath(path) for path in paths if os.path.isfile(path)]


def inputs(scans: Iterable[Scan]) -> list[str]:
    return sorted({path for scan in scans for path in scan._paths})
