"""The fast operator against the direct sum: E of J and M, from one sphere to another."""

import numpy as np
from harness import ETA, cartesian, error, gaussian, planned, race, sphere


def compare(count: int = 100_000, every: int = 25) -> None:
    """The direct sum takes the same time for each target, so a part of them tells it."""
    radius = np.sqrt(count / (4 * np.pi)) / 2.4
    sources, j, m = sphere(count, radius), gaussian(0, count, 3), ETA * gaussian(1, count, 3)
    for place, outer in [("2 wavelengths out", radius + 2), ("at 1.5 radii", 1.5 * radius)]:
        targets = sphere(count, outer)
        fast = planned(2, "multilevel 1e-4", **cartesian(sources, targets, j, m))
        slow = planned(2, "direct 1e-12", **cartesian(sources, targets[::every], j, m))
        timers = {
            "huygens": fast.timer("apply"),
            "our direct sum": slow.timer("apply", scale=every),
        }
        race(f"Multilevel, {count:,} points, 1e-4, samples {place}", timers, 9)
        found = error(fast.result().reshape(-1, 3)[::every], slow.result())
        print(f"  error {found:.1e}, peak memory {fast.peak_mib():.0f} MiB")
