"""Phase recovery: the recipe of `Recovery`, written with NumPy and SciPy."""

import numpy as np
import scipy.linalg
from harness import Array, K, Worker, error, gaussian, on, race, timed
from threadpoolctl import threadpool_limits


def search(basis: Array, readings: Array, starts: Array, betas: Array) -> Array:
    """RAAR on all starts at once, in single precision as ours is."""
    basis, point = basis.astype(np.complex64), starts.astype(np.complex64)
    adjoint, sizes = basis.conj().T.copy(), readings.astype(np.float32)[:, None]
    for beta in map(float, betas):
        imposed = point * (sizes / (abs(point) + 1e-20))
        point = (
            beta * (point + basis @ (adjoint @ (2 * imposed - point))) + (1 - 2 * beta) * imposed
        )
    point *= sizes / (abs(point) + 1e-20)
    return np.asarray(adjoint @ point, complex)


def misfit(basis: Array, readings: Array, amounts: Array) -> float:
    return error(abs(basis[:, : len(amounts)] @ amounts), readings)


def penalties(basis: Array, strengths: Array, readings: Array, amounts: Array) -> Array:
    """The prior on each mode, from the noise and the size of the sources."""
    freedom = 2 * min(len(amounts), len(readings) / 3)
    variance = (misfit(basis, readings, amounts) * np.linalg.norm(readings)) ** 2 / (
        len(readings) - freedom
    )
    energy = np.sum(abs(amounts / strengths[: len(amounts)]) ** 2)
    damping = np.clip(np.sqrt(variance * freedom / energy), 1e-5, 0.1)
    return np.asarray((damping / strengths[strengths >= damping / 3]) ** 2)


def resized(amounts: Array, count: int) -> Array:
    return np.concatenate([amounts, np.zeros(count, complex)])[:count]


def descend(basis: Array, readings: Array, prior: Array, amounts: Array, steps: int) -> Array:
    """Conjugate gradients from all columns at once, with our preconditioner and secant."""
    matrix, penalty = basis[:, : len(prior)].astype(np.complex64), prior.astype(np.float32)[:, None]
    adjoint, sizes = matrix.conj().T.copy(), readings.astype(np.float32)[:, None]
    point = np.stack([resized(own, len(prior)) for own in amounts.T], axis=1).astype(np.complex64)

    def excess(field: Array) -> Array:
        return np.asarray(field * (1 - sizes / (abs(field) + 1e-20)))

    def along(a: Array, b: Array) -> Array:
        return np.asarray(np.sum(a.real * b.real + a.imag * b.imag, axis=0))

    field, direction, last = matrix @ point, np.zeros_like(point), np.zeros_like(point)
    stride: Array = np.ones(point.shape[1], np.float32)
    last_square = stride
    for _ in range(steps):
        gradient = adjoint @ excess(field) + penalty * point
        scaled = gradient / (0.5 + penalty)
        square = along(scaled, gradient) + 1e-20
        direction = np.maximum((square - along(scaled, last)) / last_square, 0) * direction - scaled
        last, last_square, image = gradient, square, matrix @ direction
        slope = along(direction, gradient)
        safe = -slope / (along(direction, (1 + penalty) * direction) + 1e-20)
        there = along(excess(field + safe * stride * image), image)
        there += along(penalty * (point + safe * stride * direction), direction)
        stride = np.clip(
            stride / np.maximum((slope - there) * slope / (slope**2 + 1e-30), 0.25), 1, 1e3
        )
        field, point = field + safe * stride * image, point + safe * stride * direction
    return np.asarray(point, complex)


def polish(basis: Array, strengths: Array, readings: Array, ends: Array) -> list[Array]:
    def ranked(amounts: Array) -> list[Array]:
        return sorted(amounts.T, key=lambda own: misfit(basis, readings, own))

    found, is_last = ranked(ends), False
    for descent in range(8):
        before, prior = (
            misfit(basis, readings, found[0]),
            penalties(basis, strengths, readings, found[0]),
        )
        kept = np.stack(found[: 8 if descent else 16], axis=1)
        found = ranked(descend(basis, readings, prior, kept, 400 if is_last else 100))
        if is_last:
            break
        is_last = misfit(basis, readings, found[0]) > 0.8 * before
    return found


def finish(basis: Array, readings: Array, prior: Array, amounts: Array) -> Array:
    """Gauss-Newton steps, and the covariance that the verdict needs."""
    matrix, amounts = basis[:, : len(prior)], resized(amounts, len(prior))
    diagonal, last = np.repeat(prior, 2), np.inf
    for _ in range(40):
        field = matrix @ amounts
        errors = abs(field) - readings
        jacobian = np.ascontiguousarray((field / abs(field))[:, None] * matrix.conj()).view(float)
        factor = scipy.linalg.cho_factor(jacobian.T @ jacobian + np.diag(diagonal + 1e-4))
        cost = errors @ errors + prior @ abs(amounts) ** 2
        if cost > (1 - 1e-5) * last:
            break
        gradient = jacobian.T @ errors + diagonal * amounts.view(float)
        amounts, last = amounts - scipy.linalg.cho_solve(factor, gradient).view(complex), cost
    scipy.linalg.cho_solve(factor, np.eye(len(diagonal)))
    return np.asarray(matrix @ amounts)


def recover(matrix: Array, readings: Array, guesses: Array | None = None) -> Array:
    """The field that fits the readings best, from rounds of 16 starts until three agree.

    With guesses the whole space is searched.
    """
    squares, vectors = np.linalg.eigh(matrix.conj().T @ matrix)
    keep = np.flatnonzero(squares >= 9e-12 * squares[-1])[::-1]
    basis, strengths = (
        matrix @ (vectors[:, keep] / np.sqrt(squares[keep])),
        np.sqrt(squares[keep] / squares[-1]),
    )
    polished: list[Array] = []
    readings = readings / (unit := np.sqrt(np.mean(readings**2)))
    for turn in range(4):
        first, second = (
            basis[:, strengths >= (cutoff if guesses is None else 0)] for cutoff in (0.1, 0.03)
        )
        starts = first @ gaussian(turn, first.shape[1], 16)
        if guesses is not None:
            starts[:, :8] = guesses[:, 8 * turn :][:, :8]
        hot = np.linspace(1, 0.99, min(300 << turn, 900), endpoint=False)
        starts = first @ search(first, readings, starts * readings[:, None] / abs(starts), hot)
        betas = np.concatenate([hot, np.linspace(0.99, 0.85, 100, endpoint=False)])
        polished += polish(basis, strengths, readings, search(second, readings, starts, betas))
        polished.sort(key=lambda amounts: misfit(basis, readings, amounts))
        if misfit(basis, readings, polished[2]) < 1.1 * misfit(basis, readings, polished[0]):
            break
    prior = penalties(basis, strengths, readings, polished[0])
    return np.asarray(unit * finish(basis, readings, prior, polished[0]))


def fitted_error(field: Array, truth: Array) -> float:
    return error(field * np.vdot(field, truth) / np.vdot(field, field), truth)


def grid(side: int, step: float, z: float) -> Array:
    rows, columns = np.divmod(np.arange(side * side), side)
    return np.stack(
        [
            (columns - (side - 1) / 2) * step,
            (rows - (side - 1) / 2) * step,
            np.full(side * side, z),
        ],
        axis=1,
    )


def slots(sources: Array, targets: Array) -> Array:
    """Ex of dipoles My."""
    offset = targets[:, None, :] - sources
    r = np.linalg.norm(offset, axis=2)
    return np.asarray(-offset[..., 2] * (1 + 1j * K * r) * np.exp(-1j * K * r) / (4 * np.pi * r**3))


def race_on(elements: int, side: int, threads: int) -> None:
    antenna, sources = grid(elements, 0.6, 0.0), grid(int(1.5 * elements) + 2, 0.4, 0.0)
    targets = np.vstack([grid(side, 0.48, 2.0), grid(side, 0.48, 6.0)])
    feeds = np.exp(0.8j * antenna[:, 0]) * (1 + 0.15 * gaussian(0, len(antenna)))
    truth = slots(antenna, targets) @ feeds
    readings = abs(truth + 0.002 * np.sqrt(np.mean(abs(truth) ** 2)) * gaussian(1, len(truth)))
    worker = Worker(
        threads,
        sources=np.hstack([sources, np.tile([0, 1, 0, 1], (len(sources), 1))]),
        samples=np.hstack([targets, np.tile([1, 0, 0], (len(targets), 1))]),
        input=readings.astype(complex),
    )
    # On matrices this small, a second thread only slows OpenBLAS down.
    with threadpool_limits(1):
        timers = {
            "huygens": lambda: worker.ask("plan direct 1e-10") + worker.ask("recover 2"),
            "NumPy": timed(lambda: recover(slots(sources, targets), readings)),
        }
        title = f"Phase recovery, {len(targets):,} x {len(sources)}, {on(threads)}"
        race(title, timers, 7)
        errors = [
            fitted_error(field, truth)
            for field in (worker.result(), recover(slots(sources, targets), readings))
        ]
    print(f"  errors {20 * np.log10(errors).round(4)} dB, peak memory {worker.peak_mib():.0f} MiB")


def compare() -> None:
    for threads in (1, 2):
        race_on(8, 31, threads)
