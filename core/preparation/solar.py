"""CONVERT clearness, and noticing sunlight whose cycles have not been removed."""

from __future__ import annotations

import math
import re

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..series.source import Source
from ..series.times import DAY, HOUR, Times, duration_text
from ..series.units import is_irradiance, joules_per_square_metre
from ..space.window import Window
from .derived import Mapped
from .sun import SOLAR_CONSTANT, top_of_atmosphere

#: With the sun under about 6°, the ratio says more about timing and the horizon than about cloud.
_LEAST_SUNLIGHT = 0.1 * SOLAR_CONSTANT
_SOLAR_NAME = re.compile(
    r"solar|shortwave|irradian|ssrd|fdir|swgdn|(?<![a-z])(pv|sis|rsds|ghi)(?![a-z])", re.IGNORECASE
)


def _real_seconds(times: Times) -> np.ndarray:
    """For a model's calendar, the same season and time of day in a real year."""
    if times.calendar == "standard":
        return times.seconds
    return (times.years % 1.0 * 365).astype(np.int64) * DAY + times.seconds % DAY


def clearness(source: Source, reading: Reading, progress: Progress) -> Source:
    """Irradiance over that at the top of the atmosphere."""
    source.times.require_known("`CONVERT=clearness`")
    variable, step = source.variable, source.raw.times.step_seconds
    joules, ends = joules_per_square_metre(source.units), _real_seconds(source.times)
    if not joules and not is_irradiance(source.units):
        stated = f"is in '{source.units}'" if source.units else "has no units"
        raise ChdError(
            f"`CONVERT=clearness` needs irradiance in W/m2 or J/m2, but {variable} {stated}; set `UNITS`, "
            "or for a capacity factor use `DESEASONALISE` instead."
        )
    if reading.accumulation_hours:
        period = reading.accumulation_hours * HOUR
    elif not joules:
        period = 0
        if step >= DAY:  # a daily value is the day's mean
            period, ends = DAY, (ends // DAY + 1) * DAY
    elif 0 < step <= HOUR:
        period = step
    else:  # ERA5 keeps its one-hour sums when only some hours are asked for
        raise ChdError(
            f"{variable} is a sum with steps of {duration_text(step)}, which may cover the step or less; "
            "set `ACCUMULATION_HOURS` (1 for hourly ERA5)."
        )
    to_watts = joules / period if joules else 1.0
    moments = min(max(1, math.ceil(period / 900)), 96)
    if np.isnan(source.places.centres(source.places.whole.cells())[0]).all():
        raise ChdError(f"`CONVERT=clearness` needs to know where {source.name} was measured; set `SITES`.")

    def ratio(values: np.ndarray, steps: np.ndarray, window: Window) -> np.ndarray:
        lat, lon = source.places.centres(window.cells())
        above = top_of_atmosphere(ends[steps] - period * 0.5 / moments, lat, lon)
        for moment in range(1, moments):
            progress.check()
            above += top_of_atmosphere(ends[steps] - period * (moment + 0.5) / moments, lat, lon)
        above[above < moments * _LEAST_SUNLIGHT * (0.2 if period >= DAY else 1.0)] = np.nan
        index = values * (to_watts * moments) / above
        if (index > 1.5).sum() > max(0.05 * np.isfinite(index).sum(), 3):
            raise ChdError(
                f"{variable} exceeds the sunlight above the atmosphere; check `UNITS` and that times are UTC, and turn "
                "running totals (as in ERA5-Land) into sums for each step."
            )
        return index

    return Mapped(source, ratio, "1")


def warn_if_raw_solar(source: Source, progress: Progress) -> None:
    """The sun's own cycle keeps all correlations high, so that no CHD exists."""
    if source.is_deseasonalised or source.conversion in ("clearness", "wind_cf"):
        return
    if _SOLAR_NAME.search(source.description) or _is_dark_each_night(source, progress):
        progress.warn(
            "This looks like raw solar data, which the sun's daily and yearly cycle correlates everywhere. "
            "Switch on `DESEASONALISE`, or for irradiance set `CONVERT` to clearness."
        )


def _is_dark_each_night(source: Source, progress: Progress) -> bool:
    seconds = source.times.seconds[:96]
    _, today, tomorrow = np.intersect1d(seconds + DAY, seconds, return_indices=True)
    if today.size < 8 or source.times.step_seconds >= DAY:
        return False
    rows, cols = source.places.shape
    window = Window(range(rows // 2, rows // 2 + 1), range(min(cols, 40)), cols)
    values = np.concatenate([slab.values for slab in source.slabs(window, np.arange(seconds.size), progress)])
    peak = np.fmax.reduce(values)
    dark = np.abs(values[:, peak > 0]) <= 0.01 * peak[peak > 0]
    nightly = (np.abs(dark.mean(axis=0) - 0.5) < 0.3) & ((dark[today] == dark[tomorrow]).mean(axis=0) > 0.93)
    return bool(nightly.size and nightly.mean() > 0.5)
