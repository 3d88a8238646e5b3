"""Reading the values of coordinates, and refusing those that cannot place a grid."""

from __future__ import annotations

import numpy as np

from ...errors import ChdError
from ..backends.store import Store, Variable
from .axes import Axes
from .packing import unpack

#: Rounding may put a pole's latitude just past 90.
_MOST_LATITUDE = 90.001
#: Longitudes may run on past 360, but not for long.
_MOST_LONGITUDE = 720
#: Coordinates that are repeated at every step are compared at this many of them.
_COMPARED_STEPS = 8
#: About 10 m. A grid that shifts by more has moved.
_MOST_SHIFT_DEGREES = 1e-4


def spread_indices(size: int, most: int) -> np.ndarray:
    """At most ``most`` indices, spread evenly over an axis from its first to its last."""
    return np.unique(np.linspace(0, size - 1, most).astype(int))


def read_coordinate(store: Store, variable: Variable, index: list[slice] | None = None) -> np.ndarray:
    """A coordinate's physical values, as float64."""
    values = unpack(store.read(variable.name, index), variable.attrs)
    if values.dtype == np.float32 and values.ndim <= 1:
        values = values.astype(str)  # so that 13.1 becomes 13.1, and not 13.100000381
    return values.astype(float)


def read_lat_lon(store: Store, axes: Axes) -> tuple[np.ndarray, np.ndarray]:
    """Degrees, as two lines or as two planes along ``axes.space_dims``. Both are empty if the file gives none."""
    if not (axes.lat and axes.lon):
        return np.empty(0), np.empty(0)
    lat = _read_line_or_plane(store, axes.lat, axes)
    lon = _read_line_or_plane(store, axes.lon, axes)
    subject = f"In {store.name}, {axes.lat.name} and {axes.lon.name}"
    if not (_is_within(lat, _MOST_LATITUDE) and _is_within(lon, _MOST_LONGITUDE)):
        raise ChdError(
            f"{subject} are not all latitudes and longitudes in degrees; mend them, or add the grid mapping."
        )
    are_radians = axes.lat.text("units").lower().startswith("rad")
    are_cell_numbers = _is_bare_y(axes.lat) and _counts_cells(lat) and _counts_cells(lon)
    if are_radians or are_cell_numbers:
        raise ChdError(
            f"{subject} look like radians or cell numbers; give them in degrees, with the units degrees_north and "
            "degrees_east."
        )
    return lat, lon


def _is_within(degrees: np.ndarray, most: float) -> bool:
    return degrees.size > 0 and bool((np.abs(degrees) <= most).all())


def _is_bare_y(coordinate: Variable) -> bool:
    """Whether nothing but its name, y, suggests that it is a latitude."""
    return coordinate.name.lower() == "y" and not coordinate.text("units") and not coordinate.text("standard_name")


def _counts_cells(values: np.ndarray) -> bool:
    """Whether the values are 0, 1, 2, ... or 1, 2, 3, ..., in either direction."""
    return values.ndim == 1 and values.min() in (0, 1) and bool((np.abs(np.diff(values)) == 1).all())


def _read_line_or_plane(store: Store, coordinate: Variable, axes: Axes) -> np.ndarray:
    """A plane may be stored for every step, as WRF does. It must then be the same at all of them."""
    if len(coordinate.dims) == 1:
        return read_coordinate(store, coordinate)
    steps = spread_indices(coordinate.size_along(axes.time_dim), _COMPARED_STEPS)
    planes = [_read_plane(store, coordinate, axes, step) for step in steps.tolist()]
    if np.ptp(planes, axis=0).max(initial=0) > _MOST_SHIFT_DEGREES:
        raise ChdError(
            f"The grid of {store.name} moves between steps, so a cell is not one place; regrid it to a fixed grid."
        )
    return planes[0]


def _read_plane(store: Store, coordinate: Variable, axes: Axes, step: int) -> np.ndarray:
    """A coordinate at one step, as [row, column]."""
    index = coordinate.whole
    if axes.time_dim in coordinate.dims:
        index[coordinate.dims.index(axes.time_dim)] = slice(step, step + 1)
    values = read_coordinate(store, coordinate, index)
    space_axes = [coordinate.dims.index(dim) for dim in axes.space_dims]
    values = np.moveaxis(values, space_axes, [0, 1])
    return values.reshape(values.shape[:2])
