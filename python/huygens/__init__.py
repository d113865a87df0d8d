"""Antenna currents, far field and faults from the field measured around it.

Units are SI, angles are degrees, phasors are peak values, and time goes as exp(+jωt).
"""

from typing import TYPE_CHECKING

from . import benchmark
from ._bridge import HuygensWarning
from ._diagnosis import Diagnosis, diagnose
from ._fields import Plan, Sources, plan, predict, read_sources, simulate
from ._native import VERSION, InputError, SolveError, TooLargeError
from ._reconstruction import Result, load, operator, reconstruct
from ._scan import Points, Scan, read, read_all, remove_reference
from ._sweep import Failure, sweep

if TYPE_CHECKING:
    from ._operator import Operator as Operator

__version__ = VERSION

__all__ = [
    "Diagnosis",
    "Failure",
    "HuygensWarning",
    "InputError",
    "Plan",
    "Points",
    "Result",
    "Scan",
    "SolveError",
    "Sources",
    "TooLargeError",
    "benchmark",
    "diagnose",
    "load",
    "operator",
    "plan",
    "predict",
    "read",
    "read_all",
    "read_sources",
    "reconstruct",
    "remove_reference",
    "simulate",
    "sweep",
]


def _lazily(name: str) -> object:
    # SciPy is slow to import.
    if name == "Operator":
        from ._operator import Operator

        return Operator
    raise AttributeError(f"module 'huygens' has no attribute '{name}'")


# Hidden from type checkers, which would then allow any name.
if not TYPE_CHECKING:
    __getattr__ = _lazily
