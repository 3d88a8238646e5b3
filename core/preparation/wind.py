"""CONVERT wind_cf: from wind speed, by way of hub height, to a turbine's capacity factor."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Callable

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.options import Reading
from ..reading.tables.plain import read_plain_table
from ..series.source import Source
from ..series.units import metres_per_second
from ..space.stations import Stations
from ..wording import listing
from .derived import Mapped

#: u100, U50M, 10u, si10, x_wind_10m, "100 metre U wind component", "wind_at_50_meters".
_HEIGHT = re.compile(
    r"^(?:[uv]|si|ws|fg|wnd)(\d+)m?\b|^(\d+)[uv]\b|(?<![\d.])(\d+)[ _-]?(?:m|met(?:er|re)s?)(?![a-z/])", re.I
)
_SPEED_NAME = r"speed|m/s|^(wind|ws|v)\b"
_LOWEST_HUB_M = 30


def generic_turbine(speed: np.ndarray) -> np.ndarray:
    """Capacity factor at a hub-height speed in m/s.

    Zero below 3 m/s, cubic up to 0.95 at 11, level up to 20, and linear to zero at 25. These are the
    figures of L. Stoop's CapacityFactor-CF, with which the thesis's data was made.
    """
    rising = (speed * speed * speed - 27.0) / (1331.0 - 27.0)
    output = np.minimum(rising, (25.0 - speed) / 5.0, out=rising)
    return 0.95 * np.clip(output, 0.0, 1.0, out=output)


def power_curve(path: str, reading: Reading, progress: Progress) -> Callable[[np.ndarray], np.ndarray]:
    """From a table of speed and power. Outside its speeds the turbine stands still."""
    table = read_plain_table(Path(path).expanduser(), reading.decimal, progress)
    names = sorted(table.numeric_columns(), key=lambda name: not re.search(_SPEED_NAME, name.lower()))
    if len(names) > 2:
        powers = [
            name for name in names[1:] if re.search(r"power|output|[km]w", name.lower()) and "coef" not in name.lower()
        ]
        if len(powers) != 1 or not re.search(_SPEED_NAME, names[0].lower()):
            raise ChdError(f"{table.name} has the columns {listing(names)}; keep only wind speed and power.")
        names = [names[0], *powers]
    progress.info(f"The power curve is taken from {' and '.join(names)}.")
    if len(names) == 2:
        curve = np.array([table.numbers(name) for name in names])
        speed, power = curve[:, ~np.isnan(curve).any(axis=0)]
        speed = speed * (metres_per_second(table.units(names[0])) or 1.0)
        order = np.argsort(speed, kind="stable")
        if speed.size > 1 and speed.min() >= 0 and 5 < speed.max() <= 100 and power.max() > 0:
            share = np.maximum(power[order] / power.max(), 0.0)
            return lambda hub: np.interp(hub, speed[order], share, left=0.0, right=0.0).astype(hub.dtype)
    raise ChdError(f"{table.name} is not a power curve; give wind speeds in m/s in one column and power in the next.")


def stated_height_m(description: str) -> float | None:
    match = _HEIGHT.search(description)
    return float(match[1] or match[2] or match[3]) or None if match else None


def capacity_factor(source: Source, reading: Reading, progress: Progress) -> Source:
    variable = source.variable
    factor = metres_per_second(source.units or "m/s")
    if factor is None:
        raise ChdError(
            f"`CONVERT=wind_cf` needs a wind speed, but {variable} is in '{source.units}'; "
            "name a speed or a wind pair, set `UNITS`, or set `CONVERT` to none."
        )
    if not source.units:
        progress.warn(f"{source.name} gives no units, so the speeds are taken as m/s; set `UNITS` if they are not.")
    height_m = reading.data_height or stated_height_m(source.description)
    if reading.hub_height:
        names = source.places.names if isinstance(source.places, Stations) else []
        if not reading.data_height and len(set(map(stated_height_m, names))) > 1:
            raise ChdError(
                f"{listing(names)} are named for different heights; name those of one, or set `DATA_HEIGHT`."
            )
        if not height_m:
            raise ChdError(f"`HUB_HEIGHT` needs the height at which {variable} was measured; set `DATA_HEIGHT`.")
        factor *= (reading.hub_height / height_m) ** reading.shear
        progress.info(f"Scaling the wind from {height_m:g} m to {reading.hub_height:g} m (exponent {reading.shear:g}).")
    elif height_m and height_m < _LOWEST_HUB_M:
        progress.warn(
            f"{variable} is the wind at {height_m:g} m, well below a turbine's hub; set `HUB_HEIGHT` to scale it."
        )
    turbine = power_curve(reading.power_curve, reading, progress) if reading.power_curve else generic_turbine
    scale = factor
    return Mapped(source, lambda speed, *_: turbine(speed * scale), "1")
