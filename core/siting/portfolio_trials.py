"""Whether choosing the steadiest sites pays: choices made without the end of the record, and tested on it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numpy as np

from ..progress import Progress
from .site_pool import SitePool
from .steadiest import steadiest_sites
from .steadiness import Steadiness, steadiness
from .stored_series import StoredSeries

#: Enough for their 10th and 90th percentiles.
_RANDOM_CHOICES = 100
#: Output is low under this share of full output.
_LOW_SHARE = 0.1
#: Values that stay within this are taken for capacity factors. Measured ones can pass 1 slightly.
_HIGHEST_CAPACITY_FACTOR = 1.05


class Strategy(Enum):
    """A way to choose sites. Its value is its name in the report."""

    STEADIEST = "steadiest"
    BEST_MEAN = "best mean"
    RANDOM = "random"


@dataclass(frozen=True)
class Trial:
    """One choice of sites, with the existing ones, in the held-out period."""

    #: By step, in equal shares.
    output: np.ndarray
    steadiness: Steadiness


@dataclass(frozen=True)
class Trials:
    #: A strategy that finds no sites within the limits is absent.
    by_strategy: dict[Strategy, list[Trial]]
    #: Output under this counts as low.
    low_output: float


@dataclass(frozen=True)
class _Choice:
    strategy: Strategy
    sites: list[int]


def run_trials(pool: SitePool, series: StoredSeries, count: int, seed: int, progress: Progress) -> Trials | None:
    """Choose ``count`` sites on the early period by each strategy, and measure their output after it."""
    steadiest = steadiest_sites(pool, series, series.early, count, progress)
    if not steadiest:
        progress.warn("Without the held-out period too few candidates qualify, so the report has no trials.")
        return None
    choices = [_Choice(Strategy.STEADIEST, steadiest), *_rival_choices(pool, series, count, seed)]
    outputs = series.equal_share_outputs([pool.existing + choice.sites for choice in choices])

    held_out = slice(series.early.steps, None)
    times = series.times[held_out]
    low_output = _LOW_SHARE * _full_output(series)
    by_strategy: dict[Strategy, list[Trial]] = {}
    for choice, output in zip(choices, outputs[:, held_out]):
        trial = Trial(output, steadiness(output, times, low_output))
        by_strategy.setdefault(choice.strategy, []).append(trial)
    return Trials(by_strategy, low_output)


def _rival_choices(pool: SitePool, series: StoredSeries, count: int, seed: int) -> list[_Choice]:
    """The sites with the highest means, and many random choices, all within the same limits as the steadiest."""
    moments = series.early.moments
    allowed = pool.qualifying(moments)
    highest_mean_first = np.argsort(-np.nan_to_num(moments.mean))
    choices = [_Choice(Strategy.BEST_MEAN, _first_that_fit(pool, highest_mean_first, count, allowed))]
    rng = np.random.default_rng(int(seed))
    for _ in range(_RANDOM_CHOICES):
        shuffled = rng.permutation(pool.cells.size)
        choices.append(_Choice(Strategy.RANDOM, _first_that_fit(pool, shuffled, count, allowed)))
    return [choice for choice in choices if len(choice.sites) == count]


def _first_that_fit(pool: SitePool, order: np.ndarray, count: int, allowed: np.ndarray) -> list[int]:
    """Up to ``count`` sites, each the first in this order that is still free."""
    chosen: list[int] = []
    while len(chosen) < count:
        is_free = pool.free_beside(chosen, allowed)
        free_in_order = order[is_free[order]]
        if not free_in_order.size:
            break
        chosen.append(int(free_in_order[0]))
    return chosen


def _full_output(series: StoredSeries) -> float:
    """1 for capacity factors, and for anything else the highest value in the record."""
    highest = float(np.fmax.reduce(series.whole.moments.high))
    return 1.0 if highest <= _HIGHEST_CAPACITY_FACTOR else highest
