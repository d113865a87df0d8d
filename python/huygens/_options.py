"""The keyword arguments. Each is the command's option of that name, and means what it does there.

A quantity is a number in SI units, degrees or dB as the command takes it, or text with its unit.
"""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, TypedDict

from numpy.typing import NDArray

Path = str | PathLike[str]
Quantity = float | str
Several = str | Sequence[Quantity] | NDArray[Any]


class Reading(TypedDict, total=False):
    """What a file leaves unsaid."""

    frequency: Quantity
    frequencies: Several
    columns: str | Sequence[str]
    grid: str
    serpentine: bool
    transpose: bool
    unit: str
    decimal_comma: bool
    conjugate: bool
    block: int
    distance: Quantity
    component: str
    planar: bool
    negative_theta: str
    gate: str


class Standing(TypedDict, total=False):
    """The ground: "pec", "soil:permittivity=13,conductivity=0.005" or "none"."""

    ground: str


class Probing(Standing, total=False):
    probe: Path


class ProbingEach(Standing, total=False):
    """One probe for all scans, or one for each in turn."""

    probe: Path | Sequence[Path]


class Range(TypedDict, total=False):
    range: Literal["typical", "reference", "ideal"]
    tolerances: Path


class Modelling(ProbingEach, total=False):
    """The sources, and how their field is computed."""

    source: str
    ignore: str | Sequence[str]
    currents: Literal["m", "j", "jm", "love"]
    operator: Literal["auto", "dense", "direct", "planar", "multilevel", "spherical"]
    noise: Quantity
    memory: str


class Fitting(ProbingEach, Range, total=False):
    correct: str | Sequence[str]
    drop_phase: bool
    floor: Quantity
    seed: int


class Solving(Modelling, Fitting, total=False):
    """A reconstruction. `noise`, `floor` and `accuracy` are ratios, or text such as "-40dB"."""

    method: str
    accuracy: Quantity
    error_bars: bool
    iterations: int
    start: Path
    cutoff: Quantity
    filter: Quantity
    defocus: Quantity
    input_power: Quantity
    probe_gain: Quantity
    standard: Path
    standard_gain: Quantity


class Judging(Fitting, total=False):
    """A diagnosis."""

    by: Literal["column", "element"]
    formulation: Literal["full", "conductive", "magnetic"]


class Measuring(Probing, Range, total=False):
    """The errors of a simulated scan."""

    dead: Sequence[int] | NDArray[Any]
    drop_phase: bool
    seed: int
    feed_seed: int
    snr: Quantity
    uniform: Quantity
    quantisation: Quantity
    slope_error: float
    floor: Quantity
    saturation: Quantity
    position_error: Quantity
    position_offset: Quantity
    gain_drift: Quantity
    phase_drift: Quantity
    feed_drift: Quantity
    feed_phase_drift: Quantity
    leakage: Quantity
    ramp: Several
    cycles: Several
    imbalance: Several
    crosstalk: Quantity
    backlash: Quantity
    angular_backlash: Quantity
    shift: Several
    tilt: Several
    theta_zero: Quantity
    axes_gap: Quantity
    bending: Quantity
    wall: Sequence[Several]
    standing_wave: Quantity


class Planning(Range, Standing, total=False):
    accuracy: Quantity
    valid_angle: Quantity
    phaseless: bool
    fewest: bool
