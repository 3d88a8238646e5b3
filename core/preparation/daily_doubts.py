"""Doubts about sunlight at daily steps, whose values have no dawn or dusk to show what they cover."""

from __future__ import annotations

from ..series.source import Source
from ..series.times import DAY, HOUR
from ..series.units import joules_per_square_metre
from .covered_periods import Periods
from .sun_fit import SunFit

#: The clearness index of the clearer times mostly lies between these.
_LEAST_USUAL_INDEX = 0.55
_MOST_USUAL_INDEX = 0.85


def likeliest(possible: list[Periods], fit: SunFit) -> Periods:
    """The first that gives a usual clearness, or else the first. It gives way only if the user can ask for it back."""
    first = possible[0]
    others = [periods for periods in possible if _hours_of(periods) != _hours_of(first)]
    return next((periods for periods in [first, *others] if gives_usual_index(periods, fit)), first)


def gives_usual_index(periods: Periods, fit: SunFit) -> bool:
    return _LEAST_USUAL_INDEX <= fit.clear_index(periods) <= _MOST_USUAL_INDEX


def rival_doubt(source: Source, chosen: Periods, possible: list[Periods], fit: SunFit) -> str:
    """A warning if another of the possible periods would give another clearness. Otherwise empty."""
    rivals = [periods for periods in possible if not fit.give_same_index(periods, chosen)]
    if not rivals:
        return ""
    return (
        f"Each value of {source.variable} is taken to cover {chosen.text}, but might cover {rivals[0].text}; "
        f"if it does, set `ACCUMULATION_HOURS={_hours_of(rivals[0]):g}`."
    )


def _hours_of(periods: Periods) -> float:
    return (periods.sum_seconds or periods.usual_seconds) / HOUR


def averaged_totals_doubt(source: Source, chosen: Periods, fit: SunFit) -> str:
    """A warning if days' sums in J/m² are as small as the daily means of running totals are. Otherwise empty."""
    is_sum_of_a_day = chosen.usual_seconds == DAY and not chosen.sum_seconds
    if joules_per_square_metre(source.units) != 1 or not is_sum_of_a_day:
        return ""
    clear_index = fit.clear_index_outside_winter(chosen)
    if not clear_index < _LEAST_USUAL_INDEX:
        return ""
    return (
        f"The clearness of {source.variable} hardly exceeds {clear_index:.2g}, where a clear day gives 0.7. "
        "If these are means of running totals, as of ERA5-Land's, give the totals themselves; "
        "if they are whole days' sums, set `ACCUMULATION_HOURS=24`."
    )
