"""The order of preparation: period, valid range, conversion, daily values, and then the cycles."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..series.source import Source
from .cycles import Deseasonalised
from .daily import Daily
from .derived import Mapped
from .period import within_period
from .solar import clearness
from .wind import capacity_factor


def _cube(source: Source, reading: Reading, progress: Progress) -> Source:
    return Mapped(source, lambda values, *_: values * values * values, f"({source.units})^3" if source.units else "")


def _square_root(source: Source, reading: Reading, progress: Progress) -> Source:
    def root(values: np.ndarray, *_: object) -> np.ndarray:
        lowest = np.fmin.reduce(values, axis=None)
        if lowest < -1e-4 * max(np.fmax.reduce(values, axis=None), 1.0):  # packing leaves zeros a little off
            raise ChdError(f"`CONVERT=sqrt` met the negative value {lowest:g}; set `VALID_MIN` to 0 to leave such out.")
        return np.sqrt(np.maximum(values, 0.0))

    return Mapped(source, root, f"({source.units})^0.5" if source.units else "")


_CONVERSIONS: dict[str, Callable[[Source, Reading, Progress], Source]] = {
    "none": lambda source, *_: source,
    "wind_cf": capacity_factor,
    "clearness": clearness,
    "cube": _cube,
    "sqrt": _square_root,
}


def prepare(source: Source, reading: Reading, progress: Progress) -> Source:
    source.units = reading.units or source.units
    source = within_period(source, reading.start, reading.end, reading.months)
    if reading.valid_min is not None or reading.valid_max is not None:
        low = -np.inf if reading.valid_min is None else reading.valid_min
        high = np.inf if reading.valid_max is None else reading.valid_max
        source = Mapped(
            source, lambda values, *_: np.where((values < low) | (values > high), np.nan, values), source.units
        )
    source = _CONVERSIONS[reading.convert](source, reading, progress)
    source.conversion = reading.convert
    if reading.aggregate != "none":
        source = Daily(source, is_maximum=reading.aggregate == "daily_max")
    return Deseasonalised(source, progress) if reading.deseasonalise else source
