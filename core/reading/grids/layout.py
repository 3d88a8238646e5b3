"""From a file's coordinates to a grid in our order: south to north, west to east."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...series.limits import require_within
from ...space.curved_grid import CurvedGrid, Plane
from ...space.geodesy import distance_km
from ...space.grid import Grid, LatLonGrid
from ..backends.store import Store, Variable
from .axes import Axes
from .packing import unpack
from .projection import projection_of, to_lat_lon
from .projection_fit import fit_plane


@dataclass(frozen=True)
class Layout:
    """A grid, the file's dimensions for its rows and columns, and where along them each lies."""

    grid: Grid
    dims: tuple[str, str]
    file_rows: np.ndarray
    file_cols: np.ndarray


def read_coordinate(store: Store, variable: Variable, index: list[slice] | None = None) -> np.ndarray:
    values = unpack(store.read(variable.name, index), variable.attrs)
    if values.dtype == np.float32 and values.ndim <= 1:
        values = values.astype(str)  # so that 13.1 becomes 13.1, and not 13.100000381
    return values.astype(float)


def same_grid(one: Grid, other: Grid, within_cells: float = 0.01) -> bool:
    """Whether their centres agree. The default allows for float32 coordinates."""
    if one.shape != other.shape:
        return False
    rows, cols = (np.unique(np.linspace(0, size - 1, 50).astype(int)) for size in one.shape)
    cells = (rows[:, None] * one.shape[1] + cols).ravel()
    return bool(
        (distance_km(*one.centres(cells), *other.centres(cells)) < within_cells * one.cell_sides_km(cells)[0]).all()
    )


def read_layout(store: Store, axes: Axes, variable: Variable, like: Layout | None = None) -> Layout:
    """``like`` is another file's layout, which saves fitting the same projection again."""
    rows, cols = (variable.shape[variable.dims.index(dim)] for dim in axes.space_dims)
    require_within(store.name, rows * cols, "grid cells")
    dims, lat, lon = axes.space_dims, np.empty(0), np.empty(0)
    if axes.lat and axes.lon:
        lat, lon = _read_places(store, axes.lat, axes), _read_places(store, axes.lon, axes)
        if not (lat.size and lon.size and (np.abs(lat) <= 90.001).all() and (np.abs(lon) <= 720).all()):
            raise ChdError(
                f"In {store.name}, {axes.lat.name} and {axes.lon.name} are not all latitudes and longitudes in "
                "degrees; mend them, or add the grid mapping."
            )
        is_bare = axes.lat.name.lower() == "y" and not (axes.lat.text("units") or axes.lat.text("standard_name"))
        is_count = all(
            axis.ndim == 1 and axis.min() in (0, 1) and (np.abs(np.diff(axis)) == 1).all() for axis in (lat, lon)
        )
        if axes.lat.text("units").lower().startswith("rad") or (is_bare and is_count):
            raise ChdError(
                f"In {store.name}, {axes.lat.name} and {axes.lon.name} look like radians or cell numbers; give them "
                "in degrees, with the units degrees_north and degrees_east."
            )
        if lat.ndim == 1:
            return _regular(store.name, dims, lat, lon)
        for order, north, east in ((dims, lat, lon), (dims[::-1], lat.T, lon.T)):
            if max(np.ptp(north, axis=1).max(), np.ptp(east, axis=0).max()) < 1e-5:
                return _regular(store.name, order, north[:, 0].round(5), east[0].round(5))
    if min(rows, cols) < 2:
        raise ChdError(f"The projected grid of {store.name} is one cell wide; give at least two rows and columns.")

    if axes.y and axes.x and axes.mapping:
        try:
            projection = projection_of(axes.mapping.attrs)
            y, x = (read_coordinate(store, axis) * projection.unit_of(axis.text("units")) for axis in (axes.y, axes.x))
            plane = Plane(projection, y, x)
            mapped = _curved(dims, *to_lat_lon(plane), plane)
            if not lat.size:
                return mapped
            stated = _curved(dims, lat, lon, plane)
            if same_grid(stated.grid, mapped.grid, within_cells=0.25):
                return stated
        except ValueError as error:
            if not lat.size:
                raise ChdError(f"Cannot place {store.name}: {error}; add 2-D latitudes and longitudes.") from error

    if like and like.dims == dims and like.grid.shape == lat.shape:
        cells = np.ix_(like.file_rows, like.file_cols)
        if same_grid(like.grid, CurvedGrid(lat[cells], lon[cells], None)):
            return like
    for order, north, east in ((dims, lat, lon), (dims[::-1], lat.T, lon.T)):
        if fitted := fit_plane(north, east):
            return _curved(order, north, east, fitted)
    return _curved(dims, lat, lon, None)


def _read_places(store: Store, coordinate: Variable, axes: Axes) -> np.ndarray:
    """A line, or a plane in the order of ``axes.space_dims``."""
    if len(coordinate.dims) == 1:
        return read_coordinate(store, coordinate)
    dims, steps = coordinate.dims, dict(zip(coordinate.dims, coordinate.shape)).get(axes.time_dim, 1)
    planes = []
    for step in np.unique(np.linspace(0, steps - 1, 8).astype(int)).tolist():
        index = [
            slice(step, step + 1) if dim == axes.time_dim else slice(0, n) for dim, n in zip(dims, coordinate.shape)
        ]
        values = np.moveaxis(
            read_coordinate(store, coordinate, index), [dims.index(d) for d in axes.space_dims], [0, 1]
        )
        planes.append(values.reshape(values.shape[:2]))
    if np.ptp(planes, axis=0).max(initial=0) > 1e-4:
        raise ChdError(
            f"The grid of {store.name} moves between steps, so a cell is not one place; regrid it to a fixed grid."
        )
    return planes[0]


def _curved(dims: tuple[str, ...], lat: np.ndarray, lon: np.ndarray, plane: Plane | None) -> Layout:
    rows, cols = (np.argsort(plane.y), np.argsort(plane.x)) if plane else map(np.arange, lat.shape)
    ordered = Plane(plane.projection, plane.y[rows], plane.x[cols]) if plane else None
    return Layout(CurvedGrid(lat[rows][:, cols], lon[rows][:, cols], ordered), (dims[0], dims[1]), rows, cols)


def _regular(name: str, dims: tuple[str, ...], lat: np.ndarray, lon: np.ndarray) -> Layout:
    if np.unique(lat).size < lat.size or np.unique(lon).size < lon.size:
        raise ChdError(f"{name} repeats a latitude or longitude; remove the repeated rows or columns.")
    file_rows = np.argsort(lat)
    # A global file may repeat its first meridian at the end; this keeps one copy.
    east, file_cols = np.unique(((lon + 180.0) % 360.0).round(9), return_index=True)
    gaps = np.diff(east, prepend=east[-1] - 360.0)
    # A regional grid starts after its widest gap, wherever the file's own seam lies.
    first = int(np.argmax(gaps)) if east.size < 3 or gaps.max() > 1.5 * np.sort(gaps)[-2] else 0
    east = np.append(east[first:], east[:first] + 360.0)
    grid = LatLonGrid(np.clip(lat[file_rows], -90.0, 90.0), (east - 180.0).round(9))
    return Layout(grid, (dims[0], dims[1]), file_rows, np.roll(file_cols, -first))
