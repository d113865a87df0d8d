"""The pattern of an open-ended waveguide, by openEMS (Debian's python3-openems).

python3 pattern.py NAME WIDTH HEIGHT WALL LENGTH GHZ...

Lengths are in mm. The guide opens at the origin along +z, is polarised along x, and is closed at
the back. NAME.csv gets its levels in dB against the axis.
"""

import pathlib
import sys
import tempfile

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS

# openEMS 0.0.35 still uses these names.
vars(np).update(float=float, int=int, complex=complex)

THETAS = np.arange(0, 91, 5)
PHIS = np.array([0, 45, 90])


def main(name: str, width: float, height: float, wall: float, length: float, *ghz: float) -> None:
    hertz = 1e9 * np.array(ghz)
    step, clear = 3e11 / hertz.max() / 22, 0.9 * 3e11 / hertz.min()
    solver, structure = openEMS(NrTS=30000, EndCriteria=1e-5), ContinuousStructure()
    solver.SetCSX(structure)
    # The fields are sampled at the pulse's Nyquist rate, so it must reach well past the band.
    solver.SetGaussExcite(hertz.max(), 1.1 * np.ptp(hertz))
    solver.SetBoundaryCond(["PML_8"] * 6)
    mesh = structure.GetGrid()
    mesh.SetDeltaUnit(1e-3)
    for axis, half in zip("xy", [height / 2, width / 2], strict=True):
        edges = np.append(half + wall * np.array([-0.5, 0, 0.5, 1, 1.5]), half + clear)
        mesh.AddLine(axis, np.concatenate([-edges, [0], edges]))
    mesh.AddLine("z", [-length - clear, -length, -wall / 2, 0, wall / 2, clear])
    mesh.SmoothMeshLines("all", step, 1.4)

    inner, outer = np.array([height, width]) / 2, np.array([height, width]) / 2 + wall
    structure.AddMetal("guide").AddBox([*-outer, -length], [*outer, 0], priority=1)
    hollow = structure.AddMaterial("air", epsilon=1)
    lines = mesh.GetLines("z")
    back = lines[lines > -length][0]
    hollow.AddBox([*(1e-3 - inner), back], [*(inner - 1e-3), wall / 4], priority=2)
    # A lossy end takes up the wave that the aperture reflects.
    for part in range(8):
        kappa = float(0.012e-9 * hertz.mean() * (part + 1) / 8)
        load = structure.AddMaterial(f"load{part}", kappa=kappa)
        front = -length * (0.6 + 0.05 * part)
        load.AddBox([*(1e-3 - inner), back], [*(inner - 1e-3), front], priority=3 + part)
    feed = lines[np.argmin(abs(lines + 0.5 * length))]
    source = structure.AddExcitation("mode", exc_type=0, exc_val=[1, 0, 0])
    source.SetWeightFunction([f"cos({np.pi / width}*y)", "0", "0"])
    source.AddBox([*-inner, feed], [*inner, feed], priority=20)
    box = solver.CreateNF2FFBox(frequency=hertz)

    table = pathlib.Path(f"{name}.csv").absolute()
    with tempfile.TemporaryDirectory() as folder:
        solver.Run(folder, numThreads=1)
        fields = box.CalcNF2FF(folder, hertz, THETAS, PHIS).E_norm
    rows = [f"# {width} x {height} mm inside, walls of {wall} mm, {length} mm long"]
    rows.append("frequency_ghz,phi_deg,theta_deg,level_db")
    for frequency, field in zip(ghz, fields, strict=True):
        levels = 20 * np.log10(field / field[0])
        for (j, i), level in np.ndenumerate(levels.T):
            rows.append(f"{frequency},{PHIS[j]},{THETAS[i]},{level:.3f}")
    table.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main(sys.argv[1], *map(float, sys.argv[2:]))
