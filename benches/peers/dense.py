"""A small scattered scan, against SciPy's solvers on a stored matrix."""

import numpy as np
import scipy.linalg
import scipy.sparse.linalg
from harness import Array, Worker, error, gaussian, race, timed
from recovery import grid, slots

STEPS = 60


def compare() -> None:
    sources = grid(32, 0.4, 0.0)
    targets = grid(56, 0.45, 3.0) + 0.1 * gaussian(0, 56 * 56, 3).real
    field = slots(grid(12, 0.7, -0.1), targets) @ gaussian(1, 144)
    worker = Worker(
        2,
        sources=np.hstack([sources, np.tile([0, 1, 0, 1], (len(sources), 1))]),
        samples=np.hstack([targets, np.tile([1, 0, 0], (len(targets), 1))]),
        input=field,
    )

    def iterated() -> Array:
        matrix = slots(sources, targets)
        operator = scipy.sparse.linalg.LinearOperator(
            matrix.shape, lambda x: matrix @ x, lambda y: (y.conj() @ matrix).conj(), dtype=complex
        )
        return np.asarray(
            scipy.sparse.linalg.lsqr(operator, field, atol=0, btol=0, iter_lim=STEPS)[0]
        )

    timers = {
        "huygens": lambda: worker.ask("plan auto 1e-4") + worker.ask(f"lsqr {STEPS}"),
        "scipy lsqr": timed(iterated),
        "scipy lstsq": timed(lambda: scipy.linalg.lstsq(slots(sources, targets), field, 1e-4)),
    }
    race(f"Scattered scan, 3,136 x 1,024, {STEPS} steps", timers, 5)
    misfits = [error(slots(sources, targets) @ x, field) for x in (worker.result(), iterated())]
    print(
        f"  misfits {misfits[0]:.1e} and {misfits[1]:.1e}, peak memory {worker.peak_mib():.0f} MiB"
    )
