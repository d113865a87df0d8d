"""What the assumed range and the draws cost: the whole command, in turns with one without them.

    python3 benches/peers/assumed.py BEFORE [--program HUYGENS]

BEFORE is the command as built at commit 596f09b, with the same settings as this one. It builds this
one with release settings, unless given it. It needs GNU time. HUYGENS_DATA adds measured planes.
"""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from harness import ROOT
from release import build, cost

YAGI = "--source sphere:radius=1m"
SHIPPED = {
    "Yagi, sphere": f"nec-yagi/sphere-2m.csv {YAGI}",
    "Yagi, cylinder": f"nec-yagi/cylinder.csv {YAGI}",
    "Yagi, scattered": f"nec-yagi/scattered.csv {YAGI}",
    "Array, plane": "nec-array/plane-3m.csv",
    "Patches, noisy plane": "patch-array/golden/plane-3.csv",
}
MEASURED = {"Ku horn": "lens-horn/ku-050mm.csv", "ALMA": "alma-band1/35ghz-near.txt"}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before")
    parser.add_argument("--program")
    arguments = parser.parse_args()
    programs = [arguments.before, arguments.program or build(ROOT)]
    cases = {name: f"{ROOT}/examples/data/{words}" for name, words in SHIPPED.items()}
    if data := os.environ.get("HUYGENS_DATA"):
        cases |= {name: f"{data}/{words}" for name, words in MEASURED.items()}
    with tempfile.TemporaryDirectory() as folder:
        for name, words in cases.items():
            line = ["reconstruct", *words.split(), "--out", str(Path(folder) / "out")]
            turns = [[cost([str(own), *line])[0] for own in programs] for _ in range(5)]
            ratio = statistics.median(now / before for before, now in turns)
            print(f"{name}: {statistics.median(now for _, now in turns):.2f} s, {ratio:.2f} times")
