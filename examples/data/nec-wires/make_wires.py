"""Solves some wire antennas with nec2c, and writes each one's segment currents as a model.

    python3 examples/data/nec-wires/make_wires.py

Lengths are in metres, at a wavelength of one. Each antenna is centred near the origin.
"""

import math
import re
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

Point = tuple[float, float, float]
# Its two ends, and the voltage across its middle.
Wire = tuple[Point, Point, complex]

SEGMENT = 0.06
RADIUS = 0.002
HEADER = "x_m,y_m,z_m,Jx_re,Jx_im,Jy_re,Jy_im,Jz_re,Jz_im"


def path(points: list[Point], volts: complex = 0) -> Iterator[Wire]:
    """Wires from point to point. The first is fed."""
    for index, (start, end) in enumerate(pairwise(points)):
        yield start, end, volts if index == 0 else 0


def rod(length: float, y: float, z: float, volts: complex = 0) -> Wire:
    return (-length / 2, y, z), (length / 2, y, z), volts


def square(side: float, z: float, volts: complex = 0) -> Iterator[Wire]:
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    return path([(x * side / 2, y * side / 2, z) for x, y in corners], volts)


def quad() -> Iterator[Wire]:
    for side, z, volts in [(0.275, -0.3, 0), (0.26, -0.1, 1), (0.24, 0.1, 0), (0.235, 0.35, 0)]:
        yield from square(side, z, volts)


def turnstile() -> Iterator[Wire]:
    """Crossed dipoles in quadrature, over a grid of rods."""
    yield rod(0.47, 0, 0.12, 1)
    yield (0, -0.235, 0.15), (0, 0.235, 0.15), 1j
    for offset in (-0.3, -0.15, 0, 0.15, 0.3):
        yield rod(0.8, offset, -0.12)
        yield (offset, -0.4, -0.15), (offset, 0.4, -0.15), 0


def vee() -> Iterator[Wire]:
    for side in (-1, 1):
        yield (0.03 * side, 0, -0.5), (0.85 * side, 0, 0.45), 0
    yield rod(0.06, 0, -0.5, 1)


def discone() -> Iterator[Wire]:
    yield (0, 0, 0.12), (0, 0, 0.18), 1
    for spoke in range(6):
        x, y = math.cos(spoke * math.pi / 3), math.sin(spoke * math.pi / 3)
        yield (0, 0, 0.18), (0.2 * x, 0.2 * y, 0.18), 0
        yield (0, 0, 0.12), (0.25 * x, 0.25 * y, -0.3), 0


def curtain() -> Iterator[Wire]:
    """Four dipoles with a squinted beam, each before a reflector."""
    for index in range(4):
        y = 0.55 * (index - 1.5)
        yield rod(0.47, y, 0.1, complex(math.cos(0.6 * index), math.sin(0.6 * index)))
        yield rod(0.53, y, -0.1)


def spiral() -> Iterator[Wire]:
    """Two arms on a cone, fed at its tip."""
    yield rod(0.06, 0, 0.4, 1)
    for side in (-1, 1):
        turns = [step / 10 for step in range(26)]
        radii = [side * (0.03 + 0.1 * turn) for turn in turns]
        yield from path(
            [
                (r * math.cos(math.tau * turn), r * math.sin(math.tau * turn), 0.4 - 0.32 * turn)
                for r, turn in zip(radii, turns, strict=True)
            ]
        )


def zigzag() -> Iterator[Wire]:
    """A meander that is fed near one end."""
    return path([(0.14 * (-1) ** step, 0, 0.16 * step - 0.64) for step in range(9)], 1)


def coil(
    radii: tuple[float, float], pitch: float, turns: float, start: float, z: float
) -> list[Point]:
    """Points on a helix from height `z`, at `start` turns round. Negative turns are left-handed."""
    count = math.ceil(abs(turns) * 12)
    points = []
    for step in range(count + 1):
        share = step / count
        radius, angle = radii[0] + share * (radii[1] - radii[0]), math.tau * (start + share * turns)
        height = z + share * abs(turns) * pitch
        points.append((radius * math.cos(angle), radius * math.sin(angle), height))
    return points


def radials(hub: Point, length: float, count: int) -> Iterator[Wire]:
    for spoke in range(count):
        angle = math.tau * spoke / count
        yield hub, (hub[0] + length * math.cos(angle), hub[1] + length * math.sin(angle), hub[2]), 0


def loops() -> Iterator[Wire]:
    """Two loops in antiphase, as a monopulse antenna's difference, each before a reflector."""
    for side in (-1, 1):
        for size, z, volts in [(0.26, 0.08, side), (0.28, -0.1, 0)]:
            for (x0, y0, _), (x1, y1, _), fed in square(size, z, volts):
                yield (x0 + 0.35 * side, y0, z), (x1 + 0.35 * side, y1, z), fed


def bifilar() -> Iterator[Wire]:
    """A backfire helix of two arms, fed across its top."""
    arms = [coil((0.11, 0.11), -0.25, 4, start, 0.5) for start in (0, 0.5)]
    yield arms[0][0], arms[1][0], 1
    for arm in arms:
        yield from path(arm)


def ring() -> Iterator[Wire]:
    """Six dipoles on a circle, whose phase goes once round."""
    for index in range(6):
        x, y = math.cos(index * math.pi / 3), math.sin(index * math.pi / 3)
        yield (0.45 * x, 0.45 * y, -0.235), (0.45 * x, 0.45 * y, 0.235), complex(x, y)


def corkscrew() -> Iterator[Wire]:
    """A left-handed helix that tapers, over radials."""
    hub = (0.0, 0.0, -0.7)
    yield from path([hub, (0, 0, -0.65), *coil((0.17, 0.13), 0.22, -6, 0, -0.62)], 1)
    yield from radials(hub, 0.4, 8)


def quadrifilar() -> Iterator[Wire]:
    """Four arms of one turn in quadrature, over radials."""
    hub = (0.0, 0.0, -0.4)
    for arm in range(4):
        yield from path([hub, *coil((0.09, 0.09), 0.65, 1, arm / 4, -0.33)], 1j**arm)
    yield from radials(hub, 0.3, 4)


def lindenblad() -> Iterator[Wire]:
    """Two tiers of four slanted dipoles: circular polarisation, nearly the same all round."""
    for z in (-0.35, 0.35):
        for index in range(4):
            x, y = math.cos(index * math.pi / 2), math.sin(index * math.pi / 2)
            low = (0.17 * x + 0.2 * y, 0.17 * y - 0.2 * x, z - 0.12)
            yield low, (0.17 * x - 0.2 * y, 0.17 * y + 0.2 * x, z + 0.12), 1


def cards(wires: list[Wire]) -> tuple[list[str], list[str], list[tuple[list[float], list[float]]]]:
    """The cards of the wires and of their feeds, and each segment's centre and span."""
    geometry, feeds, segments = ["CM", "CE"], [], []
    for tag, (start, end, volts) in enumerate(wires, 1):
        count = math.ceil(math.dist(start, end) / SEGMENT - 1e-9) | 1
        ends = " ".join(f"{value:.6f}" for value in start + end)
        geometry.append(f"GW {tag} {count} {ends} {RADIUS}")
        if volts:
            feeds.append(f"EX 0 {tag} {count // 2 + 1} 0 {volts.real:.6f} {volts.imag:.6f}")
        step = [(b - a) / count for a, b in zip(start, end, strict=True)]
        for index in range(count):
            centre = [a + (index + 0.5) * by for a, by in zip(start, step, strict=True)]
            segments.append((centre, step))
    return geometry, feeds, segments


def solve(deck: list[str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.nec").write_text("\n".join([*deck, "EN", ""]), "utf-8")
        subprocess.run(["nec2c", "-iin.nec", "-oout.txt"], cwd=folder, check=True)
        return Path(folder, "out.txt").read_text("utf-8")


def model(wires: list[Wire]) -> str:
    geometry, feeds, segments = cards(wires)
    output = solve([*geometry, "GE 0", "FR 0 1 0 0 299.792458 0", *feeds, "XQ"])
    table = output.partition("CURRENTS AND LOCATION")[2]
    rows = [line.split() for line in table.splitlines() if re.match(r"\s*\d+\s+\d+\s", line)]
    lines = ["# format_version = 1", "# frequency = 299.792458 MHz", HEADER]
    for (centre, step), row in zip(segments, rows, strict=True):
        moment = [by * float(part) for by in step for part in row[6:8]]
        lines.append(",".join(f"{round(value, 12) + 0.0:.5g}" for value in centre + moment))
    return "\n".join([*lines, ""])


def main() -> None:
    seen = (quad, turnstile, loops, bifilar, ring)
    unseen = (vee, discone, curtain, spiral, zigzag, corkscrew, quadrifilar, lindenblad)
    for antenna in (*seen, *unseen):
        file = Path(__file__).with_name(f"{antenna.__name__}.csv")
        file.write_text(model(list(antenna())), "utf-8")


if __name__ == "__main__":
    main()
