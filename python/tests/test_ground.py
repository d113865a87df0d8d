import pickle
from pathlib import Path

import numpy as np
import pytest

import huygens

MONOPOLE = Path(__file__).resolve().parents[2] / "tests/cases/estimator/monopole.csv"


def test_a_result_keeps_its_ground(tmp_path: Path) -> None:
    result = huygens.reconstruct(MONOPOLE, source="sphere:radius=20mm,z=20mm", ground="pec")
    assert result.report["far_field"]["directivity_dbi"] == pytest.approx(4.771, abs=0.01)
    result.save(tmp_path)
    for own in (huygens.load(tmp_path), pickle.loads(pickle.dumps(result))):
        assert own.sources.ground == "pec:z=0m"
        assert abs(own.sources.field([0.1, 0, 0])[0]) < 1e-9 * abs(
            own.sources.field([0.1, 0, 0])[2]
        )
    with pytest.warns(UserWarning, match="still hold that ground's effect"):
        huygens.predict(result.sources, MONOPOLE, ground="none")


def test_a_floor_doubles_the_field_of_a_monopole() -> None:
    alone, point = huygens.Sources(1e9, [[0, 0, 0]], J=[[0, 0, 1]]), [1.0, 2.0, 0.5]
    over = alone.over("pec")
    assert alone.ground is None and over.over("none").ground is None
    np.testing.assert_allclose(over.field(point), 2 * alone.field(point), rtol=1e-10)
    with pytest.raises(huygens.InputError, match="under the ground"):
        over.field([1.0, 2.0, -0.5])


def test_several_surfaces_are_ignored() -> None:
    rods = ["line:length=4cm,axis=z,z=4cm,x=6cm", "line:length=4cm,axis=z,z=4cm,y=6cm"]
    result = huygens.reconstruct(
        MONOPOLE, source="sphere:radius=20mm,z=20mm", ground="pec", ignore=rods, error_bars=False
    )
    assert [own["level_db"] < -30 for own in result.report["ignored"]] == [True, True]
