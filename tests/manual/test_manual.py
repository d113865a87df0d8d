"""The README and the manual: their commands run, their quoted output is real, their links resolve.

Each page runs in a folder of its own that holds only `examples/`. A `text` block that directly
follows a command block quotes its output, with `...` for lines that are left out.

`HUYGENS` names the command, and `HUYGENS_RADAR` the built `examples/radar.rs`. Python blocks need
the package to be installed.
"""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]
COMMAND = Path(os.environ.get("HUYGENS", ROOT / "target/debug/huygens")).resolve()
RADAR = Path(os.environ.get("HUYGENS_RADAR", ROOT / "target/debug/examples/radar")).resolve()

# All that is not run here, and what stands for it. Any other use of cargo or pip fails.
LINES_NOT_RUN = {
    "cargo test": ".ci/run runs it",
    "cargo install --locked --path .": ".ci/run builds the same command with --locked",
    "pip install .": ".ci/run builds the wheel and installs it",
    "pip install '.[dask]'": ".ci/run installs the wheel and Dask",
}
BLOCKS_NOT_RUN = {
    ("README.md", "rust"): "a doctest of src/lib.rs",
    ("docs/benchmark.md", "rust"): "a doctest of src/lib.rs",
    ("docs/python.md", "python slurm"): "needs Slurm; python/tests runs a local cluster",
}

# The example writes into the clone, wherever it is run from.
CARGO = f"""
case "$*" in
"run -- "*) shift 2; exec huygens "$@" ;;
"run --example radar")
    {shlex.quote(str(RADAR))}
    mkdir -p target/radar
    ln -s {shlex.quote(str(ROOT))}/target/radar/*.i16 target/radar ;;
*) echo "cargo $* cannot run here" >&2; exit 1 ;;
esac
"""
REFUSAL = 'echo "$0 $* cannot run here" >&2; exit 1'

FENCE = re.compile(r"^ *```([^\n]*)\n(.*?)^ *```$", re.M | re.S)
# A decimal, or a whole number of decibels or degrees.
MEASURE = re.compile(r"(-?\d+\.\d+|-?\d+(?= dB|°))")


@dataclass
class Block:
    language: str
    text: str
    quoted_output: str = ""


def read(page: str | Path) -> str:
    return (ROOT / page).read_text("utf-8")


def blocks(markdown: str) -> list[Block]:
    found: list[Block] = []
    end = 0
    for fence in FENCE.finditer(markdown):
        is_next = found and not markdown[end : fence.start()].strip()
        if fence[1] == "text" and is_next and found[-1].language in ("sh", "python"):
            found[-1].quoted_output = fence[2]
        else:
            found.append(Block(fence[1], fence[2]))
        end = fence.end()
    return found


def agrees(quoted: str, printed: str) -> bool:
    """Whether two lines are alike, but for spacing and the last digit of each measure."""
    ours, theirs = (MEASURE.split(" ".join(line.split())) for line in (quoted, printed))
    return ours[::2] == theirs[::2] and all(
        abs(float(a) - float(b)) <= 1.5 * 10.0 ** -len(a.partition(".")[2])
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


def run(block: Block, earlier: str, folder: Path, path: str) -> None:
    """Runs a block. One in Python comes after `earlier`, whose names it may use."""
    if block.language == "sh":
        lines = [line for line in block.text.splitlines() if line not in LINES_NOT_RUN]
        command = ["bash", "-euo", "pipefail", "-c", "\n".join(lines)]
    else:
        # A file, as a reader would run it: worker processes import it again.
        (folder / "example.py").write_text(earlier + block.text, "utf-8")
        command = [sys.executable, "example.py"]
    done = subprocess.run(
        command,
        cwd=folder,
        env={**os.environ, "PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )
    log = f"{block.text}\nprinted:\n{done.stdout}"
    assert done.returncode == 0, log
    printed = iter(done.stdout.splitlines())
    for quoted in block.quoted_output.splitlines():
        if quoted.strip() != "...":
            assert any(agrees(quoted, line) for line in printed), f"no line {quoted!r} in\n{log}"


@pytest.fixture(scope="session")
def path(tmp_path_factory: pytest.TempPathFactory) -> str:
    """A search path with the command, and with stand-ins for the tools that build and install."""
    assert COMMAND.is_file(), f"{COMMAND} is not built"
    tools = tmp_path_factory.mktemp("tools")
    (tools / "huygens").symlink_to(COMMAND)
    for name, script in [("cargo", CARGO), ("pip", REFUSAL), ("pip3", REFUSAL)]:
        (tools / name).write_text(f"#!/bin/sh\nset -e\n{script}\n", "utf-8")
        (tools / name).chmod(0o755)
    return f"{tools}{os.pathsep}{os.environ['PATH']}"


@pytest.mark.parametrize("page", PAGES)
def test_the_blocks_run_and_print_what_is_quoted(page: str, path: str, tmp_path: Path) -> None:
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    earlier = ""
    for block in blocks(read(page)):
        if block.language in ("sh", "python"):
            run(block, earlier, tmp_path, path)
            earlier += block.text if block.language == "python" else ""
        elif block.language == "toml":
            tomllib.loads(block.text)
        elif block.language == "text":
            assert not re.search(r"^(\$|huygens|cargo|pip) ", block.text, re.M), "mark it as sh"
        else:
            assert (page, block.language) in BLOCKS_NOT_RUN, f"nothing runs\n{block.text}"


def test_each_exception_is_needed_once() -> None:
    found = [(page, block) for page in PAGES for block in blocks(read(page))]
    lines = {line for _, block in found for line in block.text.splitlines()}
    assert set(LINES_NOT_RUN) <= lines
    kinds = [(page, block.language) for page, block in found]
    assert all(kinds.count(kind) == 1 for kind in BLOCKS_NOT_RUN)


def links(page: str) -> list[str]:
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", read(page)))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose) if ":" not in link]


def anchors(page: Path) -> set[str]:
    """The anchors of a page's headings, as GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", read(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_links_in_and_to_the_manual_resolve() -> None:
    others = [*ROOT.glob("reports/**/README.md"), ROOT / "examples/data/README.md"]
    broken = []
    for page in [*PAGES, *(str(other.relative_to(ROOT)) for other in others)]:
        for link in links(page):
            name, _, anchor = link.partition("#")
            target = (ROOT / page).parent / name if name else ROOT / page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page}: {link}")
    assert not broken, "\n".join(broken)


def test_the_readme_lists_every_page() -> None:
    assert set(PAGES[1:]) <= set(links("README.md"))


def test_a_quoted_line_may_differ_only_in_a_last_digit() -> None:
    quoted = "column 3 is dead (-28.8 dB)"
    assert agrees(quoted, "column 3  is dead (-28.9 dB)")
    assert not agrees(quoted, "column 3 is dead (-29.1 dB)")
    assert not agrees(quoted, "column 4 is dead (-28.8 dB)")
    assert not agrees(quoted, "column 3 is weak (-28.8 dB)")


# Where the README states a result, and the report and the keys that it must agree with.
HEADLINES = [
    (r"Far field \| (\S+) dB \| (\S+) dB", "measured", "yagi.fitted yagi.magnitudes"),
    (r"X-band .*? (\S+) dB \| (\S+) dB", "measured", "X.both X.two"),
    (r"Ku-band .*? (\S+) dB \| (\S+) dB", "measured", "Ku.both Ku.two"),
    (r"magnitudes are (\S+) dB behind", "measured_phase", "pairs.loss"),
    (r"truth on (\S+) % of the problems, and none of its (\S+)", "benchmark", "all.solved wrong"),
    (r"far field to (\S+) dB", "measured_bars", "alma35.difference"),
    (r"stated error is (\S+) dB over", "assumed_range", "all.excess"),
    (r"holds in (\S+) % of", "assumed_range", "all.held"),
    (r"too low in (\S+) % of runs", "range_errors", "all.understated"),
    (r"come within (\S+) dB of nec2c", "surroundings", "quadrifilar.error"),
    (r"array to (\S+) dB and (\S+)°", "measured", "patches.reference.db patches.reference.deg"),
]


@pytest.mark.parametrize(("pattern", "report", "keys"), HEADLINES)
def test_the_readme_quotes_the_reports(pattern: str, report: str, keys: str) -> None:
    numbers = dict(re.findall(r"^(\S+) = (\S+)$", read(f"reports/{report}/numbers.snap"), re.M))
    quoted = re.search(pattern, " ".join(read("README.md").replace("−", "-").split()))
    assert quoted
    for text, key in zip(quoted.groups(), keys.split(), strict=True):
        assert float(text) == round(float(numbers[key]), len(text.partition(".")[2]))
