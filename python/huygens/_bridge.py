"""Keyword arguments and arrays on their way to the library, and its messages on their way back."""

import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._native import InputError, SolveError, TooLargeError

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
# These options are given once for each of their values.
REPEATED = {"ignore", "probe", "scan", "wall"}


class HuygensWarning(UserWarning):
    """An argument that had no effect, or a reason to doubt a result."""


def in_our_words(message: str) -> str:
    """A message of the library, with each flag named as an argument."""

    def argument(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return "error_bars=False" if name == "no_error_bars" else f"`{name}`"

    def example(found: re.Match[str]) -> str:
        return f'`{found[1].replace("-", "_")}="{found[2]}"`'

    message = re.sub(r"(?:`|(?<=such as ))--([a-z-]+) ([^\s`]*[^\s`.,;])`?", example, message)
    return re.sub(r"(?<![\w/.-])['`]?--([a-z][a-z-]*)(?: <[^>]*>)?['`]?", argument, message)


def translated(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        try:
            return function(*arguments, **keywords)
        except (InputError, SolveError, TooLargeError) as error:
            raise type(error)(in_our_words(str(error))) from None

    return call


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """Warns at the user's line, which is `depth` calls above a translated function."""
    for message in messages:
        warnings.warn(in_our_words(message), HuygensWarning, stacklevel=3 + depth)


def _text(name: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        return str(value) if isinstance(value, int) else np.format_float_positional(value, trim="-")
    if isinstance(value, list | tuple | range) or np.ndim(value) == 1:  # type: ignore[arg-type]
        return ",".join(_text(name, part) for part in value)  # type: ignore[attr-defined]
    raise TypeError(f"`{name}` takes a number or text, not {type(value).__name__}")


def words(options: Mapping[str, object], kinds: Mapping[str, object]) -> list[str]:
    """The command's options for some keyword arguments, which must be among the `kinds`."""
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name not in kinds:
            raise TypeError(f"unexpected argument `{name}`; use {', '.join(sorted(kinds))}")
        if value is None:
            continue
        if kinds[name] is bool:
            if not isinstance(value, bool | np.bool_):
                raise TypeError(f"`{name}` is True or False")
            is_negated = name == "error_bars"
            flags += ["--no-error-bars" if is_negated else flag] * (bool(value) != is_negated)
        elif name in REPEATED and isinstance(value, list | tuple):
            flags += [f"{flag}={_text(name, each)}" for each in value]
        elif text := _text(name, value):
            flags.append(f"{flag}={text}")
        elif name == "correct":
            flags.append("--correct=none")
        elif name != "dead":
            raise InputError(f"`{name}` is empty")
    return flags


def numbers(name: str, values: ArrayLike, kind: DTypeLike, *, gaps: bool = False) -> NDArray[Any]:
    """An array of this kind, which loses nothing. With `gaps`, it may hold NaN."""
    try:
        array: NDArray[Any] = np.ma.asanyarray(values)
    except ValueError as error:
        raise InputError(f"`{name}` is not an array: {error}") from None
    if array.dtype.kind not in "iufc" or not np.can_cast(array.dtype, kind, "same_kind"):
        raise TypeError(f"`{name}` holds {array.dtype}, and needs {np.dtype(kind)}")
    is_masked = np.ma.getmaskarray(array)
    array = np.asarray(array).astype(kind)
    if is_masked.any():
        if not gaps:
            raise InputError(f"`{name}` has masked values")
        array[is_masked] = np.nan
    if (np.isinf(array) if gaps else ~np.isfinite(array)).any():
        raise InputError(f"`{name}` holds {'an infinity' if gaps else 'NaN or an infinity'}")
    return array


def vectors(name: str, values: ArrayLike, kind: DTypeLike, width: int = 3) -> NDArray[Any]:
    array = numbers(name, values, kind)
    if array.shape[-1:] != (width,) or array.size == 0:
        raise InputError(f"`{name}` has shape {array.shape}, and needs (..., {width})")
    return array


def hertz(frequency: float | str) -> float:
    if isinstance(frequency, str):
        return _native.parse_frequency(frequency)
    value = numbers("frequency", frequency, float)
    if value.ndim or value <= 0:
        raise InputError("`frequency` is one positive number, in hertz")
    return float(value)
