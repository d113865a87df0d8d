"""The thesis's own methods, on an aperture whose dipoles lie on no grid of theirs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

import huygens

HZ, RADIUS, DISC = 299792458.0, 3.0, "disc:radius=3m"
AHEAD = huygens.Points(np.moveaxis(np.mgrid[0:89:4, 0:360:10], 0, -1), ["Etheta", "Ephi"], "far")

pytestmark = pytest.mark.filterwarnings("ignore::huygens.HuygensWarning")


def current(at: NDArray[Any], defocus: float = 0.0) -> NDArray[Any]:
    """My: lopsided, fading at the rim, and with coma."""
    x, square = at[..., 0] / RADIUS, np.sum(at**2, axis=-1) / RADIUS**2
    size = np.maximum(1 - square, 0) ** 2 * (1 + 0.8 * x + 0.1 * at[..., 1])
    return np.asarray(size * np.exp(1j * (1.5 * x + 1.2 + defocus) * square))


def aperture(defocus: float = 0.0) -> huygens.Sources:
    count = np.arange(1500)
    spiral = RADIUS * np.sqrt((count + 0.5) / 1500) * np.exp(1j * np.pi * (3 - 5**0.5) * count)
    at = np.stack([spiral.real, spiral.imag, 0 * count], axis=-1)
    return huygens.Sources(HZ, at, M=np.outer(current(at, defocus), [0, 1, 0]))


def plane(count: int, step: float, z: float) -> NDArray[Any]:
    x, y = step * (np.mgrid[:count, :count] - (count - 1) / 2)
    return np.stack([x, y, np.full_like(x, z)], axis=-1)


def far(sources: huygens.Sources) -> huygens.Scan:
    return huygens.predict(sources, AHEAD)


def error_db(found: huygens.Sources) -> float:
    """Of the complex far field, with one constant fitted."""
    ours, true = (far(own).values.ravel() for own in (found, aperture()))
    fitted = ours * np.vdot(ours, true) / np.vdot(ours, ours)
    return float(20 * np.log10(np.linalg.norm(fitted - true) / np.linalg.norm(true)))


def test_gerchberg_saxton_takes_the_moduli_of_the_sources() -> None:
    at = plane(15, 0.45, 0)
    scans = [huygens.Scan(HZ, at, Ex=abs(current(at))), far(aperture()).without_phase()]
    assert error_db(huygens.reconstruct(scans, method="gerchberg-saxton").sources) < -30


def test_misell_needs_the_right_defocus() -> None:
    scans = [far(aperture(defocus)).without_phase() for defocus in (0, np.pi)]
    right, wrong = (
        error_db(huygens.reconstruct(scans, method="misell", source=DISC, defocus=own).sources)
        for own in (180, "-180deg")
    )
    assert right < -30 and wrong > -10


def test_the_start_and_the_filter_are_those_of_the_command(
    command: Callable[..., str], tmp_path: Path
) -> None:
    paths = [tmp_path / "far.csv", tmp_path / "near.csv"]
    for path, at in zip(paths, (plane(37, 0.45, z) for z in (6, 2)), strict=True):
        huygens.Scan(HZ, at, Ex=abs(aperture().field(at)[..., 0])).save(path)
    options = f"--method=mps --source={DISC} --filter=4.5m --start=disc:radius=2 --iterations=20"
    command("reconstruct", *paths, *options.split(), "--no-error-bars", "--out", tmp_path / "out")
    ours = huygens.reconstruct(
        huygens.read_all(*paths),
        method="mps",
        source=DISC,
        filter=4.5,
        start="disc:radius=2",
        iterations=20,
        error_bars=False,
    )
    assert np.allclose(ours.sources.M, huygens.load(tmp_path / "out").sources.M, rtol=1e-6, atol=0)
    again = huygens.reconstruct(
        paths, method="mps", start=tmp_path / "out/sources.csv", iterations=1, error_bars=False
    )
    with pytest.raises(huygens.InputError, match=r"sources\.csv"):
        again.save(tmp_path / "out")
    with pytest.raises(huygens.InputError, match="cutoff"):
        huygens.reconstruct(huygens.read_all(*paths), source=DISC, cutoff=0.1)


def test_a_reference_wave_gives_the_phase() -> None:
    at = plane(64, 0.22, 2)
    field = aperture().field(at)[..., 0]
    wave = 3 * abs(field).max() * np.exp(-2j * np.pi * 0.85 * at[..., 0])
    both, known = huygens.Scan(HZ, at, Ex=abs(field + wave)), huygens.Scan(HZ, at, Ex=wave)
    found = huygens.remove_reference(both, known)["Ex"]
    assert np.linalg.norm(found.ravel() - field.ravel()) < 0.02 * np.linalg.norm(field)
    with pytest.raises(huygens.InputError, match="its phase"):
        huygens.remove_reference(both, known.without_phase())
