"""POWER_CURVE: a turbine described by the user's table of wind speed and power."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..reading.tables.plain import read_plain_table
from ..reading.tables.table import Table
from ..series.units import metres_per_second
from ..wording import listing

#: These are searched for in a column's name in lower case.
_SPEED_NAME = re.compile(r"speed|m/s|^(wind|ws|v)\b")
_POWER_NAME = re.compile(r"power|output|[km]w")
#: In m/s. Every turbine's curve ends between these. A column that does not is something else, such as the power.
_LEAST_TOP_SPEED = 5
_MOST_TOP_SPEED = 100


@dataclass(frozen=True)
class PowerCurve:
    """A turbine's output at some wind speeds."""

    #: In m/s, ascending.
    speeds: np.ndarray
    #: The power at each speed over the greatest power, from 0 to 1.
    capacity_factors: np.ndarray

    def at(self, hub_speed: np.ndarray) -> np.ndarray:
        """The capacity factor, interpolated linearly. Outside the curve's speeds the turbine stands still."""
        output = np.interp(hub_speed, self.speeds, self.capacity_factors, left=0.0, right=0.0)
        return output.astype(hub_speed.dtype)


def read_power_curve(path: str, decimal: str, progress: Progress) -> PowerCurve:
    """From a CSV or xlsx file. The power may be in any unit. The speed is in m/s, unless its column names another."""
    table = read_plain_table(Path(path).expanduser(), decimal, progress)
    speed_name, power_name = _speed_and_power_columns(table)
    progress.info(f"The power curve is taken from {speed_name} and {power_name}.")

    speeds = table.numbers(speed_name)
    powers = table.numbers(power_name)
    is_complete = ~np.isnan(speeds) & ~np.isnan(powers)
    metres_per_second_per_unit = metres_per_second(table.units(speed_name)) or 1.0
    speeds = speeds[is_complete] * metres_per_second_per_unit
    powers = powers[is_complete]
    if not _is_plausible(speeds, powers):
        raise _not_a_power_curve(table)

    order = np.argsort(speeds, kind="stable")
    # Some curves go below zero, where an idle turbine draws power.
    capacity_factors = np.maximum(powers[order] / powers.max(), 0.0)
    return PowerCurve(speeds[order], capacity_factors)


def _speed_and_power_columns(table: Table) -> tuple[str, str]:
    """Of two columns, the speed is the one named so, or else the first. Among more, both must be named clearly."""
    names = table.numeric_columns()
    if len(names) < 2:
        raise _not_a_power_curve(table)
    named_as_speeds = [name for name in names if _SPEED_NAME.search(name.lower())]
    speed_name = named_as_speeds[0] if named_as_speeds else names[0]
    others = [name for name in names if name != speed_name]
    if len(others) == 1:
        return speed_name, others[0]

    named_as_powers = [name for name in others if _is_power_name(name)]
    if not named_as_speeds or len(named_as_powers) != 1:
        raise ChdError(f"{table.name} has the columns {listing(names)}; keep only wind speed and power.")
    return speed_name, named_as_powers[0]


def _is_power_name(name: str) -> bool:
    """Data sheets often list the power coefficient too, which is not the power."""
    return bool(_POWER_NAME.search(name.lower())) and "coef" not in name.lower()


def _is_plausible(speeds: np.ndarray, powers: np.ndarray) -> bool:
    if speeds.size < 2:
        return False
    are_wind_speeds = speeds.min() >= 0 and _LEAST_TOP_SPEED < speeds.max() <= _MOST_TOP_SPEED
    return bool(are_wind_speeds and powers.max() > 0)


def _not_a_power_curve(table: Table) -> ChdError:
    return ChdError(f"{table.name} is not a power curve; give wind speeds in m/s in one column and power in the next.")
