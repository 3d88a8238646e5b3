"""The bootstrap beside a plain loop."""

from __future__ import annotations

import numpy as np

from chd_toolbox.core import Progress
from chd_toolbox.core.scenarios.bootstrap import Resampling, resample
from chd_toolbox.core.scenarios.simulation import Simulating, simulate

from .measure import Bench, seconds


def _plain(values: np.ndarray, rng: np.random.Generator) -> list[float]:
    """One replicate, as the paper describes it: search each step's pool, and draw from it."""
    windows = np.column_stack([np.roll(values, -offset) for offset in range(-2, 3)])
    return [values[rng.choice(np.argpartition(((windows - own) ** 2).sum(axis=1), 20)[:20])] for own in windows]


def bootstrap(bench: Bench) -> None:
    years, rng = (
        simulate(None, Simulating(1, 2.0, 8.0, 0.06, 87_600), Progress()).values.astype(float),
        np.random.default_rng(0),
    )
    one, ten = (
        min(seconds(lambda v=v: resample(v, Resampling(count=1000), Progress())) for _ in range(3))
        for v in (years[:8760], years)
    )
    searching = 1000 * seconds(lambda: _plain(years[:8760, 0], rng))
    found = [list(range(20))] * 8760
    drawing = 100 * seconds(lambda: [[years[pool[rng.integers(20)], 0] for pool in found] for _ in range(10)])
    bench.show("1,000 replicates of 8,760 hours: plain loop", searching, "extrapolated from 1")
    bench.show("The same loop, given the pools", drawing, "extrapolated from 10")
    bench.show(
        "1,000 replicates of 8,760 hours", one, f"{one / searching:.3%} and {one / drawing:.1%} of those (target 5%)"
    )
    bench.show("1,000 replicates of 87,600 hours", ten, f"{ten / one:.1f} times as long (limit 15)")
