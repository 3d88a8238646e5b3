"""The bootstrap's speed beside a plain loop, and how it grows with the record's length."""

from __future__ import annotations

import numpy as np

from chd_toolbox.core import Progress
from chd_toolbox.core.scenarios.bootstrap import BootstrapSettings, resample
from chd_toolbox.core.scenarios.simulation import SimulationSettings, simulate

from .measure import Bench, seconds, verdict

_YEAR_HOURS = 8760
_SETTINGS = BootstrapSettings(count=1000)
#: The best of a few runs is the least disturbed by other work on the machine.
_RUNS = 3
#: The plain loops are too slow for all the replicates, so they make this many and their time is scaled up.
_REPLICATES_WITH_SEARCH = 1
_REPLICATES_WITHOUT_SEARCH = 10
#: The targets: our time as a share of the plain loop's, and how much longer ten times the record may take.
_MOST_SHARE_OF_LOOP = 0.05
_MOST_GROWTH = 15


def bootstrap(bench: Bench) -> None:
    wind = SimulationSettings(count=1, shape=2.0, scale=8.0, decay=0.06, steps=10 * _YEAR_HOURS)
    decade = simulate(None, wind, Progress()).values.astype(float)
    year = decade[:_YEAR_HOURS]
    year_seconds = _our_seconds(year)
    decade_seconds = _our_seconds(decade)
    searching_seconds = _searching_loop_seconds(year[:, 0])
    drawing_seconds = _drawing_loop_seconds(year[:, 0])
    share_of_loop = year_seconds / searching_seconds
    growth = decade_seconds / year_seconds
    speed_verdict = verdict(share_of_loop <= _MOST_SHARE_OF_LOOP, f"{_MOST_SHARE_OF_LOOP:.0%} of the plain loop")
    growth_verdict = verdict(growth <= _MOST_GROWTH, str(_MOST_GROWTH))

    bench.show(
        "1,000 replicates of 8,760 hours: plain loop", searching_seconds, f"extrapolated from {_REPLICATES_WITH_SEARCH}"
    )
    bench.show("The same loop, given the pools", drawing_seconds, f"extrapolated from {_REPLICATES_WITHOUT_SEARCH}")
    bench.show(
        "1,000 replicates of 8,760 hours",
        year_seconds,
        f"{share_of_loop:.3%} and {year_seconds / drawing_seconds:.1%} of those; {speed_verdict}",
    )
    bench.show(
        "1,000 replicates of 87,600 hours",
        decade_seconds,
        f"{growth:.1f} times as long; {growth_verdict}",
    )


def _our_seconds(values: np.ndarray) -> float:
    return min(seconds(lambda: resample(values, _SETTINGS, Progress())) for _ in range(_RUNS))


def _searching_loop_seconds(values: np.ndarray) -> float:
    """For a loop that follows the paper's description: search each step's pool, and draw from it."""
    rng = np.random.default_rng(0)
    reach = _SETTINGS.window // 2
    windows = np.column_stack([np.roll(values, -offset) for offset in range(-reach, reach + 1)])

    def draw_for(window: np.ndarray) -> float:
        squared_distances = ((windows - window) ** 2).sum(axis=1)
        pool = np.argpartition(squared_distances, _SETTINGS.pool)[: _SETTINGS.pool]
        return values[rng.choice(pool)]

    def replicates() -> list[list[float]]:
        return [[draw_for(window) for window in windows] for _ in range(_REPLICATES_WITH_SEARCH)]

    return seconds(replicates) * _SETTINGS.count / _REPLICATES_WITH_SEARCH


def _drawing_loop_seconds(values: np.ndarray) -> float:
    """For a loop that is given the pools, and only draws. Which steps they hold does not change its time."""
    rng = np.random.default_rng(0)
    pool_size = _SETTINGS.pool
    pools = [list(range(pool_size))] * len(values)

    def replicates() -> list[list[float]]:
        return [[values[pool[rng.integers(pool_size)]] for pool in pools] for _ in range(_REPLICATES_WITHOUT_SEARCH)]

    return seconds(replicates) * _SETTINGS.count / _REPLICATES_WITHOUT_SEARCH
