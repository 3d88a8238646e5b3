"""Telling which variable is which coordinate: by CF attributes first, by usual names second."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..backends.store import Store, Variable


@dataclass(frozen=True)
class Role:
    """The signs by which one kind of coordinate is known."""

    standard_names: tuple[str, ...]
    #: In lower case. They count only if no variable has any of the other signs.
    usual_names: tuple[str, ...]
    #: A pattern for the attribute ``units``, in lower case.
    units: str | None = None
    #: The attribute ``axis``.
    axis: str | None = None
    is_geographic: bool = False


#: The usual names of the time at which a forecast starts.
REFERENCE_TIME_NAMES = ("forecast_reference_time", "reference_time", "reftime", "init_time", "initial_time", "init")

LATITUDE = Role(
    standard_names=("latitude",),
    usual_names=("lat", "latitude", "lats", "nav_lat", "xlat", "y"),
    units=r"degrees?[_ ]?n(orth)?",
    is_geographic=True,
)
LONGITUDE = Role(
    standard_names=("longitude",),
    usual_names=("lon", "longitude", "long", "lons", "nav_lon", "xlong", "x"),
    units=r"degrees?[_ ]?e(ast)?",
    is_geographic=True,
)
TIME = Role(
    standard_names=("time", "forecast_reference_time"),
    usual_names=("time", "valid_time", "t", "times", "date", "datetime", *REFERENCE_TIME_NAMES),
    units=r"\w+ +since +-?\d.*",
    axis="T",
)
PROJECTED_Y = Role(
    standard_names=("projection_y_coordinate", "grid_latitude"), usual_names=("y", "rlat", "yc"), axis="Y"
)
PROJECTED_X = Role(
    standard_names=("projection_x_coordinate", "grid_longitude"), usual_names=("x", "rlon", "xc"), axis="X"
)


def possible_coordinates(store: Store, variable: Variable) -> list[Variable]:
    """The other variables that have no dimension which this one lacks."""
    others = [other for other in store.variables.values() if other is not variable]
    return [other for other in others if set(other.dims) <= set(variable.dims)]


def lines_among(coordinates: list[Variable]) -> list[Variable]:
    return [coordinate for coordinate in coordinates if len(coordinate.dims) == 1]


def find_role(role: Role, candidates: list[Variable]) -> Variable | None:
    """The candidate that fits the role best, if any does."""
    found = [candidate for candidate in candidates if _fits_by_attributes(candidate, role)]
    if not found:
        found = [candidate for candidate in candidates if _fits_by_name(candidate, role)]
    return min(found, key=_drawbacks, default=None)


def _fits_by_attributes(variable: Variable, role: Role) -> bool:
    standard_name = variable.text("standard_name")
    if standard_name in role.standard_names or variable.text("axis").upper() == role.axis:
        return True
    is_rotated = standard_name.startswith("grid_")  # such axes may claim the units degrees_north and degrees_east
    if role.units is None or is_rotated:
        return False
    return bool(re.fullmatch(role.units, variable.text("units").lower()))


def _fits_by_name(variable: Variable, role: Role) -> bool:
    if variable.name.lower() not in role.usual_names:
        return False
    if not role.is_geographic:
        return True
    is_projected = variable.text("standard_name").startswith(("projection_", "grid_"))
    may_be_degrees = variable.text("units").lower() in ("", "degree", "degrees", "deg")
    return may_be_degrees and not is_projected


def is_valid_time(variable: Variable) -> bool:
    """Whether it says that it is the time which the values are for, and so no forecast's start."""
    return variable.text("standard_name") == "time" or variable.name.lower() == "valid_time"


def _drawbacks(variable: Variable) -> tuple[bool, bool, bool, int]:
    """A key that sorts the best candidate first. By it, the time that a forecast is for beats its reference time."""
    has_one_value = variable.shape in ((), (1,))
    may_be_reference_time = not is_valid_time(variable)
    is_auxiliary = variable.dims != (variable.name,)
    return has_one_value, may_be_reference_time, is_auxiliary, len(variable.dims)
