"""Noticing solar data that still holds the sun's cycles.

Day and night come to neighbouring countries at nearly the same time. That keeps all correlations high, whatever the
weather, so that such data has no CHD.
"""

from __future__ import annotations

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..series.times import DAY
from ..space.window import Window
from .quantities import is_solar_name
from .remaining_cycles import warn_if_cycles_remain

#: The conversions whose result is not raw sunlight.
_SUNLESS_CONVERSIONS = ("clearness", "wind_cf")

#: The sample in which nights are looked for is quick to read: four days of hours, at a few cells.
_SAMPLE_STEPS = 96
_SAMPLE_CELLS = 40
#: With fewer pairs of steps a day apart, a pattern could repeat by chance.
_LEAST_PAIRS = 8
#: A value within this share of the cell's peak is dark. Packing and sensors leave nights a little off zero.
_DARK_SHARE_OF_PEAK = 0.01
#: Outside the polar regions, night takes half of the time, give or take this share.
_NIGHT_SHARE_SLACK = 0.3
#: Nights recur at the same hours, bar a step at dawn or dusk. Calms in the wind do not.
_LEAST_RECURRING_SHARE = 0.93


def warn_if_raw_solar(source: Source, progress: Progress) -> None:
    """Warn if nothing has removed the cycles of sunlight. Of any other source, warn if strong cycles remain."""
    if source.is_deseasonalised:
        return
    may_be_raw = source.conversion not in _SUNLESS_CONVERSIONS
    if may_be_raw and (is_solar_name(source.description) or _is_dark_each_night(source, progress)):
        progress.warn(
            "This looks like raw solar data, which the sun's daily and yearly cycles correlate everywhere; "
            "set `DESEASONALISE=true` to remove them, and for irradiance also `CONVERT=clearness`."
        )
    else:
        warn_if_cycles_remain(source, progress)


def _is_dark_each_night(source: Source, progress: Progress) -> bool:
    """Whether most cells of a sample are near zero for a good part of each day, and always at the same hours."""
    seconds = source.times.seconds[:_SAMPLE_STEPS]
    _, today, tomorrow = np.intersect1d(seconds + DAY, seconds, return_indices=True)
    if today.size < _LEAST_PAIRS or source.times.step_seconds >= DAY:
        return False

    values = _sample(source, seconds.size, progress)
    peak = np.fmax.reduce(values)
    is_ever_lit = peak > 0
    if not is_ever_lit.any():
        return False

    is_dark = np.abs(values[:, is_ever_lit]) <= _DARK_SHARE_OF_PEAK * peak[is_ever_lit]
    dark_share = is_dark.mean(axis=0)
    recurring_share = (is_dark[today] == is_dark[tomorrow]).mean(axis=0)
    has_nights = (np.abs(dark_share - 0.5) < _NIGHT_SHARE_SLACK) & (recurring_share > _LEAST_RECURRING_SHARE)
    return bool(has_nights.sum() > has_nights.size / 2)


def _sample(source: Source, step_count: int, progress: Progress) -> np.ndarray:
    """[step, cell]: the first steps, at the first cells of the middle row."""
    row_count, col_count = source.places.shape
    middle_row = row_count // 2
    window = Window(range(middle_row, middle_row + 1), range(min(col_count, _SAMPLE_CELLS)), col_count)
    slabs = source.slabs(window, np.arange(step_count), progress)
    return np.concatenate([slab.values for slab in slabs])
