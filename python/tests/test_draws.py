import pickle
from pathlib import Path

import numpy as np
import pytest

import huygens


def level(sources: huygens.Sources) -> float:
    return float(20 * np.log10(np.linalg.norm(sources.field([0, 0, 1.0]))))


def test_any_figure_gets_its_bar_from_the_draws(data: Path, tmp_path: Path) -> None:
    scan = huygens.read(data / "patch-array/golden/plane-3.csv")
    result = huygens.reconstruct(scan)
    # The probe's gain is assumed to 0.3 dB, and the smooth gain adds under 0.15.
    assert 0.27 < result.std(level) < 0.37
    assert huygens.reconstruct(scan, range="ideal").std(level) < 0.05
    assert result.error_db and result.scan_error_db and result.scan_error_db < result.error_db

    result.save(tmp_path)
    errors = np.load(tmp_path / "draws.npy")
    assert result.draws is not None
    assert errors.shape[1:] == result.sources.M.shape and np.array_equal(errors, result.draws)
    deviations = np.sqrt(np.mean(abs(errors) ** 2, axis=0))
    for own in (huygens.load(tmp_path), pickle.loads(pickle.dumps(result))):
        found = own.std(lambda sources: sources.M)
        assert np.allclose(found, deviations, rtol=1e-4, atol=0)

    (tmp_path / "draws.npy").write_bytes((tmp_path / "draws.npy").read_bytes()[:-8])
    with pytest.raises(huygens.InputError, match="damaged"):
        huygens.load(tmp_path).std(level)
    (tmp_path / "draws.npy").unlink()
    without = huygens.load(tmp_path)
    assert without.draws is None and without.error_db == result.error_db
    with pytest.raises(huygens.InputError, match="no draws"):
        without.std(level)


def test_a_wrong_preset_or_count_of_probes_is_refused(data: Path) -> None:
    scan = huygens.read(data / "patch-array/golden/plane-3.csv")
    with pytest.raises(huygens.InputError, match="typical, reference, ideal"):
        huygens.reconstruct(scan, range="perfect")  # type: ignore[arg-type]
    with pytest.raises(huygens.InputError, match="2 probes for 1 scan"):
        huygens.reconstruct(scan, probe=["ideal", "WR187"])
