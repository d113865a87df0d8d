"""What users wrote or stored with a released Python package still works."""

import json
import lzma
import pickle
from pathlib import Path

import numpy as np
import pytest
import python_names

import huygens

RELEASES = [path.parent for path in sorted(Path(__file__).parent.glob("*/python.txt"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=[own.name for own in RELEASES])


def test_a_release_is_recorded() -> None:
    assert RELEASES


@each_release
def test_every_name_and_argument_is_there(release: Path) -> None:
    released = set((release / "python.txt").read_text("utf-8").splitlines())
    assert sorted(released - python_names.lines()) == []


@each_release
def test_a_saved_result_opens_whole(release: Path, tmp_path: Path) -> None:
    folder = release / "written/result"
    result = huygens.load(folder)
    assert result.report == json.loads((folder / "report.json").read_text("utf-8"))
    assert result.far_field_std is not None and result.cuts["co_dbi"].size > 0
    assert result.far_field_std.shape == result.far_field.values.shape
    # The fast operator that made the stored field works to 1e-4.
    again = huygens.predict(result.sources, result.far_field).values
    assert np.linalg.norm(again - result.far_field.values) < 2e-4 * np.linalg.norm(again)
    result.save(tmp_path)
    for file in folder.iterdir():
        assert (tmp_path / file.name).read_bytes() == file.read_bytes()


@each_release
def test_pickled_objects_open_whole(release: Path) -> None:
    own = pickle.loads(lzma.decompress((release / "objects.pickle.xz").read_bytes()))
    assert np.array_equal(own["plan"].points.positions, own["points"].positions)
    assert np.allclose(huygens.predict(own["sources"], own["points"]).values, own["scan"].values)
    assert own["result"].frequency == 1e9 and len(own["result"].far_field) > 0
    assert own["result"].sources.M.any() and "<html" in own["result"].html
    assert len(own["diagnosis"].feeds) == len(own["diagnosis"].calibration) == 3
    assert own["diagnosis"].summary
    assert not own["failure"] and isinstance(own["failure"].error, huygens.InputError)
