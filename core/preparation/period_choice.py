"""Working out what time each value of sunlight covers.

ACCUMULATION_HOURS decides if it is set. Next comes what the input states, unless the values clearly contradict it.
Otherwise the values decide among the usual periods: at steps under a day by their timing against the sun, and at
longer steps by their size.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.source import Source
from ..series.stated_periods import StatedPeriods
from ..series.times import DAY, HOUR, MINUTE, Times, duration_text
from ..series.units import joules_per_square_metre
from . import covered_periods as covering
from .covered_periods import Periods
from .daily_doubts import averaged_totals_doubt, gives_usual_index, likeliest, rival_doubt
from .monthly_hours import fit_for_the_days
from .sun_fit import SunFit, is_better, is_clearly_better
from .timing_faults import timing_fault
from .value_sample import runs_of_days

#: The clearness index of the clearer times lies between these, even in a dull winter or on a high plateau.
_LEAST_CLEAR_INDEX = 0.3
_MOST_CLEAR_INDEX = 1.0
#: Under this, the units or the period are far more likely to be wrong than the sky to be so dark.
_DOUBTFUL_CLEAR_INDEX = 0.1
#: A spell as short as this may be dull throughout.
_DULL_SPELL_SECONDS = 10 * DAY
#: Periods whose middles are no farther apart than this give nearly the same index, and need not be told apart.
_SAME_TIMING_SECONDS = 10 * MINUTE
#: A doubt between periods whose middles are this near is not worth a warning. A satellite's scan takes about as long.
_HARMLESS_DOUBT_SECONDS = 15 * MINUTE
#: The usual steps of monthly and of yearly values, in any calendar.
_MONTH_DAYS = range(28, 32)
_YEAR_DAYS = range(360, 367)

_BY_THE_SUN = "to judge by its timing against the sun"
_BY_SIZE = "to judge by the size of its values"


@dataclass(frozen=True)
class _Choice:
    periods: Periods
    #: For the log, as "according to its time bounds".
    reason: str
    #: A warning, if the choice may be wrong.
    doubt: str = ""


def periods_of(source: Source, accumulation_hours: float | None, progress: Progress) -> Periods:
    """What each value covers, which is also logged. Sunlight that fits the sun in no way is refused."""
    fit = SunFit(source, runs_of_days(source, progress), progress)
    fit = fit_for_the_days(source, _short_periods(source), fit, progress)
    if accumulation_hours is not None:
        choice = _as_the_user_says(source, accumulation_hours * HOUR, fit)
    elif source.times.step_seconds >= DAY:
        choice = _by_size(source, fit)
        choice = replace(choice, doubt=choice.doubt or averaged_totals_doubt(source, choice.periods, fit))
    else:
        choice = _by_timing(source, fit)

    if choice.periods.usual_seconds < DAY:
        fault = timing_fault(source, choice.periods, fit)
        if fault and accumulation_hours is None:
            raise ChdError(fault)
        if fault:
            progress.warn(f"{fault} Check `ACCUMULATION_HOURS` first, or leave it unset.")
    periods = fit.as_judged(choice.periods)
    progress.info(f"Each value of {source.variable} covers {periods.text}, {choice.reason}.")
    if choice.doubt:
        progress.warn(choice.doubt)
    _warn_if_too_dark(source, choice.periods, fit, progress)
    return periods


def _statement(source: Source) -> StatedPeriods:
    return source.differenced_periods or source.stated_periods


def _is_sum(source: Source) -> bool:
    return joules_per_square_metre(source.units) is not None


def _as_the_user_says(source: Source, seconds: float, fit: SunFit) -> _Choice:
    reason = "as `ACCUMULATION_HOURS` says"
    if not seconds:
        if _is_sum(source):
            raise ChdError(
                f"{source.variable} is a sum in {source.units}, which cannot hold at an instant; "
                "set `ACCUMULATION_HOURS` to the hours that each value covers, or leave it unset."
            )
        return _Choice(covering.instants(source.times), reason)

    periods = covering.before(source.times, seconds)
    if source.times.step_seconds >= DAY and seconds < source.times.step_seconds:
        # Daily and monthly statistics of sums keep the sums' units, but their stamps say nothing of the hour.
        means = _whole_steps(source.times).as_mean_of_sums(seconds)
        are_means_of_days = seconds >= DAY and means.usual_seconds > DAY
        if _is_possible(fit.clear_index(means)) and (are_means_of_days or not _is_possible(fit.clear_index(periods))):
            return _Choice(means, reason)
    return _Choice(periods, reason)


def _stated(source: Source) -> _Choice | None:
    """What the input says, if that is enough to place each value's period."""
    stated = _statement(source)
    reason = f"according to {stated.told_by}"
    if stated.statistic == "point" and not _is_sum(source):
        return _Choice(covering.instants(source.times), reason)
    if stated.bounds is None:
        return None
    starts, ends = stated.bounds.T
    # A forecast's first field covers no time. It then holds no sum, and its period is taken to be like the others.
    is_empty = ~(ends > starts)
    if is_empty.mean() > 0.5 or np.isnan(stated.bounds).any():
        return None
    starts = np.where(is_empty, ends - np.median(ends - starts), starts)
    return _Choice(covering.from_bounds(source.times, np.column_stack([starts, ends])), reason)


def _overruling(source: Source, reason: str) -> str:
    return f"{reason}, and against {_statement(source).told_by}"


def _by_timing(source: Source, fit: SunFit) -> _Choice:
    """For steps under a day."""
    stated = _stated(source)
    candidates = _short_periods(source)
    if not candidates:
        return stated or _guessed(source, candidates, None, fit)
    misfits = [fit.misfit(periods) for periods in candidates]
    best = int(np.argmin([misfit.sum() for misfit in misfits]))
    if stated:
        is_contradicted = is_clearly_better(misfits[best], fit.misfit(stated.periods))
        if not is_contradicted or _are_alike(candidates[best], stated.periods):
            return _Choice(_sized(source, stated.periods, fit), stated.reason)
        return _Choice(_sized(source, candidates[best], fit), _overruling(source, _BY_THE_SUN))

    is_alike = [_are_alike(periods, candidates[best]) for periods in candidates]
    rivals = [misfit for misfit, alike in zip(misfits, is_alike) if not alike]
    chosen = _sized(source, candidates[is_alike.index(True)], fit)
    if not rivals:
        return _Choice(chosen, "as is usual; at such short steps it hardly matters")
    if all(fit.is_likely_better(misfits[best], rival) for rival in rivals):
        return _Choice(chosen, _BY_THE_SUN)
    unbeaten = [
        periods for periods, misfit in zip(candidates, misfits) if not fit.is_likely_better(misfits[best], misfit)
    ]
    favourite = chosen if is_better(misfits[best], misfits[0]) else None
    return _guessed(source, unbeaten, favourite, fit)


def _short_periods(source: Source) -> list[Periods]:
    """The periods that values at steps under a day may cover, with the most usual first."""
    times = source.times
    step_seconds = times.step_seconds
    if not 0 < step_seconds < DAY:
        return []
    candidates = [
        covering.before(times, step_seconds),
        covering.after(times, step_seconds),
        covering.around(times, step_seconds),
    ]
    if step_seconds > HOUR:
        # ERA5 keeps its values for one hour when only some hours are asked for.
        candidates += [covering.before(times, HOUR), covering.regrouped_hours(times, step_seconds)]
    if _is_sum(source):
        return candidates

    # Stamps such as half past the hour are those of a period's middle.
    if (times.seconds % step_seconds == step_seconds / 2).all():
        return [candidates[2], covering.instants(times), *candidates[:2], *candidates[3:]]
    if _statement(source).statistic == "mean":
        return [*candidates, covering.instants(times)]
    return [covering.instants(times), *candidates]


def _are_alike(one: Periods, other: Periods) -> bool:
    """Whether two periods have nearly the same middle, and lengths that the sun's path cannot tell apart."""
    lengths_apart = abs(one.usual_seconds - other.usual_seconds)
    return bool(one.seconds_from(other) <= _SAME_TIMING_SECONDS and lengths_apart <= HOUR)


def _guessed(source: Source, candidates: list[Periods], favourite: Periods | None, fit: SunFit) -> _Choice:
    """Among periods that the values cannot tell apart: the one that they favour, or else the most usual.

    A wrong length would scale a sum, so sums of an unknown length are refused.
    """
    if _is_sum(source):
        candidates = _of_one_length(source, candidates, fit)
        if favourite and favourite.usual_seconds != candidates[0].usual_seconds:
            favourite = None
    usual = candidates[0] if candidates else covering.instants(source.times)
    periods = favourite or usual
    reason = "as seems likeliest" if favourite else "as is usual, since the values cannot tell"
    is_usual_sum = _is_sum(source) and source.times.step_seconds <= HOUR and not favourite
    is_harmless = bool(candidates) and max(map(periods.seconds_from, candidates)) <= _HARMLESS_DOUBT_SECONDS
    if is_usual_sum or is_harmless or not fit.has_daylight():
        return _Choice(periods, reason)
    return _Choice(
        periods,
        reason,
        f"{source.variable} has too few clear dawns and dusks to show what time its values cover, so each is taken to "
        f"cover {periods.text}; if not, set `ACCUMULATION_HOURS` to the hours up to its time, or to 0 for an instant.",
    )


def _of_one_length(source: Source, candidates: list[Periods], fit: SunFit) -> list[Periods]:
    """The candidates, without those that are too short for such sums, if that leaves only one length."""
    if len({periods.usual_seconds for periods in candidates}) > 1:
        candidates = [periods for periods in candidates if not fit.clear_index(periods) > _MOST_CLEAR_INDEX]
    if len({periods.usual_seconds for periods in candidates}) != 1:
        raise _unknown_length(source)
    return candidates


def _unknown_length(source: Source) -> ChdError:
    return ChdError(
        f"{source.variable} is a sum with steps of {duration_text(source.times.step_seconds)}, and its values do not "
        "show how long a time each covers; set `ACCUMULATION_HOURS` to those hours (1 for hourly ERA5), "
        f"or set `UNITS` if they are not in {source.units}."
    )


def _sized(source: Source, periods: Periods, fit: SunFit) -> Periods:
    """The same periods, as means of hourly sums if the values are too small to be sums over several hours."""
    span_seconds = source.times.seconds[-1] - source.times.seconds[0]
    if not _is_sum(source) or periods.usual_seconds <= HOUR or span_seconds < _DULL_SPELL_SECONDS:
        return periods
    means = periods.as_mean_of_sums(HOUR)
    if fit.clear_index(periods) < _LEAST_CLEAR_INDEX and _is_possible(fit.clear_index(means)):
        return means
    return periods


def _whole_steps(times: Times) -> Periods:
    """For steps of a day or more: each stamp's month or year if the steps are such, and otherwise its day."""
    step_days = times.step_seconds // DAY
    if step_days in _MONTH_DAYS:
        return covering.calendar_months(times)
    if step_days in _YEAR_DAYS:
        return covering.calendar_years(times)
    return covering.utc_days(times)


def _is_possible(clear_index: float) -> bool:
    return _LEAST_CLEAR_INDEX <= clear_index <= _MOST_CLEAR_INDEX


def _by_size(source: Source, fit: SunFit) -> _Choice:
    """For steps of a day or more. Most candidates' indices differ by factors such as 24, which no weather does."""
    stated = _stated(source)
    candidates = _long_periods(source, stated)
    indices = [fit.clear_index(choice.periods) for choice in candidates]
    possible = [choice for choice, index in zip(candidates, indices) if _is_possible(index)]
    if not possible:
        is_dull = _DOUBTFUL_CLEAR_INDEX <= indices[0] < _LEAST_CLEAR_INDEX
        if _is_sum(source) and not (stated or is_dull):
            raise _unknown_length(source)
        return stated or _Choice(candidates[0].periods, "as is usual at such steps")

    if possible[0] is stated or not _is_stamped_by_day(source.times):
        return possible[0]
    fitting = [choice.periods for choice in possible]
    if source.times.step_seconds == DAY:
        chosen = likeliest(fitting, fit)
    else:  # the means of longer steps are seldom clear, and are often stamped at any hour
        chosen = fitting[0]
        fitting = [periods for periods in fitting if periods.usual_seconds == HOUR and gives_usual_index(periods, fit)]
    return _Choice(chosen, possible[0].reason, rival_doubt(source, chosen, fitting, fit))


def _is_stamped_by_day(times: Times) -> bool:
    """Whether the times of day may say which part of the day the values are for."""
    return bool((times.seconds % DAY != 0).any())


def _long_periods(source: Source, stated: _Choice | None) -> list[_Choice]:
    """What values at steps of a day or more may cover, with the most likely first."""
    times = source.times
    whole = _whole_steps(times)
    reason = _BY_SIZE
    candidates = []
    if stated:
        candidates.append(stated)
        if stated.periods.usual_seconds >= DAY:
            whole = stated.periods
        else:
            reason = _overruling(source, _BY_SIZE)

    others = [whole]
    if _is_sum(source):
        if whole.usual_seconds > DAY:
            others.append(whole.as_mean_of_sums(DAY))
        elif times.step_seconds > DAY:
            others.append(covering.after(times, times.step_seconds))
        others += [whole.as_mean_of_sums(HOUR), covering.before(times, HOUR)]
        if times.step_seconds == DAY and (times.seconds % DAY != 0).all():
            others.append(covering.since_utc_midnight(times))
    elif _statement(source).statistic == "mean" and times.step_seconds == DAY:
        others.append(covering.before(times, HOUR))
    else:
        others.append(covering.instants(times))
    return candidates + [_Choice(periods, reason) for periods in others]


def _warn_if_too_dark(source: Source, periods: Periods, fit: SunFit, progress: Progress) -> None:
    clear_index = fit.clear_index(periods)
    if 0 < clear_index < _DOUBTFUL_CLEAR_INDEX:
        progress.warn(
            f"The clearness of {source.variable} hardly exceeds {clear_index:.2g}, where a clear sky gives 0.7; "
            "check `UNITS` and `ACCUMULATION_HOURS`."
        )
