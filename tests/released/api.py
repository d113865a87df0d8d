"""Fails if the library has lost or changed anything that a release offered.

    python3 tests/released/api.py

A release's `api.txt` has a line for each public path, with all that a program can depend on: a
function's types, a field's type, a type's traits, and the members of whatever is exhaustive.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
Item = dict[str, Any]
# Rust implements these of its own accord, and no stable program can name them.
UNSTABLE = {"Freeze", "StructuralPartialEq", "UnsafeUnpin"}


def documentation(tree: Path) -> Item:
    """Rustdoc's JSON. Only rustdoc gets the unstable switch, so that nothing is built again."""
    with tempfile.TemporaryDirectory() as scratch:
        rustdoc = Path(scratch) / "rustdoc"
        rustdoc.write_text('#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n')
        rustdoc.chmod(0o755)
        command = "cargo rustdoc --locked --lib -- -Zunstable-options --output-format json"
        subprocess.run(
            command.split(), cwd=tree, env=os.environ | {"RUSTDOC": str(rustdoc)}, check=True
        )
    target = tree / os.environ.get("CARGO_TARGET_DIR", "target")
    return dict(json.loads((target / "doc/huygens.json").read_text()))


def text(node: object) -> str:
    """A type or a signature, less what may change: ids, private paths and arguments' names."""
    if isinstance(node, list):
        return ", ".join(map(text, node))
    if not isinstance(node, dict):
        return str(node)
    if "path" in node:
        arguments = text(node["args"] or {})
        return str(node["path"]).split("::")[-1] + (f"<{arguments}>" if arguments else "")
    if "is_c_variadic" in node:
        return f"({text([kind for _, kind in node['inputs']])}) -> {text(node['output'] or '()')}"
    bare = {"angle_bracketed", "args", "generic", "primitive", "resolved_path", "sig", "type"}
    parts = ((key, text(value)) for key, value in node.items() if value and key != "id")
    return " ".join(part if key in bare else f"{key}({part})" for key, part in parts if part)


class Api:
    def __init__(self, crate: Item) -> None:
        self.index: dict[str, Item] = crate["index"]
        self.lines = set(self.of(self.index[str(crate["root"])], ""))

    def items(self, ids: list[int | None]) -> list[Item]:
        return [self.index[str(each)] for each in ids if str(each) in self.index]

    def of(self, item: Item, parent: str, name: str | None = None) -> Iterator[str]:
        ((kind, inner),) = item["inner"].items()
        path = f"{parent}::{name or item['name']}".lstrip(":")
        if kind == "use":
            for target in self.items([inner["id"]]):
                yield from self.of(target, parent, inner["name"])
            if not self.items([inner["id"]]):
                yield f"{parent}::{inner['name']}: {inner['source']}"
        elif kind == "function":
            qualifiers = "const " * inner["header"]["is_const"]
            yield f"{path}: fn {text(inner['generics'])}{text(inner['sig'])}"
            yield from [f"{path}: {qualifiers}fn"] if qualifiers else []
        elif kind in ("constant", "assoc_const", "type_alias", "static"):
            yield f"{path}: {kind} {text(inner['type'])}"
        elif kind == "struct_field":
            yield f"{path}: {text(inner)}"
        elif kind == "impl":
            yield from self.of_impl(inner, parent)
        else:
            yield from self.of_container(item, path)

    def of_impl(self, inner: Item, parent: str) -> Iterator[str]:
        if not inner["trait"]:
            for member in self.items(inner["items"]):
                yield from self.of(member, parent)
        elif not (inner["blanket_impl"] or inner["is_negative"]):
            if (name := text(inner["trait"])) not in UNSTABLE:
                yield f"{parent}: impl {name} for {text(inner['for'])}"

    def of_container(self, item: Item, path: str) -> Iterator[str]:
        ((kind, inner),) = item["inner"].items()
        ids = inner.get("items", []) + inner.get("variants", [])
        is_open = kind == "module" or "non_exhaustive" in json.dumps(item["attrs"])
        for shape in inner["kind"].values() if isinstance(inner.get("kind"), dict) else []:
            ids = shape if isinstance(shape, list) else shape["fields"]
            is_open |= None in shape if isinstance(shape, list) else shape["has_stripped_fields"]
        members = self.items(ids)
        yield f"{path}: {kind}"
        if not is_open:
            # A trait may gain methods that have a body.
            needed = [
                m["name"] for m in members if not m["inner"].get("function", {}).get("has_body")
            ]
            yield f"{path}: has exactly [{', '.join(needed)}]"
        for member in members + self.items(inner.get("impls", [])):
            yield from self.of(member, path)


def lines(tree: Path) -> set[str]:
    return Api(documentation(tree)).lines


def main() -> None:
    offered = lines(HERE.parents[1])
    lost = [
        f"{record.parent.name}: {line}"
        for record in sorted(HERE.glob("*/api.txt"))
        for line in record.read_text().splitlines()
        if line not in offered
    ]
    if lost:
        sys.exit("\n".join(["Released, and now gone or changed:", *lost]))


if __name__ == "__main__":
    main()
