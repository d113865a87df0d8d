"""Records what a release offers and writes, in the folder named after its commit.

    pip install CHECKOUT
    python3 tests/released/record_release.py CHECKOUT

The folder needs `commands.txt`, whose lines should write every kind of file, and their `inputs/`.
"""

import lzma
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import api
import python_names

import huygens

HERE = Path(__file__).resolve().parent


def output(*words: object) -> str:
    line = [str(word) for word in words]
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def command(*words: str) -> str:
    return output(sys.executable, "-m", "huygens", *words)


def flags(name: str) -> Iterator[str]:
    """Each flag of a command, and each flag or argument with every word that it may be."""
    for entry in re.split(r"\n(?=  [-<\[]|      --)", command(name, "--help"))[1:]:
        head = entry.partition("\n")[0]
        own = re.findall(r"(?<!\S)--?[a-zA-Z][\w-]*", head.strip().partition("  ")[0])
        listed = re.search(r"\[possible values: (.*?)\]", " ".join(entry.split()))
        words = listed[1].split(", ") if listed else re.findall(r"^ +- ([\w-]+):", entry, re.M)
        yield from own
        yield from (f"{own[-1]}={word}" if own else word for word in words)


def commands() -> Iterator[str]:
    listing = command("--help").partition("Commands:")[2].partition("\n\n")[0]
    for name in re.findall(r"^  (\w+)", listing, re.M):
        if name != "help":
            yield " ".join([name, *flags(name)])


def objects() -> dict[str, object]:
    """One of each class. They are made from arrays, as those from files would hold this path."""
    plan = huygens.plan(1e9, "disc:radius=0.3", "plane:z=0.6,width=1.2,height=1.2")
    sources = huygens.Sources(1e9, [[0, 0.02, 0.08]], J=[[0, 1, 0]])
    scan = huygens.predict(sources, plan.points)
    return {
        "plan": plan,
        "points": plan.points,
        "sources": sources,
        "scan": scan,
        "result": huygens.reconstruct(scan, source="disc:radius=0.3,z=0.1", error_bars=False),
        "diagnosis": huygens.diagnose(scan, "array.toml"),
        "failure": huygens.Failure(1e9, 1, huygens.InputError("no such file")),
    }


def write_files(release: Path) -> None:
    """Runs the commands. Of files with one name it keeps the first, but every report in JSON.

    Nothing reads a page, and pages are large, so only their names are kept.
    """
    shutil.copytree(release / "inputs", ".", dirs_exist_ok=True)
    seen, names = set(Path().iterdir()), set()
    shutil.rmtree(release / "written", ignore_errors=True)
    for line in (release / "commands.txt").read_text().splitlines():
        words, _, target = line.partition(" > ")
        printed = command(*words.split())
        if target:
            Path(target).write_text(printed, "utf-8")
        for path in sorted({own for own in Path().rglob("*") if own.is_file()} - seen):
            if path.name not in names or path.suffix == ".json":
                (release / "written" / path).parent.mkdir(parents=True, exist_ok=True)
                content = b"" if path.suffix == ".html" else path.read_bytes()
                (release / "written" / path).write_bytes(content)
            seen.add(path)
            names.add(path.name)
    with warnings.catch_warnings(action="ignore"):
        (release / "objects.pickle.xz").write_bytes(lzma.compress(pickle.dumps(objects())))


def store(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    checkout = Path(sys.argv[1]).resolve()
    release = HERE / output("git", "-C", checkout, "rev-parse", "HEAD")[:7]
    store(release / "api.txt", sorted(api.lines(checkout)))
    store(release / "flags.txt", commands())
    store(release / "python.txt", sorted(python_names.lines()))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        write_files(release)
        os.chdir(HERE)


if __name__ == "__main__":
    main()
