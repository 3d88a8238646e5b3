"""CONVERT=clearness: from sunlight on the ground to the clearness index, which is nearly free of the sun's cycles.

For a value that covers a period of time::

    clearness = mean irradiance on level ground / mean irradiance on a level surface above the atmosphere

Both are in W/m², so the index has no unit. It is about 0.75 under a clear sky, and near 0 under thick cloud. A sum in
J/m² is divided by its period's seconds first. ``period_choice`` works out the periods. Where the irradiance above the
atmosphere is small, as at night, the index is missing.
"""

from __future__ import annotations

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..series.slabs import Slab
from ..series.source import Source
from ..series.units import is_irradiance, joules_per_square_metre
from ..space.window import Window
from .derived import Mapped
from .period_choice import periods_of
from .sun_fit import least_irradiance

#: Bright cloud edges can lift the index a little over 1, but not to this.
_IMPOSSIBLE_INDEX = 1.5
#: A slab may have this share or this count of impossible values, as faulty readings. More mean a wrong input.
_TOLERATED_SHARE = 0.05
_TOLERATED_COUNT = 3


def clearness(source: Source, reading: Reading, progress: Progress) -> Source:
    """The clearness index of a source of irradiance (W/m²) or of sums of sunlight (J/m², Wh/m² and the like)."""
    source.times.require_known("`CONVERT=clearness`")
    joules_per_unit = joules_per_square_metre(source.units)
    if not joules_per_unit:
        _require_irradiance(source)
    _require_places(source)
    periods = periods_of(source, reading.accumulation_hours, progress)
    least_above = least_irradiance(periods)

    def index_of(slab: Slab, window: Window) -> np.ndarray:
        lat, lon = source.places.centres(window.cells())
        above = periods.mean_above_atmosphere(slab.steps, lat, lon, progress)
        above[above < least_above] = np.nan
        index = slab.values / above
        if joules_per_unit:
            index *= (joules_per_unit / periods.seconds_summed(slab.steps)).astype(index.dtype)[:, None]
        _require_possible(index, source.variable)
        return index

    return Mapped(source, index_of, units="1")


def _require_irradiance(source: Source) -> None:
    if is_irradiance(source.units):
        return
    stated = f"is in '{source.units}'" if source.units else "has no units"
    raise ChdError(
        f"`CONVERT=clearness` needs irradiance in W/m2 or J/m2, but {source.variable} {stated}; "
        "set `UNITS` if it is irradiance, or for a capacity factor use `DESEASONALISE=true` instead."
    )


def _require_places(source: Source) -> None:
    lat, _ = source.places.centres(source.places.whole.cells())
    if np.isnan(lat).all():
        raise ChdError(
            f"`CONVERT=clearness` needs to know where {source.name} was measured; "
            "set `SITES` to a table of its series' names and places."
        )


def _require_possible(index: np.ndarray, variable: str) -> None:
    impossible_count = (index > _IMPOSSIBLE_INDEX).sum()
    tolerated_count = max(_TOLERATED_SHARE * np.isfinite(index).sum(), _TOLERATED_COUNT)
    if impossible_count > tolerated_count:
        raise ChdError(
            f"{variable} exceeds the sunlight above the atmosphere; check that it is for level ground, and set `UNITS` "
            "if its units are wrong, `ACCUMULATION_HOURS` if each value covers longer, or `TIME_ZONE` for local times."
        )
