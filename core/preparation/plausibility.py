"""Warning of values that cannot be weather: marks such as 999.9, and wind or sunlight beyond what physics allows.

It looks at the values before any conversion, and after VALID_MIN and VALID_MAX, which are the remedy. A table is
checked whole when it is opened. A grid is checked as it streams, at some of each slab's values.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..reading.missing_marks import high_mark_among, is_low_mark
from ..reading.options import Reading
from ..series.slabs import Slab
from ..series.source import Source
from ..series.times import DAY, HOUR
from ..series.units import joules_per_square_metre, metres_per_second
from ..space.stations import Stations
from ..space.window import Window
from ..wording import listing
from .covered_periods import around
from .derived import Derived
from .quantities import Quantity, quantities_of
from .sun_fit import SunFit
from .timing_faults import night_light_text
from .value_sample import runs_of_days
from .wind import stated_height_m

#: In m/s. The strongest gust measured near the ground was 113, and jet streams stay under 150.
_MOST_WIND_NEAR_GROUND = 115.0
_MOST_WIND_ALOFT = 150.0
#: In m/s. The windiest coast averages 22. Speeds in tenths or in cm/s that are taken as m/s average more than this.
_MOST_MEAN_WIND = 40.0
#: Fewer values than this could all lie in one storm.
_LEAST_COUNT_FOR_MEAN = 48
_HIGHEST_NEAR_GROUND_M = 500
#: In W/m². The edges of clouds can add to the sun's 1,361 for a moment, but not up to this.
_MOST_IRRADIANCE = 2000.0
#: In m/s and W/m². Packing, and a sensor's offset at night, reach less far below zero.
_LEAST_WIND = -0.5
_LEAST_IRRADIANCE = -50.0
#: With a larger share of negative values, a series is a component, a balance or an anomaly.
_MOST_NEGATIVE_SHARE = 0.1
#: Faults in a grid come in patches or whole fields, so every third step of every fifth cell finds them.
_SAMPLE_OF_SLAB = np.s_[::3, ::5]
#: A slab with up to this many values is checked whole in no time.
_SMALL_SLAB = 100_000


@dataclass(frozen=True)
class _Limits:
    """What a quantity can be, in its own units."""

    #: For messages: "wind" or "sunlight". Empty if it is neither.
    kind: str = ""
    lowest: float = -math.inf
    highest: float = math.inf
    highest_mean: float = math.inf


def watched(source: Source, reading: Reading, progress: Progress) -> Source:
    """The same values, with a warning if some cannot be weather."""
    quantities = quantities_of(source)
    limits = [_limits_of(quantity, source, reading) for quantity in quantities]
    if reading.convert != "clearness" and all(own.kind == "sunlight" for own in limits):
        _warn_of_night_light(source, progress)
    if not isinstance(source.places, Stations):
        return _WatchedGrid(source, quantities[0], limits[0], progress)
    _check_table(source, quantities, limits, progress)
    return source


def _limits_of(quantity: Quantity, source: Source, reading: Reading) -> _Limits:
    if quantity.has_sunlight_units and (quantity.is_named_sunlight or reading.convert == "clearness"):
        return _sunlight_limits(quantity, source, reading)
    is_speed = quantity.is_named_speed or source.raw.has_components or reading.convert == "wind_cf"
    if quantity.has_speed_units or (is_speed and not quantity.units):
        return _wind_limits(quantity, source, reading, is_speed)
    return _Limits()


def _wind_limits(quantity: Quantity, source: Source, reading: Reading, is_speed: bool) -> _Limits:
    """Speeds without units may be in km/h, unless they go into a turbine, which takes them as m/s."""
    assumed_units = "m/s" if reading.convert == "wind_cf" else "km/h"
    factor = metres_per_second(quantity.units or assumed_units) or 1.0
    lowest = _LEAST_WIND / factor if is_speed else -_MOST_WIND_ALOFT / factor
    height_m = stated_height_m(quantity.description) or math.inf
    if isinstance(source.places, Stations) or height_m <= _HIGHEST_NEAR_GROUND_M:
        return _Limits("wind", lowest, _MOST_WIND_NEAR_GROUND / factor, _MOST_MEAN_WIND / factor)
    return _Limits("wind", lowest, _MOST_WIND_ALOFT / factor)


def _sunlight_limits(quantity: Quantity, source: Source, reading: Reading) -> _Limits:
    joules_per_unit = joules_per_square_metre(quantity.units)
    if not joules_per_unit:
        return _Limits("sunlight", _LEAST_IRRADIANCE, _MOST_IRRADIANCE)
    longest_seconds = max(source.times.step_seconds, (reading.accumulation_hours or 0) * HOUR)
    if not longest_seconds or not source.times.is_known:
        return _Limits()
    units_per_watt = longest_seconds / joules_per_unit
    return _Limits("sunlight", _LEAST_IRRADIANCE * units_per_watt, _MOST_IRRADIANCE * units_per_watt)


def _warn_of_night_light(source: Source, progress: Progress) -> None:
    """Whatever a value covers, it lies within a step of its time."""
    step_seconds = source.times.step_seconds
    if not source.times.is_known or not source.units or not 0 < step_seconds < DAY:
        return
    fit = SunFit(source, runs_of_days(source, progress), progress)
    text = night_light_text(source, around(source.times, 2 * step_seconds), fit)
    if text:
        progress.warn(text)


def _fault_in(values: np.ndarray, quantity: Quantity, limits: _Limits) -> str:
    """What is wrong with these values and what to do, as the rest of a sentence. Empty if nothing is."""
    lowest = float(np.fmin.reduce(values, axis=None))
    highest = float(np.fmax.reduce(values, axis=None))
    mark = high_mark_among(values, highest, is_wind=limits.kind == "wind")
    if mark is not None:
        return f"holds {mark:g}, which often marks a missing value; if so, set `VALID_MAX` below it."
    if not limits.kind:
        return ""

    units = f" {quantity.units}" if quantity.units else ""
    if highest > limits.highest:
        return (
            f"reaches {highest:g}{units}, more than any {limits.kind} can be; set `UNITS` if the units are wrong, "
            "or `VALID_MAX` to treat such values as missing."
        )
    known = values[~np.isnan(values)]
    if known.size >= _LEAST_COUNT_FOR_MEAN and known.mean() > limits.highest_mean:
        return f"averages {known.mean():.3g}{units}, more than any {limits.kind} does; set `UNITS` to its true ones."
    # The readers warn of marks such as -999.
    if lowest < limits.lowest and not is_low_mark(lowest) and (known < 0).mean() <= _MOST_NEGATIVE_SHARE:
        return (
            f"falls to {lowest:g}{units}, less than any {limits.kind} can be; "
            "set `VALID_MIN` to treat such values as missing."
        )
    return ""


def _check_table(source: Source, quantities: list[Quantity], limits: list[_Limits], progress: Progress) -> None:
    """Warn once, of the first series that has a fault, and name the others that have one."""
    slabs = source.slabs(source.places.whole, np.arange(source.steps), progress)
    columns = np.concatenate([slab.values for slab in slabs]).T
    faults = {}
    for values, quantity, own_limits in zip(columns, quantities, limits):
        fault = _fault_in(values, quantity, own_limits)
        if fault:
            faults[quantity.label] = fault
    if not faults:
        return
    first, *others = faults
    also = f" Check {listing(others)} too." if others else ""
    progress.warn(f"{first} in {source.name} {faults[first]}{also}")


class _WatchedGrid(Derived):
    """Passes slabs on unchanged, and warns once. It does so through the progress with which the input was opened."""

    def __init__(self, inner: Source, quantity: Quantity, limits: _Limits, progress: Progress) -> None:
        super().__init__(inner)
        self._quantity = quantity
        self._limits = limits
        self._warn = progress.warn
        self._has_warned = False

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        for slab in self.inner.slabs(window, steps, progress):
            if not self._has_warned:
                self._check(slab.values if slab.values.size <= _SMALL_SLAB else slab.values[_SAMPLE_OF_SLAB])
            yield slab

    def _check(self, values: np.ndarray) -> None:
        fault = _fault_in(values, self._quantity, self._limits)
        if fault:
            self._has_warned = True
            self._warn(f"{self.variable} in {self.name} {fault}")
