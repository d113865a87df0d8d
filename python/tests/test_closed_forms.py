"""Against the field of a Hertzian dipole, written out here."""

import pickle
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray
from scipy.sparse.linalg import lsqr

import huygens

HZ, K, ETA = 299792458.0, 2 * np.pi, 376.730313412
PLACE, SOURCE = np.array([0.1, -0.05, 0.15]), "sphere:radius=0.6m"


def dipole(points: NDArray[Any]) -> NDArray[Any]:
    """E of 1 A·m along z."""
    r = np.linalg.norm(points - PLACE, axis=-1, keepdims=True)
    unit, x = (points - PLACE) / r, 1 / (1j * K * r)
    radial = unit * unit[..., 2:]
    field = (np.array([0, 0, 1]) - radial) * (1 + x + x * x) - 2 * radial * (x + x * x)
    return np.asarray(-1j * K * ETA * np.exp(-1j * K * r) / (4 * np.pi * r) * field)


def on_sphere(radius: float) -> NDArray[Any]:
    theta, phi = np.radians(np.mgrid[5:180:10, 0:360:10])
    x, y = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
    return np.asarray(radius * np.stack([x, y, np.cos(theta)], axis=-1))


def error(found: NDArray[Any], true: NDArray[Any]) -> float:
    return float(np.linalg.norm(found - true) / np.linalg.norm(true))


@pytest.fixture(scope="module")
def scan() -> huygens.Scan:
    """With noise at -60 dB, from arrays that are not contiguous."""
    field, rng = dipole(on_sphere(3)), np.random.default_rng(0)
    noise = rng.standard_normal((*field.shape, 2)).view(complex)[..., 0] / np.sqrt(2)
    ex, ey, ez = np.moveaxis(field + 1e-3 * np.sqrt(np.mean(abs(field) ** 2)) * noise, -1, 0)
    return huygens.Scan(
        frequency=HZ, positions=np.asfortranarray(on_sphere(3)), Ex=ex, Ey=ey, Ez=ez
    )


def test_sources_give_the_closed_form() -> None:
    sources = huygens.Sources(HZ, [PLACE], J=[[0, 0, 1]])
    for own in sources, pickle.loads(pickle.dumps(sources)):
        assert error(own.field(on_sphere(0.7)), dipole(on_sphere(0.7))) < 1e-8
        assert (own.positions == [PLACE]).all() and own.J[0, 2] == 1 and not own.M.any()
    far = huygens.predict(sources, huygens.Points([[30, 0], [90, 45]], ["Etheta"], "far"))
    assert abs(far["Etheta"]) == pytest.approx(ETA / 2 * np.array([0.5, 1]))


def test_a_reconstruction_gives_the_field_and_knows_its_error(scan: huygens.Scan) -> None:
    result = huygens.reconstruct([scan], source=SOURCE, range="ideal")
    assert result.trust == "ok"
    assert result.report["far_field"]["directivity_dbi"] == pytest.approx(1.761, abs=0.01)
    assert error(result.sources.field(on_sphere(8)), dipole(on_sphere(8))) < 1e-3
    theta, phi = np.radians(result.far_field.positions.T)
    toward = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], 1)
    true = 0.5j * ETA * np.sin(theta) * np.exp(1j * K * toward @ PLACE)
    errors = result.far_field.values - np.stack([true, 0 * true], axis=1)
    assert result.far_field_std is not None and result.far_field_std.shape == errors.shape
    assert 0.5 < np.linalg.norm(errors) / np.linalg.norm(result.far_field_std) < 2
    assert np.nanmax(result.cuts["co_dbi"]) == pytest.approx(1.761, abs=0.01)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.report == result.report and (copy.sources.J == result.sources.J).all()
    assert copy._repr_html_().startswith("<iframe sandbox") and "&lt;svg" in copy._repr_html_()


def test_another_solver_can_use_the_operator(scan: huygens.Scan) -> None:
    operator = pickle.loads(pickle.dumps(huygens.operator(scan, source=SOURCE)))
    assert (operator.readings == scan.values.ravel()).all()
    x = lsqr(operator, operator.readings, iter_lim=40)[0]
    assert error(operator.sources(x).field(on_sphere(8)), dipole(on_sphere(8))) < 2e-3
    y = operator.readings
    assert np.vdot(y, operator @ x) == pytest.approx(np.vdot(operator.H @ y, x), rel=1e-12)


def test_a_planned_scan_is_enough() -> None:
    plan = pickle.loads(
        pickle.dumps(huygens.plan(HZ, SOURCE, "sphere:radius=3m", accuracy="-50dB"))
    )
    sources = huygens.Sources(HZ, [PLACE], J=[[0, 0, 1]])
    noisy = huygens.simulate(sources, plan.points, snr=60, seed=1)
    assert error(noisy.values, huygens.predict(sources, noisy).values) == pytest.approx(1e-3, 0.2)
    found = huygens.reconstruct(noisy, source=SOURCE, error_bars=False)
    assert found.far_field_std is None and "Step" in str(plan)
    assert error(found.sources.field(on_sphere(8)), dipole(on_sphere(8))) < 10 ** (-50 / 20)
