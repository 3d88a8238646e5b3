"""Recognising monthly means by hour of the day, which are stamped as one day of each month."""

from __future__ import annotations

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..series.times import DAY, Times
from .covered_periods import Periods
from .sun_fit import SunFit, is_better


def fit_for_the_days(source: Source, candidates: list[Periods], fit: SunFit, progress: Progress) -> SunFit:
    """A fit to the sun of whole months, if the times allow that and the sun of the stamps' own days fits no better."""
    if not _has_one_day_a_month(source.times):
        return fit
    _, _, day_of_month = source.times.dates()
    monthly_fit = fit.over_months(day_of_month)
    daily_misfit = min(map(fit.misfit, candidates), key=np.sum)
    monthly_misfit = min(map(monthly_fit.misfit, candidates), key=np.sum)
    if is_better(daily_misfit, monthly_misfit):
        return fit
    if not is_better(monthly_misfit, daily_misfit):
        progress.warn(
            f"{source.variable} has one day in each month, and is taken to hold monthly means by hour of the day; "
            "if they are single days, give `INPUT` a second day of any month."
        )
    return monthly_fit


def _has_one_day_a_month(times: Times) -> bool:
    if not 0 < times.step_seconds < DAY:
        return False
    year, month, _ = times.dates()
    first_steps = np.flatnonzero(np.append(True, (np.diff(year) != 0) | (np.diff(month) != 0)))
    last_steps = np.append(first_steps[1:], len(times)) - 1
    spans = times.seconds[last_steps] - times.seconds[first_steps]
    # A short record that crosses the end of a month also has little of each.
    are_apart = np.diff(times.seconds[first_steps]) > 2 * DAY
    return bool(first_steps.size > 1 and (spans <= DAY).all() and are_apart.all())
