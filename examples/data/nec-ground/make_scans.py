"""Solves wire antennas over metal and soil with nec2c, and writes a scan and the far field of each.

    python3 examples/data/nec-ground/make_scans.py

Lengths are in metres, at a wavelength of one. Soil is solved by Sommerfeld's integrals.
"""

import cmath
import math
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

sys.path.append(str(Path(__file__).parent.with_name("nec-wires")))
import make_wires as wires  # noqa: E402

PREAMBLE = "# format_version = 1\n# frequency = 299.792458 MHz\n"
# nec2c takes the speed of light to be 299.8 m/µs, so this gives it a wavelength of one.
FREQUENCY = "FR 0 1 0 0 299.8 0"
# The source's box stands this far from the wires.
MARGIN = 0.2
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(frozen=True)
class Site:
    """An antenna whose middle is `height` over the ground, within a dome of this `radius`."""

    name: str
    antenna: list[wires.Wire]
    height: float
    radius: float
    # The permittivity and the conductivity. Metal has none.
    soil: tuple[float, float] | None
    # Whether the antenna's z axis is laid along x, so that its beam is level.
    is_laid: bool = True
    count: int = 500

    def placed(self) -> list[wires.Wire]:
        def place(at: wires.Point) -> wires.Point:
            x, y, z = (at[2], at[0], at[1]) if self.is_laid else at
            return x, y, z + self.height

        return [(place(start), place(end), volts) for start, end, volts in self.antenna]

    def options(self) -> str:
        """The lines that give its --source and its --ground."""
        ends = [end for wire in self.placed() for end in wire[:2]]
        spans = [(min(axis) - MARGIN, max(axis) + MARGIN) for axis in zip(*ends, strict=True)]
        sizes = zip(("width", "height", "depth"), spans, strict=True)
        box = [f"{name}={high - low:.2f}m" for name, (low, high) in sizes]
        box += [f"{name}={sum(span) / 2:.2f}m" for name, span in zip("xyz", spans, strict=True)]
        ground = "soil:permittivity={},conductivity={}".format(*self.soil) if self.soil else "pec"
        return f"# --source box:{','.join(box)}\n# --ground {ground}\n"

    def dome(self) -> list[wires.Point]:
        """An even spiral from the top down to 3° over the horizon."""
        points = []
        for index in range(self.count):
            up = 1 - (index + 0.5) / self.count * (1 - math.sin(math.radians(3)))
            across = cmath.rect(math.sqrt(1 - up * up), index * GOLDEN_ANGLE)
            x, y, z = (round(self.radius * part, 3) for part in (across.real, across.imag, up))
            points.append((x, y, z))
        return points

    def solved(self) -> str:
        cards, feeds, _ = wires.cards(self.placed())
        ground = "GN 2 0 0 0 {} {}".format(*self.soil) if self.soil else "GN 1"
        near = [f"NE 0 1 1 1 {x} {y} {z} 0 0 0" for x, y, z in self.dome()]
        far = "RP 0 30 12 1000 1.5 0 3 30"
        return wires.solve([*cards, "GE 1", ground, FREQUENCY, *feeds, *near, far])


def parts(cells: Iterable[str]) -> str:
    """Sizes and phases in degrees, as real and imaginary parts."""
    numbers = [float(cell) for cell in cells]
    pairs = zip(numbers[::2], numbers[1::2], strict=True)
    values = [cmath.rect(size, math.radians(phase)) for size, phase in pairs]
    return ",".join(f"{part:.4g}" for value in values for part in (value.real, value.imag))


def write(site: Site, folder: Path) -> None:
    near, _, far = site.solved().partition("RADIATION PATTERNS")

    def rows(text: str) -> list[list[str]]:
        return [line.split() for line in text.splitlines() if re.match(r"\s*-?\d+\.\d+\s", line)]

    scan = [PREAMBLE + site.options() + "x_m,y_m,z_m,Ex_re,Ex_im,Ey_re,Ey_im,Ez_re,Ez_im"]
    for (x, y, z), table in zip(site.dome(), near.split("NEAR ELECTRIC FIELDS")[1:], strict=True):
        scan.append(f"{x},{y},{z},{parts(rows(table)[0][3:])}")
    pattern = [PREAMBLE + "theta_deg,phi_deg,Etheta_re,Etheta_im,Ephi_re,Ephi_im"]
    pattern += [f"{float(row[0]):g},{float(row[1]):g},{parts(row[-4:])}" for row in rows(far)]
    for kind, lines in (("scan", scan), ("farfield", pattern)):
        (folder / f"{site.name}-{kind}.csv").write_text("\n".join([*lines, ""]), "utf-8")


def main() -> None:
    field, sand, marsh = (13, 0.005), (4, 0.001), (30, 0.03)
    rods = [(0.5, -0.45, 0), (0.47, -0.25, 1), (0.44, 0, 0), (0.43, 0.25, 0), (0.43, 0.5, 0)]
    yagi = [wires.rod(length, 0, z, volts) for length, z, volts in rods]
    sites = [
        # The first four served development.
        Site("yagi-near", yagi, 6, 15, field, count=900),
        Site("yagi-far", yagi, 6, 30, field, count=900),
        Site("quad", list(wires.quad()), 4, 20, field),
        Site("turnstile", list(wires.turnstile()), 0.6, 5, None, is_laid=False),
        Site("vee", list(wires.vee()), 1, 6, None),
        Site("discone", list(wires.discone()), 0.7, 4, None, is_laid=False),
        Site("curtain", list(wires.curtain()), 5, 25, marsh),
        Site("corkscrew", list(wires.corkscrew()), 4, 20, field),
        Site("lindenblad", list(wires.lindenblad()), 3, 15, sand, is_laid=False),
        Site("quadrifilar", list(wires.quadrifilar()), 1, 8, field, is_laid=False),
    ]
    for site in sites:
        write(site, Path(__file__).parent)
    # Both domes are of one antenna.
    Path(__file__).with_name("yagi-near-farfield.csv").unlink()


if __name__ == "__main__":
    main()
