"""How long the README's commands and an edit take to build, against an earlier commit.

    python3 benches/peers/build_time.py [COMMIT]

Each side is a fresh clone, so only what is committed counts. Downloads are not timed.
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The last release that was built as one unit.
BASELINE = "465a1af"
# One file of the estimator, where it is and where it was.
ESTIMATOR = ("src/estimation/system.rs", "src/inverse/model/system.rs")


def seconds(command: str, clone: Path) -> float:
    """By the clock, with none of the caller's settings for Cargo and no outside data."""
    ours = re.compile("CARGO_(?!HOME)|RUSTFLAGS|RUSTC_WRAPPER|HUYGENS_")
    variables = {key: value for key, value in os.environ.items() if not ours.match(key)}
    start = time.perf_counter()
    done = subprocess.run(command, shell=True, cwd=clone, env=variables, capture_output=True)
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{(done.stdout + done.stderr).decode()[-4000:]}")
    return time.perf_counter() - start


def add_a_line(file: Path) -> None:
    """To the first function, which also moves all the code below it."""
    line = r"\g<0>std::hint::black_box(());\n"
    text, count = re.subn(r"fn .*\{\n", line, file.read_text("utf-8"), count=1)
    assert count == 1
    file.write_text(text, "utf-8")


def times(commit: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder)
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
        seconds(f"git checkout {commit} && cargo fetch --locked", clone)
        block = (clone / "README.md").read_text("utf-8").split("```sh\n")[1].partition("```")[0]
        first, second = (seconds(command, clone) for command in block.splitlines())
        add_a_line(next(clone / name for name in ESTIMATOR if (clone / name).exists()))
        return {
            "The README's first command, from cold": first,
            "Both of its commands": first + second,
            "`cargo build` after a line is added to the estimator": seconds("cargo build", clone),
        }


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("commit", nargs="?", default=BASELINE)
    commit = parser.parse_args().commit
    now, before = times("HEAD"), times(commit)
    print(f"| Work | Time (s) | At {commit} (s) | Ratio |\n|---|---|---|---|")
    for work, own in now.items():
        print(f"| {work} | {own:.0f} | {before[work]:.0f} | {own / before[work]:.2f} |")


if __name__ == "__main__":
    main()
