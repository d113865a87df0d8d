"""Writes the small containers that the tests read, with NumPy, SciPy and openpyxl.

Each holds the field of `tests/product/lab_support.rs`, on 4 × 3 points at z = 50 mm.
"""

from pathlib import Path

import numpy as np
import openpyxl
import scipy.io
from numpy.typing import NDArray

HERE = Path(__file__).parent
X, Y, GHZ = np.array([-30, -10, 10, 30]), np.array([-10, 0, 10]), np.array([9.0, 10.0])


def field(ghz: float) -> NDArray[np.complex128]:
    """A row for each y."""
    x, y = np.meshgrid(X, Y)
    return np.asarray((0.5 + x / 100 + y / 70) * np.exp(1j * (x / 9 + y / 5 + ghz)))


def workbooks() -> None:
    x, y = np.meshgrid(X, Y)
    book = openpyxl.Workbook()
    book.worksheets[0].append(["Horn 7, first pass"])
    for ghz in GHZ:
        sheet = book.create_sheet(f"{ghz:g} GHz")
        for row in [
            ["Scan"],
            [],
            [None, "X", "Y", "Amp", "Phase"],
            [None, "mm", "mm", "dB", "deg"],
        ]:
            sheet.append(row)
        for a, b, value in zip(x.flat, y.flat, field(ghz).flat, strict=True):
            sheet.append([None, int(a), int(b), 20 * np.log10(abs(value)), np.angle(value, True)])
    book.save(HERE / "sheets.xlsx")

    book = openpyxl.Workbook()
    parts = {"Amplitude": 20 * np.log10(abs(field(10))), "Phase": np.angle(field(10), True)}
    for name, values in parts.items():
        sheet = book.create_sheet(name)
        sheet.append([None, *X.tolist()])
        for b, line in zip(Y, values, strict=True):
            sheet.append([int(b), *line.tolist()])
    book.save(HERE / "matrices.xlsx")


def main() -> None:
    x, y = np.meshgrid(X, Y)
    level, phase = 20 * np.log10(abs(field(10))), np.angle(field(10), True)
    sweep = np.stack([field(ghz) for ghz in GHZ], axis=-1)
    own = {"xCor": x / 10, "yCor": y / 10, "mag": level, "phase": phase}
    scipy.io.savemat(HERE / "meshgrid.mat", own)
    scan = {"x_mm": X.astype(np.int32), "y_mm": Y.astype(np.int8), "f_GHz": GHZ, "S21": sweep}
    scipy.io.savemat(HERE / "structure.mat", {"scan": scan, "who": "lab"}, do_compression=True)
    scipy.io.savemat(HERE / "values.mat", {"data": sweep})
    layers = np.asfortranarray(sweep.transpose(2, 0, 1))
    np.savez_compressed(HERE / "sweep.npz", x_mm=X, y_mm=Y, freq=GHZ * 1e9, Ex=layers, who="lab")
    np.save(HERE / "table.npy", np.c_[x.flat, y.flat, level.flat, phase.flat].astype(">f8"))
    square = {"x_mm": X[:3], "y_mm": Y, "Ex": field(10)[:, :3].T}
    scipy.io.savemat(HERE / "ndgrid.mat", square)
    workbooks()


if __name__ == "__main__":
    main()
