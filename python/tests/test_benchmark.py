"""The benchmark, with solvers written in Python."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import huygens
from huygens import benchmark
from huygens.benchmark import Answer, Case, Problem, Setup

PUBLISHED = Path(__file__).resolve().parents[2] / "reports/benchmark/runs.json"
SLOTS = Setup("slot-array", "arcs", noise_db=-50)


def error_reduction(problem: Problem, attempt: int) -> Answer:
    modes, field = problem.modes(0.03), problem.random_field(attempt)
    for _ in range(20):
        field = modes.project(problem.project(field))
    return Answer(field)


def test_numpy_solves_the_problem_with_phase_through_the_operator() -> None:
    case = Case(Setup("slot-array", "arcs", "phase", noise_db=-50))
    problem = case.problem()
    matrix = np.stack([problem.apply(unit) for unit in np.eye(problem.shape[1])], axis=1)
    field = problem.random_field(0)
    assert np.allclose(problem.adjoint(field), matrix.conj().T @ field)
    values = np.linalg.svd(matrix, compute_uv=False)
    assert np.allclose(
        problem.modes(0.01).strengths, values[values >= 0.01 * values[0]] / values[0]
    )
    currents = np.linalg.lstsq(matrix, problem.readings, rcond=1e-3)[0]
    assert case.score(Answer(currents=currents)) < -48
    assert case.score(abs(problem.readings)) > -6


def test_a_problem_holds_no_phase_that_was_not_measured() -> None:
    problem = Case(SLOTS).problem()
    assert not problem.readings.imag.any() and len(set(problem.groups)) == problem.shape[0]
    assert not any(scan.has_phase for scan in problem.scans)


def test_a_solver_stands_among_ours_with_its_products_counted(tmp_path: Path) -> None:
    results = benchmark.run({"mine": error_reduction}, [SLOTS], against=["auto"], products=60_000)
    mine, auto = results.runs
    assert mine["progress"][0]["products"] == Case(SLOTS).problem().shape[1] + 40
    assert mine["attempts"] == (60_000 - Case(SLOTS).problem().shape[1]) // 40
    assert auto["progress"][-1]["error_db"] < auto["limit_db"] + 3 < -30
    results.write(tmp_path)
    assert "`mine`" in (tmp_path / "README.md").read_text("utf-8")
    assert benchmark.load(tmp_path / "runs.json").table() == results.table()


def test_it_joins_the_published_runs() -> None:
    published = benchmark.load(PUBLISHED)
    seed = published.runs[0]["setup"]["seed"]
    setups = [own for own in benchmark.suite("full", seed=seed) if own.antenna == "ssr"][:1]
    mine = benchmark.run({"mine": error_reduction}, setups, against=[], restart=False)
    table = mine.joined(published).table()
    assert all(f"`{name}`" in table for name in ("mine", "auto", "misell", "wirtinger-flow"))


def test_a_failure_is_counted_and_a_bug_is_raised() -> None:
    def gives_up(problem: Problem, attempt: int) -> Answer:
        raise huygens.SolveError("no luck")

    def diverges(problem: Problem, attempt: int) -> Answer:
        return Answer(np.full(problem.shape[0], np.nan))

    def slips(problem: Problem, attempt: int) -> Answer:
        raise KeyError("mine")

    runs = benchmark.run({"a": gives_up, "b": diverges}, [SLOTS], against=[]).runs
    assert "no luck" in runs[0]["failure"] and "not finite" in runs[1]["failure"]
    with pytest.raises(KeyError, match="mine"):
        benchmark.run({"c": slips}, [SLOTS], against=[])


def test_bad_arguments_are_refused() -> None:
    problem = Case(SLOTS).problem()
    calls: list[Callable[[], object]] = [
        lambda: benchmark.run({}, [SLOTS], against=["best"]),
        lambda: benchmark.run({"=1+1": error_reduction}, [SLOTS], against=[]),
        lambda: benchmark.run({"auto": error_reduction}, [SLOTS], against=["auto"]),
        lambda: benchmark.run({}, [SLOTS], seconds=1, products=1),
        lambda: benchmark.run({}, [SLOTS], seconds=float("nan")),
        lambda: benchmark.run({}, []),
        lambda: benchmark.suite("slow"),  # type: ignore[arg-type]
        lambda: benchmark.suite(seed=-1),
        lambda: Case(Setup("dish", "planes")),
        lambda: Case(Setup("helix", "cones")),
        lambda: problem.project([1, 2]),
        lambda: problem.modes(2),
        lambda: problem.modes(0.1).apply([1]),
    ]
    for call in calls:
        with pytest.raises(huygens.InputError):
            call()
