"""Wind and solar scaled to a load, and how well they meet it (Wang and Kimbrough, section 4.3).

There is no storage of energy.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.named_series import Series
from ..series.times import DAY, Times
from .bootstrap import BootstrapSettings, resample
from .calendar_means import month_indices
from .supply_roles import SupplyAndLoad
from .supply_weights import Weights, best_weights

WHOLE_RECORD = "all"
#: The parts of the record that are scored, each with its months, from 0 for January.
SEASONS = {
    WHOLE_RECORD: tuple(range(12)),
    "DJF": (11, 0, 1),
    "MAM": (2, 3, 4),
    "JJA": (5, 6, 7),
    "SON": (8, 9, 10),
}
#: In a shorter record, a pool would hold over half of all steps, whether they are alike or not.
_MOST_STEPS_WITHOUT_REPLICATES = 2 * BootstrapSettings.pool


@dataclass(frozen=True)
class SupplyMixSettings:
    """Each field is the parameter of chd:supplymix with the same name."""

    #: The most that may be curtailed, in percent of the wind and solar output.
    cap: float = 10.0
    #: A day is short if its supply is under this percentage of its load.
    short: float = 90.0
    #: The weights are multiples of this; see ``best_weights``.
    weight_step: float | None = None
    #: Bootstrap replicates; 0 for none.
    count: int = 100
    seed: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.cap < 100:
            raise ChdError(f"Set `CAP` to a percentage from 0 to below 100, not {self.cap}.")


@dataclass(frozen=True)
class Flows:
    """Power at each step [step], in the load's units. Wind and solar are after weighting and before curtailment."""

    times: Times
    load: np.ndarray
    wind: np.ndarray
    solar: np.ndarray
    baseload: np.ndarray
    met: np.ndarray
    curtailed: np.ndarray

    def as_series(self) -> Series:
        columns = {
            "load": self.load,
            "wind": self.wind,
            "solar": self.solar,
            "baseload": self.baseload,
            "met": self.met,
            "curtailed": self.curtailed,
        }
        return Series(self.times, list(columns), np.column_stack(list(columns.values())))


@dataclass(frozen=True)
class Scores:
    """How well the supply meets the load in a season. All are NaN for a season without data."""

    #: sum(met) / sum(load)
    share_met: float
    #: sum(curtailed) / sum(wind + solar)
    share_curtailed: float
    #: The UTC days with sum(wind + solar + baseload) < short / 100 × sum(load). A day that has under half of
    #: its steps never counts.
    days_short: float


@dataclass(frozen=True)
class SupplyMix:
    """The best weights, and what they achieve."""

    weights: Weights
    flows: Flows
    #: By season, for the record itself.
    scores: dict[str, Scores]
    #: The same for each bootstrap replicate, with the record's weights.
    replicate_scores: list[dict[str, Scores]]


def supply_mix(joined: SupplyAndLoad, settings: SupplyMixSettings, progress: Progress) -> SupplyMix:
    """Find the best weights, and score them on the record and on its replicates."""
    joined.times.require_known("The supply mix")
    weights = best_weights(joined, settings.cap, settings.weight_step, progress)
    flows = _balance(joined, weights)
    scorer = _SeasonScorer(joined.times, settings.short)
    replicate_scores = _score_replicates(joined, weights, scorer, settings, progress.part(0.3, 1.0))
    return SupplyMix(weights=weights, flows=flows, scores=scorer.scores(flows), replicate_scores=replicate_scores)


def _balance(joined: SupplyAndLoad, weights: Weights) -> Flows:
    """Set the supply against the load, step by step:

    surplus   = weighted wind + weighted solar + baseload - load
    met       = load + min(surplus, 0)
    curtailed = surplus, held between 0 and the wind and solar output, since baseload is never curtailed
    """
    wind = joined.wind * weights.wind
    solar = joined.solar * weights.solar
    surplus = wind + solar + joined.baseload - joined.load
    return Flows(
        times=joined.times,
        load=joined.load,
        wind=wind,
        solar=solar,
        baseload=joined.baseload,
        met=joined.load + np.minimum(surplus, 0.0),
        curtailed=np.clip(surplus, 0.0, wind + solar),
    )


class _SeasonScorer:
    """Gives the ``Scores`` of flows at these times. It works out their days and seasons once, for all replicates."""

    def __init__(self, times: Times, short_percent: float) -> None:
        _, first_steps, day_of_step, steps_in_day = np.unique(
            times.seconds // DAY, return_index=True, return_inverse=True, return_counts=True
        )
        month_of_day = month_indices(times)[first_steps]
        self._day_of_step = day_of_step
        #: [season, day]
        self._is_in_season = np.array([np.isin(month_of_day, months) for months in SEASONS.values()])
        # A few night hours at either end of a record are no day, and must not count as a short one.
        self._has_enough_steps = steps_in_day >= steps_in_day.max() / 2
        self._short_share = short_percent / 100

    def scores(self, flows: Flows) -> dict[str, Scores]:
        load = self._daily_sums(flows.load)
        met = self._daily_sums(flows.met)
        curtailed = self._daily_sums(flows.curtailed)
        output = self._daily_sums(flows.wind) + self._daily_sums(flows.solar)
        supply = output + self._daily_sums(flows.baseload)
        is_short = self._has_enough_steps & (supply < self._short_share * load)

        season_load = self._season_sums(load)
        with np.errstate(invalid="ignore"):
            share_met = self._season_sums(met) / season_load
            share_curtailed = self._season_sums(curtailed) / self._season_sums(output)
        days_short = np.where(season_load > 0, self._season_sums(is_short.astype(float)), np.nan)
        return {
            season: Scores(share_met=share_met[row], share_curtailed=share_curtailed[row], days_short=days_short[row])
            for row, season in enumerate(SEASONS)
        }

    def _daily_sums(self, by_step: np.ndarray) -> np.ndarray:
        return np.bincount(self._day_of_step, weights=by_step)

    def _season_sums(self, by_day: np.ndarray) -> np.ndarray:
        """[season]: the product with the mask adds up each season's days."""
        return self._is_in_season @ by_day


def _score_replicates(
    joined: SupplyAndLoad, weights: Weights, scorer: _SeasonScorer, settings: SupplyMixSettings, progress: Progress
) -> list[dict[str, Scores]]:
    """The scores of symmetric block replicates. As in the paper, wind and solar are resampled apart; the load stays."""
    count = int(settings.count)
    if count == 0:
        return []
    if joined.times.breaks().size or len(joined.times) <= _MOST_STEPS_WITHOUT_REPLICATES:
        progress.warn(
            "There is no spread over replicates, since a bootstrap needs an unbroken record of over "
            f"{_MOST_STEPS_WITHOUT_REPLICATES} steps."
        )
        return []
    wind_and_solar = np.column_stack([joined.wind, joined.solar])
    drawn = resample(wind_and_solar, BootstrapSettings(count=count, seed=settings.seed), progress.part(0.0, 0.6))
    scoring = progress.part(0.6, 1.0)
    scores = []
    for replicate in range(count):
        wind, solar = drawn[:, :, replicate].T
        scores.append(scorer.scores(_balance(replace(joined, wind=wind, solar=solar), weights)))
        scoring.update((replicate + 1) / count)
    return scores
