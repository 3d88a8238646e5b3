"""Turning running totals and running means of sunlight into each step's own amount, whatever CONVERT is.

With S the total since a start s, and M the mean since then, at a time t and at the step before it, p::

    amount = S(t) - S(p)
    mean   = (M(t) (t - s) - M(p) (p - s)) / (t - p)

The first step after a start keeps its value. An amount is missing where the step before is, since it would cover more
than one step, and where a start within the step cut off some of its sunlight. The starts come from the input's time
bounds if the values bear those out. Otherwise the values alone decide (see ``total_signs``), which they can do for
totals but not for means.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..series.slabs import Slab
from ..series.source import Source
from ..series.stated_periods import StatedPeriods
from ..series.times import DAY, HOUR, Times, duration_text
from ..series.units import is_irradiance
from ..space.stations import Stations
from ..space.window import Window
from ..wording import counted, listing
from .covered_periods import Periods, between
from .derived import Derived
from .mixed_totals import of_one_kind
from .quantities import quantities_of
from .total_search import TotalSearch, follows_a_step
from .total_signs import ROUNDING_SHARE, Restarts
from .value_sample import ValueSample, runs_of_days

#: Totals that bounds declare may fall by this share of what they rise, through rounding. Sunlight falls as it rises.
_MOST_FALL_SHARE = 0.15
#: Forecasts start at multiples of this time, in UTC.
_FORECAST_SECONDS = 6 * HOUR
#: A record shorter than this may not show that its totals start again each day.
_LEAST_SECONDS_FOR_RESTARTS = 3 * DAY
#: Where gaps cost more than this share of the steps, the log's line becomes a warning.
_MANY_LOST_SHARE = 0.1


@dataclass(frozen=True)
class _Plan:
    """How each step's amount follows from the values. The arrays are [step]."""

    #: The value is the step's own amount already.
    is_first: np.ndarray
    #: The value continues that of the step before. A step that is neither has no amount.
    continues: np.ndarray
    #: For running means, the seconds that each covers. None for totals.
    mean_seconds: np.ndarray | None
    #: For totals that were recognised by their values, and may also start again at other times.
    restarts: Restarts | None
    #: What the amounts cover.
    bounds: np.ndarray
    #: For the log: what the values are, and how that is known.
    finding: str
    #: The part of each first step that lies before the start, if the steps skip the starts.
    cut_off: Periods | None = None
    #: The totals may start again here without falling, though the record is too short to show it.
    may_restart: np.ndarray | None = None


def without_running_totals(source: Source, progress: Progress) -> Source:
    """The source itself, or its differences if it holds sunlight that adds up from step to step."""
    quantities = quantities_of(source)
    is_table = isinstance(source.places, Stations)
    if source.steps < 2 or not source.times.is_known:
        return source
    if not (is_table or quantities[0].may_be_sunlight) or all(quantity.has_speed_units for quantity in quantities):
        return source
    sample = runs_of_days(source, progress)

    if all(quantity.may_be_sunlight for quantity in quantities):
        plan = _plan_from_bounds(source, sample, progress)
        if plan:
            return _differenced(source, plan, None, source.variable, progress)

    search = TotalSearch(source, sample, progress)
    found = search.in_table(quantities) if is_table else search.in_grid(quantities[0])
    source = of_one_kind(source, found)
    if not found:
        return source
    names = source.variable
    if found.is_total is not None:
        names = listing(quantity.label for quantity, is_total in zip(quantities, found.is_total) if is_total)
    return _differenced(source, _plan_from_values(source.times, found.restarts), found.is_total, names, progress)


def _plan_from_values(times: Times, restarts: Restarts) -> _Plan:
    is_restart = restarts.is_first(times.seconds)
    if restarts.cycle_seconds:
        rhythm = f"start again every {duration_text(restarts.cycle_seconds).removeprefix('1 ')}"
    else:
        rhythm = "have no regular restart"
    return _Plan(
        is_first=is_restart & restarts.is_from_zero,
        continues=follows_a_step(times) & ~is_restart,
        mean_seconds=None,
        restarts=restarts,
        bounds=np.column_stack([times.seconds - times.step_seconds, times.seconds]),
        finding=f"running totals that {rhythm}, to judge by the values",
        cut_off=_cut_off(times, is_restart),
        may_restart=_unseen_restarts(times, restarts),
    )


def _cut_off(times: Times, is_restart: np.ndarray) -> Periods | None:
    """From the beginning of each first step to the start within it: midnight UTC, or else a forecast's usual hour."""
    if times.step_seconds <= HOUR:
        return None
    beginnings = times.seconds - times.step_seconds
    to_midnight = -beginnings % DAY
    lost_seconds = np.where(to_midnight < times.step_seconds, to_midnight, -beginnings % _FORECAST_SECONDS)
    lost_seconds[~is_restart | (lost_seconds >= times.step_seconds)] = 0
    if not lost_seconds.any():
        return None
    return between(times, beginnings, beginnings + lost_seconds, "the time before a restart")


def _unseen_restarts(times: Times, restarts: Restarts) -> np.ndarray | None:
    """The first steps after midnight UTC, in a short record that shows no regular restart."""
    if restarts.cycle_seconds or times.seconds[-1] - times.seconds[0] >= _LEAST_SECONDS_FOR_RESTARTS:
        return None
    return np.asarray((times.seconds - 1) % DAY < times.step_seconds)


def _plan_from_bounds(source: Source, sample: ValueSample, progress: Progress) -> _Plan | None:
    """None unless the stated periods of neighbouring steps share their start, and the values agree."""
    stated = source.stated_periods
    if stated.bounds is None or stated.statistic in ("maximum", "minimum"):
        return None
    starts, ends = stated.bounds.T
    continues = np.append(False, (starts[1:] == starts[:-1]) & (ends[1:] > ends[:-1]))
    if not continues.any():
        return None
    are_means = is_irradiance(source.units) and stated.statistic != "sum"
    mean_seconds = (ends - starts).astype(float) if are_means else None
    kind = "running means" if are_means else "running totals"
    if not _adds_up(sample, continues, mean_seconds):
        progress.info(f"{source.variable} holds {kind} according to {stated.told_by}, but its values do not add up so.")
        return None

    own_starts = np.where(continues, np.roll(ends, 1), starts)
    # A mean may cover any time, but amounts compare only if they cover the same.
    is_usable = ends > own_starts if are_means else ends - own_starts == source.times.step_seconds
    return _Plan(
        is_first=~continues & is_usable,
        continues=continues & is_usable,
        mean_seconds=mean_seconds,
        restarts=None,
        bounds=np.column_stack([np.where(is_usable, own_starts, ends - source.times.step_seconds), ends]),
        finding=f"{kind}, according to {stated.told_by}",
    )


def _adds_up(sample: ValueSample, continues: np.ndarray, mean_seconds: np.ndarray | None) -> bool:
    """Whether the totals hardly fall where they should continue. Bounds often outlive a user's own differencing."""
    totals = sample.values if mean_seconds is None else sample.values * mean_seconds[sample.steps, None]
    is_pair = continues[sample.steps[1:]] & (np.diff(sample.steps) == 1)
    change = np.diff(totals, axis=0)[is_pair]
    return bool(-change[change < 0].sum() <= _MOST_FALL_SHARE * change[change > 0].sum())


def _differenced(source: Source, plan: _Plan, is_total: np.ndarray | None, names: str, progress: Progress) -> Source:
    progress.info(f"{names}: {plan.finding}. Each step's own amount is taken, as the change since the step before.")
    if plan.cut_off:
        progress.warn(
            f"The times of {names} skip the hour at which its totals start again, so that step is missing wherever "
            "the sun was up before that hour; to keep it, give `INPUT` that hour too, which is 00:00 UTC in ERA5-Land."
        )
    lost_count = int((~plan.is_first & ~plan.continues)[1:].sum())
    if lost_count:
        report = progress.warn if lost_count > _MANY_LOST_SHARE * source.steps else progress.info
        report(f"That leaves {counted(lost_count, 'step')} of {names} unknown, for want of the step before.")
    return _Differenced(source, plan, is_total)


class _Differenced(Derived):
    """Each step's own amount. ``is_total`` says which cells hold totals; None stands for all."""

    def __init__(self, inner: Source, plan: _Plan, is_total: np.ndarray | None) -> None:
        super().__init__(inner)
        self._plan = plan
        self._is_total = is_total
        statistic = "mean" if is_irradiance(inner.units) else "sum"
        self.differenced_periods = StatedPeriods(statistic, plan.bounds, "the steps of its running totals")

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        steps_before = steps[self._plan.continues[steps]] - 1
        last_values = None
        for slab in self.inner.slabs(window, np.union1d(steps, steps_before), progress):
            first_earlier = np.full_like(slab.values[:1], np.nan) if last_values is None else last_values
            earlier = np.concatenate([first_earlier, slab.values[:-1]])
            last_values = slab.values[-1:].copy()
            amounts = self._amounts(slab, earlier)
            self._drop_partial(amounts, slab.steps, window, progress)
            if self._is_total is not None:
                amounts = np.where(self._is_total[window.cells()], amounts, slab.values)
            is_wanted = np.isin(slab.steps, steps)
            if is_wanted.all():
                yield Slab(slab.steps, amounts)
            elif is_wanted.any():
                yield Slab(slab.steps[is_wanted], amounts[is_wanted])

    def _drop_partial(self, amounts: np.ndarray, steps: np.ndarray, window: Window, progress: Progress) -> None:
        """An amount is missing if the sun may have been up in the part of its step that a restart cut off."""
        cut_off = self._plan.cut_off
        if not cut_off:
            return
        rows = np.flatnonzero(cut_off.lengths[steps])
        lat, lon = self.places.centres(window.cells())
        was_dark = cut_off.mean_above_atmosphere(steps[rows], lat, lon, progress) == 0
        amounts[rows] = np.where(was_dark, amounts[rows], np.nan)

    def _amounts(self, slab: Slab, earlier: np.ndarray) -> np.ndarray:
        """[step, cell]. ``earlier`` holds the values of the step before, wherever the plan continues from it."""
        plan = self._plan
        amounts = slab.values - earlier
        if plan.mean_seconds is not None:
            # The formula above, as M(p) + (M(t) - M(p)) (t - s) / (t - p).
            starts, ends = plan.bounds[slab.steps].T
            amounts *= (plan.mean_seconds[slab.steps] / (ends - starts))[:, None]
            amounts += earlier
        amounts[~plan.continues[slab.steps]] = np.nan
        if plan.restarts and plan.may_restart is not None:
            is_unclear = _may_be_amount_or_total(slab.values, earlier, plan.restarts)
            amounts[is_unclear & plan.may_restart[slab.steps, None]] = np.nan
        if plan.restarts:
            _mend_other_restarts(amounts, slab.values, earlier, plan.restarts)
        is_first = plan.is_first[slab.steps]
        amounts[is_first] = slab.values[is_first]
        # Packing leaves a level total a little uneven, and no sunlight is negative.
        return np.maximum(amounts, 0, out=amounts)


def _may_be_amount_or_total(totals: np.ndarray, earlier: np.ndarray, restarts: Restarts) -> np.ndarray:
    """Where a total has not fallen from one above zero, and yet is small enough to have started again."""
    has_not_fallen = totals >= earlier - restarts.noise
    return np.asarray(has_not_fallen & (earlier > restarts.noise) & (totals <= restarts.largest_amount))


def _mend_other_restarts(amounts: np.ndarray, totals: np.ndarray, earlier: np.ndarray, restarts: Restarts) -> None:
    """A total that falls has started again. It is then the amount itself, unless it is too large for one step."""
    has_fallen = amounts < -restarts.noise
    if not has_fallen.any():
        return
    has_fallen &= amounts < -ROUNDING_SHARE * earlier
    new_totals = totals[has_fallen]
    amounts[has_fallen] = np.where(new_totals <= restarts.largest_amount, new_totals, np.nan)
