"""What correcting the range costs: the whole command on a sound scan and on a faulty one.

    python3 benches/peers/corrections.py [--program HUYGENS]

It builds the command with release settings, unless given one. It needs NumPy and GNU time.
"""

import argparse
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import ROOT
from release import build, cost

ARRAY = """frequency = "299792458 Hz"
z = -0.2
[element]
kind = "hertzian"
axis = [1, 1, 0]
[columns]
spacing = 0.5
amplitude = {taper}
[rows]
spacing = 0.5
amplitude = {taper}
"""
DRIFT = "--ramp 0.2dB,35deg --leakage -35dB"
# The points of each scan, its faults, and the options of the reconstruction.
CASES = {
    "Plane": ([("plane-3", f"{DRIFT} --backlash 0.05")], ""),
    "Two planes": (
        [
            ("plane-3", f"{DRIFT} --backlash 0.05"),
            ("plane-5", f"{DRIFT} --backlash 0.05 --shift 0.12,-0.09,0.2 --tilt 0.3,0.4"),
        ],
        "",
    ),
    "Sphere": (
        [("sphere", f"{DRIFT} --theta-zero 0.5 --imbalance 0.5dB,4deg --crosstalk -35dB")],
        "--source sphere:radius=2.2",
    ),
}


def write_inputs(folder: Path) -> None:
    (folder / "array.toml").write_text(ARRAY.format(taper=[0.4, 0.75, 1, 1, 0.75, 0.4]))
    line, along = np.mgrid[:37, :37].reshape(2, -1) - 18
    for z in (3, 5):
        rows = np.column_stack([0.42 * along * (-1.0) ** line, 0.42 * line, np.full(37**2, z)])
        np.savetxt(folder / f"plane-{z}", rows, "%g,%g,%g,,", header="x,y,z,Ex,Ey", comments="")
    theta, phi = 7.5 * np.mgrid[:25, :48].reshape(2, -1)
    rows, header = np.column_stack([theta, phi]), "r,theta,phi,Etheta,Ephi"
    np.savetxt(folder / "sphere", rows, "5,%g,%g,,", header=header, comments="")


def compare(name: str, program: str, folder: Path) -> None:
    scans, options = CASES[name]
    commands = []
    for faulty in (False, True):
        files = [f"{folder}/{points}-{faulty}.csv" for points, _ in scans]
        for seed, ((points, faults), file) in enumerate(zip(scans, files, strict=True)):
            errors = f"--snr 55 --seed {seed} {faults if faulty else ''}".split()
            model = [f"{folder}/array.toml", "--at", f"{folder}/{points}"]
            subprocess.run(
                [program, "simulate", *model, *errors, "--out", file, "--quiet"], check=True
            )
        commands.append(
            [program, "reconstruct", *files, *options.split(), "--out", f"{folder}/out"]
        )
    commands.insert(0, [*commands[0], "--correct", "none"])
    turns = [[cost(command)[0] for command in commands] for _ in range(3)]
    none, sound, all_faults = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"| {name} | {sound:.2g} | {sound / none:.1f} | {all_faults / sound:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--program", type=Path)
    program = str(parser.parse_args().program or build(ROOT))
    print("| Scan | Sound (s) | Over `--correct none` | Faulty over sound |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder))
        for name in CASES:
            compare(name, program, Path(folder))


if __name__ == "__main__":
    main()
