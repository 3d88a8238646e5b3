"""CONVERT=wind_cf: from wind speed to a turbine's capacity factor, the share of its rated power that it gives.

The speed is put in m/s, and if HUB_HEIGHT is given, taken to that height by the power law::

    hub speed = speed * (hub height / data height)^shear

The shear exponent is 0.143 by default, the usual 1/7 for open land. The capacity factor at the hub speed is that of
``generic_turbine``, or of the user's own power curve.
"""

from __future__ import annotations

import re
from typing import Callable

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..series.slabs import Slab
from ..series.source import Source
from ..series.units import metres_per_second
from ..space.stations import Stations
from ..space.window import Window
from ..wording import listing
from .derived import Mapped
from .power_curve import read_power_curve

#: The generic turbine's speeds in m/s: where it starts, reaches full output, begins to shut down, and has stopped.
_CUT_IN_SPEED = 3.0
_RATED_SPEED = 11.0
_STORM_SPEED = 20.0
_CUT_OUT_SPEED = 25.0
#: Its full output. The thesis's data has the same ceiling (Majid 2023, section 3.0.1).
_HIGHEST_CAPACITY_FACTOR = 0.95

#: Wind from below this, such as the usual 10 m, is much weaker than what a turbine meets.
_LOWEST_HUB_M = 30
_HEIGHT_IN_NAME = re.compile(
    r"""
    ^(?:[uv]|si|ws|fg|wnd) (\d+) m?\b                              # u100, U50M, si10, wnd100m
    | ^(\d+) [uv]\b                                                # 10u
    | (?<![\d.]) (\d+) [ _-]? (?:m|met(?:er|re)s?) (?![a-z/])      # x_wind_10m, 100 metre; but not 10 m/s
    """,
    re.IGNORECASE | re.VERBOSE,
)


def capacity_factor(source: Source, reading: Reading, progress: Progress) -> Source:
    """The capacity factor, from 0 to 1, of a source of wind speeds."""
    to_hub_speed = _factor_to_metres_per_second(source, progress) * _factor_to_hub_height(source, reading, progress)
    turbine: Callable[[np.ndarray], np.ndarray] = generic_turbine
    if reading.power_curve:
        turbine = read_power_curve(reading.power_curve, reading.decimal, progress).at

    def output_of(slab: Slab, window: Window) -> np.ndarray:
        return turbine(slab.values * to_hub_speed)

    return Mapped(source, output_of, units="1")


def generic_turbine(speed: np.ndarray) -> np.ndarray:
    """The capacity factor at each hub speed v, in m/s::

        0                                   below 3
        0.95 (v^3 - 3^3) / (11^3 - 3^3)     from 3 to 11
        0.95                                from 11 to 20
        0.95 (25 - v) / (25 - 20)           from 20 to 25
        0                                   above 25

    These are the figures of L. Stoop's CapacityFactor-CF, with which the thesis's data was made.

    The lesser of the rising and the falling ramp, clipped to between 0 and 1, gives all five pieces without a mask.
    """
    rising = (speed * speed * speed - _CUT_IN_SPEED**3) / (_RATED_SPEED**3 - _CUT_IN_SPEED**3)
    share = np.minimum(rising, (_CUT_OUT_SPEED - speed) / (_CUT_OUT_SPEED - _STORM_SPEED), out=rising)
    np.clip(share, 0.0, 1.0, out=share)
    return _HIGHEST_CAPACITY_FACTOR * share


def _factor_to_metres_per_second(source: Source, progress: Progress) -> float:
    if not source.units:
        progress.warn(f"{source.name} gives no units, so the speeds are taken as m/s; set `UNITS` if they are not.")
        return 1.0
    factor = metres_per_second(source.units)
    if factor is None:
        raise ChdError(
            f"`CONVERT=wind_cf` needs a wind speed, but {source.variable} is in '{source.units}'; set `VARIABLE` to a "
            "speed or a wind pair, set `UNITS` if the stated ones are wrong, or use `CONVERT=none`."
        )
    return factor


def _factor_to_hub_height(source: Source, reading: Reading, progress: Progress) -> float:
    """The power law's (hub height / data height)^shear, or 1 if no hub height is given."""
    data_height_m = reading.data_height or stated_height_m(source.description)
    if not reading.hub_height:
        if data_height_m and data_height_m < _LOWEST_HUB_M:
            progress.warn(
                f"{source.variable} is the wind at {data_height_m:g} m, well below a turbine's hub; "
                "set `HUB_HEIGHT` to scale it."
            )
        return 1.0

    if not reading.data_height:
        _require_one_height(source)
    if not data_height_m:
        raise ChdError(
            f"Scaling to the hub needs the height at which {source.variable} was measured; "
            "set `DATA_HEIGHT` to that height in metres."
        )
    progress.info(
        f"Scaling the wind from {data_height_m:g} m to {reading.hub_height:g} m (exponent {reading.shear:g})."
    )
    return (reading.hub_height / data_height_m) ** reading.shear


def _require_one_height(source: Source) -> None:
    """Refuse a table such as a mast's, whose columns would each need a factor of their own."""
    if not isinstance(source.places, Stations):
        return
    names = source.places.names
    heights_m = {stated_height_m(name) for name in names}
    if len(heights_m) > 1:
        raise ChdError(
            f"{listing(names)} are named for different heights; "
            "set `VARIABLE` to the columns of one height, or set `DATA_HEIGHT` if they all share one."
        )


def stated_height_m(description: str) -> float | None:
    """The height that a variable's name or description tells, or None if it tells none above the ground."""
    match = _HEIGHT_IN_NAME.search(description)
    if not match:
        return None
    # Each of the pattern's three forms has its own group for the digits.
    height_m = float(match[1] or match[2] or match[3])
    return height_m if height_m > 0 else None
