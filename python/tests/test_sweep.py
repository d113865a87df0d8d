import os
import runpy
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import huygens

SOURCE = "disc:radius=4cm"
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def plane(hz: float, z: float = 0.06, steering: float = 0) -> huygens.Scan:
    places = np.array([[x, y, 0] for x in (-0.014, 0, 0.014) for y in (-0.014, 0, 0.014)])
    slots = huygens.Sources(hz, places, M=np.outer(np.exp(1j * steering * places[:, 0]), [0, 1, 0]))
    steps = np.arange(-12, 13) * 0.013
    points = huygens.Points([[x, y, z] for y in steps for x in steps], ["Ex", "Ey"])
    return huygens.simulate(slots, points, snr=50)


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, processes=True, dashboard_address=None
    )
    with cluster, Client(cluster, set_as_default=False) as own:
        yield own


@pytest.mark.filterwarnings("ignore::huygens.HuygensWarning")
def test_answers_equal_the_serial_ones(client: Client) -> None:
    scans = [plane(hz, z) for z in (0.06, 0.15) for hz in (9e9, 1e10)]
    scans[1::2] = [huygens.Scan(1e10, own.positions, Ex=abs(own["Ex"])) for own in scans[1::2]]
    serial = [huygens.reconstruct(scans[first::2], source=SOURCE) for first in (0, 1)]
    for cluster in client, None:
        outcomes = huygens.sweep(scans, client=cluster, source=SOURCE)
        for outcome, alone in zip(outcomes, serial, strict=True):
            assert isinstance(outcome, huygens.Result) and outcome.report == alone.report
            assert (outcome.sources.M == alone.sources.M).all()


def test_a_bad_frequency_loses_no_other_and_a_rerun_skips_them(
    client: Client, tmp_path: Path
) -> None:
    scans = [plane(hz) for hz in (9e9, 1e10, 1.1e10)]
    silent = huygens.Scan(1e10, scans[1].positions, Ex=0 * scans[1]["Ex"])
    with pytest.warns(huygens.HuygensWarning, match="1e.10 Hz: failed"):
        first = huygens.sweep(
            [scans[0], silent, scans[2]], client=client, out=tmp_path, source=SOURCE
        )
    assert [outcome.trust for outcome in first] == ["ok", "failed", "ok"]
    assert isinstance(first[1], huygens.Failure) and isinstance(first[1].error, huygens.InputError)
    written = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*GHz/*")}
    assert len(written) == 14 and "1e+10 Hz" in (tmp_path / "failures.txt").read_text()
    assert all(huygens.sweep(scans, client=client, out=tmp_path, source=SOURCE))
    assert all(path.stat().st_mtime_ns == time for path, time in written.items())
    assert "10GHz/report.html" in (tmp_path / "report.html").read_text()
    huygens.sweep(scans, client=client, out=tmp_path, source=SOURCE, seed=1)
    assert all(path.stat().st_mtime_ns != time for path, time in written.items())
    assert not (tmp_path / "failures.txt").exists()
    with pytest.raises(huygens.InputError, match="no longer holds"):
        assert isinstance(first[0], huygens.Result)
        first[0].save(tmp_path / "copy")
    with pytest.raises(huygens.InputError, match="`method`"):
        huygens.sweep(scans, client=client, method="guess")


def test_beams_have_their_own_sweeps_and_failures(client: Client, tmp_path: Path) -> None:
    beams: list[list[huygens.Scan | Path]] = [
        [plane(hz, steering=by) for hz in (9e9, 1e10)] for by in (0, 40)
    ]
    beams[1].append(tmp_path / "absent.csv")
    (tmp_path / "beam-1").mkdir()
    (tmp_path / "beam-1/9GHz").touch()
    with pytest.warns(huygens.HuygensWarning):
        outcomes = huygens.sweep(beams, client=client, out=tmp_path, source=SOURCE)
    assert [bool(outcome) for outcome in outcomes] == [False, True, False, True, True]
    assert "9GHz/report.html" in (tmp_path / "beam-2/report.html").read_text()


def test_a_killed_workers_job_is_redone(client: Client, tmp_path: Path) -> None:
    mark = tmp_path / "killed"

    class DiesOnce(WorkerPlugin):
        def transition(self, key: object, start: str, finish: str, **others: object) -> None:
            if finish == "executing" and not mark.exists():
                mark.touch()
                os._exit(1)

    client.register_plugin(DiesOnce())
    beams = [[plane(1e10, steering=steering)] for steering in (0, 40, -40)]
    outcomes = huygens.sweep(beams, client=client, out=tmp_path, source=SOURCE)
    assert mark.exists() and (tmp_path / "beam-3/10GHz/report.json").exists()
    for outcome, beam in zip(outcomes, beams, strict=True):
        assert isinstance(outcome, huygens.Result)
        assert outcome.report == huygens.reconstruct(beam, source=SOURCE).report


def test_the_example_reads_a_dump(tmp_path: Path) -> None:
    example = runpy.run_path(str(EXAMPLES / "openems_dump.py"))
    slots = example["write_dump"](str(tmp_path / "dump.h5"))
    found = huygens.reconstruct(example["scan_of"](str(tmp_path / "dump.h5")))
    ahead = [[0.1, 0.2, 1.0], [0, 0, 5.0]]
    assert np.allclose(found.sources.field(ahead), slots.field(ahead), atol=0.01 * 4 / 0.06 / 2)


@pytest.mark.parametrize("name", ["openems_dump.py", "skrf_networks.py"])
def test_an_example_runs(
    name: str, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr("sys.argv", [name])
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    lines = capsys.readouterr().out.splitlines()
    assert lines and all("trust ok" in line for line in lines)
