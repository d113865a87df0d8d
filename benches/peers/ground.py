"""What a ground costs: the whole command on one scan, in free space and over metal and soil.

    python3 benches/peers/ground.py [--program HUYGENS]

It builds the command with release settings, unless given one. It needs NumPy and GNU time.
"""

import argparse
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import ROOT, sphere
from release import build, cost

SOIL = "soil:permittivity=13,conductivity=0.005,"
# The radius and centre of the antenna, the source, and where the ground lies, at λ = 1 m.
CASES = {
    "Dome of 1,380 points": (0.5, (0, 0, 0.8), "sphere:radius=0.7,z=0.8", "z=0"),
    "Spiral of 900 points": (0.5, (0, 0, 6), "sphere:radius=0.7,z=6", "z=0"),
    "Plane of 14,641 points": (4, (0, 0, -0.3), "plane:width=12,height=12", "y=-28"),
}


def write_points(name: str, file: Path) -> None:
    if name.startswith("Dome"):
        theta, phi = np.mgrid[:23, :60].reshape(2, -1)
        rows, header = np.column_stack([4 * theta, 6 * phi]), "r,theta,phi,Etheta,Ephi"
        np.savetxt(file, rows, "5,%g,%g,,", header=header, comments="")
    elif name.startswith("Spiral"):
        rows = sphere(1800, 25)[:900]
        np.savetxt(file, rows, "%g,%g,%g,,,", header="x,y,z,Ex,Ey,Ez", comments="")
    else:
        rows = 0.45 * (np.mgrid[:121, :121].reshape(2, -1).T - 60)
        np.savetxt(file, rows, "%g,%g,4,,", header="x,y,z,Ex,Ey", comments="")


def write_antenna(name: str, file: Path) -> None:
    """Random dipoles in a ball, or a tapered disc of them before a plane."""
    radius, centre, *_ = CASES[name]
    rng = np.random.default_rng(0)
    places, moments = sphere(400, 1) * rng.random((400, 1)) ** (1 / 3), rng.normal(size=(400, 6))
    if name.startswith("Plane"):
        places[:, 2] = 0
        moments = np.outer(np.cos(np.linalg.norm(places, axis=1)) ** 2, [1, 0, 1, 0, 0, 0])
    header = "# frequency = 299792458 Hz\nx_m,y_m,z_m,Jx_re,Jx_im,Jy_re,Jy_im,Jz_re,Jz_im"
    table = np.hstack([radius * places + centre, moments])
    np.savetxt(file, table, delimiter=",", header=header, comments="")


def compare(name: str, program: str, folder: Path) -> None:
    *_, source, level = CASES[name]
    write_points(name, folder / "points.csv")
    write_antenna(name, folder / "antenna.csv")
    commands = []
    for number, ground in enumerate(["none", f"pec:{level}", SOIL + level]):
        scan, over = f"{folder}/{number}.csv", ["--ground", ground, "--quiet"]
        model = [f"{folder}/antenna.csv", "--at", f"{folder}/points.csv", "--snr", "50"]
        subprocess.run([program, "simulate", *model, *over, "--out", scan], check=True)
        out = ["--out", f"{folder}/out"]
        commands.append([program, "reconstruct", scan, "--source", source, *over, *out])
    turns = [[cost(command) for command in commands] for _ in range(3)]
    cells = []
    for part, form in enumerate([".2g", ".0f"]):
        free, *others = (statistics.median(turn[n][part] for turn in turns) for n in range(3))
        cells += [format(free, form), *(f"{other / free:.1f}" for other in others)]
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--program", type=Path)
    program = str(parser.parse_args().program or build(ROOT))
    print("| Scan | Free space (s) | Metal | Soil | Free space (MiB) | Metal | Soil |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name in CASES:
            compare(name, program, Path(folder))


if __name__ == "__main__":
    main()
