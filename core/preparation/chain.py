"""The steps of preparation in their order, and those of them that take only a line of arithmetic."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..series.slabs import Slab
from ..series.source import Source
from ..space.window import Window
from .aggregation import Aggregated
from .clearness import clearness
from .cycles import Deseasonalised
from .derived import Mapped
from .period import within_period
from .plausibility import watched
from .running_totals import without_running_totals
from .wind import capacity_factor

#: Packing into 16 bits can leave a zero a little negative. Down to this share of the largest value, it counts as zero.
_PACKING_ERROR_SHARE = 1e-4


def prepare(source: Source, reading: Reading, progress: Progress) -> Source:
    """Wrap a source as read in each step that the options ask for. A grid is at most sampled until it is streamed.

    The order matters. The valid range is in the input's units, so it comes first. Running totals and the timing of
    sunlight are judged on the whole record, so they precede the choice of a period. A turbine's output is not linear
    in the speed, so the conversion precedes the aggregation. The cycles are those of the final values.
    """
    if reading.units:
        source.units = reading.units
    source = _within_valid_range(source, reading.valid_min, reading.valid_max)
    source = without_running_totals(source, progress)
    source = watched(source, reading, progress)
    if reading.convert != "none":
        source = _CONVERSIONS[reading.convert](source, reading, progress)
        source.conversion = reading.convert
    source = within_period(source, reading.start, reading.end, reading.months)
    if reading.aggregate != "none":
        source = Aggregated(source, reading.aggregate)
    if reading.deseasonalise:
        source = Deseasonalised(source, progress)
    return source


def _within_valid_range(source: Source, valid_min: float | None, valid_max: float | None) -> Source:
    """Values below the minimum or above the maximum become missing."""
    if valid_min is None and valid_max is None:
        return source
    lowest = -np.inf if valid_min is None else valid_min
    highest = np.inf if valid_max is None else valid_max

    def without_invalid(slab: Slab, window: Window) -> np.ndarray:
        is_invalid = (slab.values < lowest) | (slab.values > highest)
        return np.where(is_invalid, np.nan, slab.values)

    return Mapped(source, without_invalid, source.units)


def _cube(source: Source, reading: Reading, progress: Progress) -> Source:
    """x^3. The power in the wind is proportional to the cube of its speed."""

    def cube(slab: Slab, window: Window) -> np.ndarray:
        # Multiplying is faster than numpy's general power.
        return slab.values * slab.values * slab.values

    return Mapped(source, cube, _units_to_the_power(source.units, 3))


def _square_root(source: Source, reading: Reading, progress: Progress) -> Source:
    """sqrt(x), which makes the distribution of wind speeds nearly normal. Negative values are refused."""

    def square_root(slab: Slab, window: Window) -> np.ndarray:
        lowest = np.fmin.reduce(slab.values, axis=None)
        highest = np.fmax.reduce(slab.values, axis=None)
        if lowest < -_PACKING_ERROR_SHARE * max(highest, 1.0):
            raise ChdError(
                f"`CONVERT=sqrt` met the negative value {lowest:g}; set `VALID_MIN=0` to treat such values as missing."
            )
        return np.sqrt(np.maximum(slab.values, 0.0))

    return Mapped(source, square_root, _units_to_the_power(source.units, 0.5))


def _units_to_the_power(units: str, exponent: float) -> str:
    """As "(m/s)^3". Unknown units stay unknown."""
    if not units:
        return ""
    return f"({units})^{exponent:g}"


#: For each choice of CONVERT other than "none", the function that wraps a source in it.
_CONVERSIONS: dict[str, Callable[[Source, Reading, Progress], Source]] = {
    "wind_cf": capacity_factor,
    "clearness": clearness,
    "cube": _cube,
    "sqrt": _square_root,
}
