"""A line for each thing in the installed Python package that a program can depend on."""

import dataclasses
import inspect
import typing
from collections.abc import Iterator
from typing import Any

import huygens

# A program uses these by syntax, and not by name.
PROTOCOLS = {"__bool__", "__contains__", "__getitem__", "__len__", "_repr_html_"}


def of_options(path: str, unpacked: Any) -> Iterator[str]:  # noqa: ANN401
    """The keys of `Unpack[Options]`, and the words that each may be."""
    for key, kind in typing.get_type_hints(typing.get_args(unpacked)[0]).items():
        yield f"{path}({key}=)"
        if typing.get_origin(kind) is typing.Literal:
            yield from (f"{path}({key}={word!r})" for word in typing.get_args(kind))


def of_function(path: str, function: Any) -> Iterator[str]:  # noqa: ANN401
    """How each argument may be passed. New ones may follow, if they have defaults."""
    own = inspect.signature(function).parameters.values()
    needed = [p.name for p in own if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{path}: needs ({', '.join(needed)})"
    for place, parameter in enumerate(own):
        name, kind, hint = parameter.name, parameter.kind, parameter.annotation
        if kind is parameter.VAR_KEYWORD:
            if "Unpack" in str(hint):
                scope = inspect.unwrap(function).__globals__
                yield from of_options(path, eval(hint, scope) if isinstance(hint, str) else hint)
            else:
                yield f"{path}(**)"
        elif kind is parameter.VAR_POSITIONAL:
            yield f"{path}: any number of arguments from {place}"
        else:
            yield from [f"{path}({name}=)"] * (kind is not parameter.POSITIONAL_ONLY)
            yield from [f"{path}: {name} is at {place}"] * (kind is not parameter.KEYWORD_ONLY)
            if parameter.default is not parameter.empty:
                yield f"{path}: {name} defaults to {parameter.default!r}"


def of_class(path: str, kind: type) -> Iterator[str]:
    public = (base.__name__ for base in kind.__mro__[1:-1] if is_public(base))
    yield from (f"{path}: is a {base}" for base in public)
    for base in (own for own in kind.__mro__ if own.__module__.startswith("huygens")):
        for name in {*vars(base), *vars(base).get("__annotations__", ())}:
            member = inspect.getattr_static(kind, name, None)
            if name == "__init__" and inspect.isfunction(member) and path != "Operator":
                yield from of_function(path, member)
            elif not name.startswith("_") or name in PROTOCOLS:
                is_method = inspect.isfunction(member)
                yield f"{path}.{name}: {'method' if is_method else 'attribute'}"
                yield from of_function(f"{path}.{name}", member) if is_method else ()
    if dataclasses.is_dataclass(kind):
        yield f"{path}: dataclass"


def is_public(base: type) -> bool:
    name = base.__name__
    return name in huygens.__all__ or name == "LinearOperator" or base.__module__ == "builtins"


def lines() -> set[str]:
    found = set()
    for name in [*huygens.__all__, "Operator", "__version__"]:
        item = getattr(huygens, name)
        found.add(name)
        if inspect.isclass(item):
            found.update(of_class(name, item))
        elif callable(item):
            found.update(of_function(name, item))
    return found
