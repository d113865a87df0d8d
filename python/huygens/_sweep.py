"""Many reconstructions, on a Dask cluster."""

from __future__ import annotations

import math
import os
import pathlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Unpack, cast

from . import _native
from ._bridge import translated, warn
from ._native import InputError, SolveError, TooLargeError
from ._options import Path, Solving
from ._reconstruction import Result, flags_of, saved_in, solved
from ._scan import Scan, Scans, files_among, inputs, listed, natives

if TYPE_CHECKING:
    from distributed import Client


REFUSALS = (InputError, SolveError, TooLargeError, OSError)


@dataclass(frozen=True)
class Failure:
    """A job of a sweep that could not be done. It is false in a test, and a result is true.

    `beam` counts the inner lists from 1. The frequency of a file that could not be read is NaN.
    """

    frequency: float
    beam: int
    error: BaseException
    trust: Literal["failed"] = "failed"

    def __bool__(self) -> Literal[False]:
        return False


@dataclass
class _Task:
    frequency: float
    beam: int
    scans: list[Scan]
    folder: pathlib.Path | None = None
    outcome: Result | Failure | None = None

    def fail(self, error: BaseException) -> None:
        self.outcome = Failure(self.frequency, self.beam, error)


def _tasks(scans: Scans | Iterable[Scans]) -> tuple[list[_Task], list[str]]:
    """One for each beam and frequency, and the files that they were read from."""
    items = [scans] if isinstance(scans, Scan | str | os.PathLike) else list(scans)
    are_beams = all(isinstance(item, list | tuple) for item in items)
    tasks, paths = [], set()
    for beam, given in enumerate(cast(list[list[Scan | Path]], items if are_beams else [items]), 1):
        found = []
        if not given:
            raise InputError("`scans` holds an empty list")
        for item in given:
            try:
                found += translated(listed)("scans", [item])
            except REFUSALS as error:
                tasks.append(_Task(math.nan, beam, []))
                tasks[-1].fail(error)
        paths.update(inputs(found))
        for group in _native.by_frequency(natives(found)):
            tasks.append(_Task(group[0].hz(), beam, [Scan._of(scan) for scan in group]))
    if not tasks:
        raise InputError("`scans` is empty")
    return tasks, sorted(paths)


def _give_folders(top: Path, tasks: list[_Task]) -> None:
    """Each beam gets a sweep of its own, if any two share a frequency."""
    named = [(task, _native.folder_of(task.frequency)) for task in tasks if task.scans]
    are_apart = len({name for _, name in named}) == len(named)
    for task, name in named:
        task.folder = pathlib.Path(top, "" if are_apart else f"beam-{task.beam}", name)


def _sum_up(out: Path, tasks: list[_Task], paths: list[str]) -> None:
    done: dict[pathlib.Path, list[pathlib.Path]] = {}
    for task in tasks:
        if task.folder:
            done.setdefault(task.folder.parent, []).extend([task.folder] * bool(task.outcome))
    for top, folders in done.items():
        if folders:
            _native.save_sweep(top, folders, paths)
        else:
            _native.save(top, [("sweep.csv", None), ("report.html", None)], paths)
    failures = "".join(f"{_doubt(task)}\n" for task in tasks if not task.outcome)
    _native.save(out, [("failures.txt", failures.encode() or None)], paths)


def _doubt(task: _Task) -> str | None:
    if task.outcome is None or task.outcome.trust == "ok":
        return None
    why = task.outcome.error if isinstance(task.outcome, Failure) else task.outcome.warnings[0]
    return f"Beam {task.beam}, {task.frequency:g} Hz: {task.outcome.trust}: {why}"


@translated
def _job(scans: list[Scan], flags: list[str]) -> tuple[_native.Job, list[str]]:
    return _native.Job.of(natives(scans), flags)


@translated
def _solve(scans: list[Scan], flags: list[str]) -> Result:
    result = solved(_job(scans, flags)[0], scans)
    # Made here, the files cost the client nothing.
    result._contents()
    return result


@contextmanager
def _cluster(client: Client | None) -> Iterator[Client]:
    try:
        import distributed
    except ImportError:
        raise ImportError("sweep needs Dask: pip install 'huygens-antenna[dask]'") from None
    if client is not None:
        yield client
        return
    # A solve releases the GIL, so threads will do, and a script needs no guard against being rerun.
    private = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = distributed.LocalCluster(
        n_workers=1, processes=False, memory_limit=0, scheduler_kwargs=private
    )
    with local, distributed.Client(local, set_as_default=False) as own:
        yield own


def _run(client: Client, tasks: list[_Task], flags: list[str], paths: list[str]) -> None:
    from distributed import as_completed

    # The scans are part of the task, so the scheduler can hand them to another worker.
    running = {client.submit(_solve, task.scans, flags, pure=False): task for task in tasks}
    try:
        for future in as_completed(list(running), loop=client.loop):
            task = running.pop(future)
            try:
                task.outcome = result = future.result()
                result._inputs = paths
                if task.folder:
                    result.save(task.folder)
                    task.outcome = saved_in(task.folder)
            except Exception as error:
                task.fail(error)
            future.release()
    finally:
        client.cancel(list(running))


@translated
def sweep(
    scans: Scans | Iterable[Scans],
    *,
    client: Client | None = None,
    out: Path | None = None,
    **options: Unpack[Solving],
) -> list[Result | Failure]:
    """Reconstructs each frequency as `reconstruct` would, on a Dask `client` or on this machine.

    Scans at one frequency are solved together. For several beams, pass a list of scans for each.
    The outcomes go by beam and then by frequency; one that fails is a `Failure`, and warns.
    With `out`, each is saved in a folder there as it comes and is read from it when needed.
    Those that are there already are skipped, and the sweep gets its table and page.
    """
    flags, (tasks, paths) = flags_of(options), _tasks(scans)
    paths += files_among(options.values())
    if out is not None:
        _give_folders(out, tasks)
    said: dict[str, None] = {}
    for task in (task for task in tasks if task.scans):
        try:
            job, notes = _job(task.scans, flags)
            said |= dict.fromkeys(notes)
            if task.folder and job.is_done_in(task.folder):
                task.outcome = saved_in(task.folder)
        except REFUSALS as error:
            task.fail(error)
    errors = [task.outcome.error for task in tasks if isinstance(task.outcome, Failure)]
    if len(errors) == len(tasks):
        # No job can even be set up, so it is an argument that is wrong.
        raise errors[0]
    warn(said)
    if waiting := [task for task in tasks if task.outcome is None]:
        with _cluster(client) as cluster:
            _run(cluster, waiting, flags, paths)
    if out is not None:
        _sum_up(out, tasks, paths)
    warn(doubt for task in tasks if (doubt := _doubt(task)))
    return [task.outcome for task in tasks if task.outcome is not None]
