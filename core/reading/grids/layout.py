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
from .coordinates import read_coordinate, read_lat_lon, spread_indices
from .projection import projection_of, to_lat_lon
from .projection_fit import fit_plane

#: Two grids are compared at this many rows and as many columns.
_COMPARED_LINES = 50
#: How far the centres of one grid may differ between files, which allows for float32 coordinates.
_ROUNDING_CELLS = 0.01
#: A grid mapping is believed if it puts the cells this close to the latitudes and longitudes that the file states.
_MAPPING_TOLERANCE_CELLS = 0.25
#: 2-D coordinates are those of a regular grid if rows and columns keep their value to this many decimals (1 m).
_REGULAR_DECIMALS = 5
#: Rounding to this many decimals removes the noise that adding 180 or 360 leaves in a longitude.
_LONGITUDE_DECIMALS = 9
#: A gap between columns that is this many times as wide as any other is the outside of a regional grid.
_OUTSIDE_GAP_RATIO = 1.5


@dataclass(frozen=True)
class Layout:
    """A grid, and where its cells are in a file."""

    grid: Grid
    #: The file's dimensions for the grid's rows and for its columns.
    dims: tuple[str, str]
    #: For each of the grid's rows, its index in the file.
    file_rows: np.ndarray
    #: The same for its columns.
    file_cols: np.ndarray


@dataclass(frozen=True)
class _Centres:
    """The latitudes and longitudes that a file states, in its own order: two lines, two planes, or both empty."""

    dims: tuple[str, str]
    lat: np.ndarray
    lon: np.ndarray

    @property
    def are_given(self) -> bool:
        return self.lat.size > 0

    def both_ways_round(self) -> tuple[_Centres, _Centres]:
        """As they are and transposed, since planes do not say which of their dimensions runs north."""
        row_dim, col_dim = self.dims
        return self, _Centres((col_dim, row_dim), self.lat.T, self.lon.T)


def read_layout(store: Store, axes: Axes, variable: Variable, like: Layout | None = None) -> Layout:
    """The variable's grid, of the simplest kind that its coordinates allow.

    ``like`` is another file's layout. If the grid is the same, that saves fitting its projection again.
    """
    rows, cols = (variable.size_along(dim) for dim in axes.space_dims)
    require_within(store.name, rows * cols, "grid cells")
    centres = _Centres(axes.space_dims, *read_lat_lon(store, axes))
    regular = _as_regular(store.name, centres)
    if regular:
        return regular
    if min(rows, cols) < 2:
        raise ChdError(f"The projected grid of {store.name} is one cell wide; give at least two rows and columns.")
    mapped = _from_grid_mapping(store, axes, centres)
    if mapped:
        return mapped
    if like and _has_centres(like, centres):
        return like
    return _from_fitted_projection(centres) or _without_projection(centres)


def same_grid(one: Grid, other: Grid, within_cells: float = _ROUNDING_CELLS) -> bool:
    """Whether two grids have one shape, and a sample of their centres agree to this share of a cell's height."""
    if one.shape != other.shape:
        return False
    row_count, col_count = one.shape
    rows = spread_indices(row_count, _COMPARED_LINES)
    cols = spread_indices(col_count, _COMPARED_LINES)
    cells = (rows[:, None] * col_count + cols).ravel()
    apart_km = distance_km(*one.centres(cells), *other.centres(cells))
    height_km, _ = one.cell_sides_km(cells)
    return bool((apart_km < within_cells * height_km).all())


def _as_regular(file_name: str, centres: _Centres) -> Layout | None:
    """The layout if each row has one latitude and each column one longitude, else None."""
    if not centres.are_given:
        return None
    if centres.lat.ndim == 1:
        return _regular_layout(file_name, centres.dims, centres.lat, centres.lon)
    for planes in centres.both_ways_round():
        lat_spread = np.ptp(planes.lat, axis=1).max()
        lon_spread = np.ptp(planes.lon, axis=0).max()
        if max(lat_spread, lon_spread) < 10.0**-_REGULAR_DECIMALS:
            lat = planes.lat[:, 0].round(_REGULAR_DECIMALS)
            lon = planes.lon[0].round(_REGULAR_DECIMALS)
            return _regular_layout(file_name, planes.dims, lat, lon)
    return None


def _regular_layout(file_name: str, dims: tuple[str, str], lat: np.ndarray, lon: np.ndarray) -> Layout:
    if np.unique(lat).size < lat.size or np.unique(lon).size < lon.size:
        raise ChdError(f"{file_name} repeats a latitude or longitude; remove the repeated rows or columns.")
    file_rows = np.argsort(lat)
    ascending_lat = np.clip(lat[file_rows], -90.0, 90.0)
    ascending_lon, file_cols = _west_to_east(lon)
    return Layout(LatLonGrid(ascending_lat, ascending_lon), dims, file_rows, file_cols)


def _west_to_east(lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The longitudes from the grid's western edge on, and the index that each has in ``lon``.

    They start between -180 and 180 and ascend, if need be past 180, wherever the file's own seam lies.
    """
    from_antimeridian = ((lon + 180.0) % 360.0).round(_LONGITUDE_DECIMALS)
    # A global file may repeat its first meridian at the end; this keeps one copy.
    from_antimeridian, file_cols = np.unique(from_antimeridian, return_index=True)
    first = _western_edge(from_antimeridian)
    from_antimeridian = np.append(from_antimeridian[first:], from_antimeridian[:first] + 360.0)
    return (from_antimeridian - 180.0).round(_LONGITUDE_DECIMALS), np.roll(file_cols, -first)


def _western_edge(ascending_lon: np.ndarray) -> int:
    """The column at which the grid starts: for a regional grid the one after its widest gap, else the first."""
    gap_before = np.diff(ascending_lon, prepend=ascending_lon[-1] - 360.0)
    widest = int(np.argmax(gap_before))
    if ascending_lon.size < 3:  # too few to go round the globe
        return widest
    second_widest_gap = np.sort(gap_before)[-2]
    is_regional = gap_before[widest] > _OUTSIDE_GAP_RATIO * second_widest_gap
    return widest if is_regional else 0


def _from_grid_mapping(store: Store, axes: Axes, centres: _Centres) -> Layout | None:
    """The layout in the projection that the file names. None if it names none, or one that its centres contradict."""
    if not (axes.y and axes.x and axes.mapping):
        return None
    try:
        plane = _read_plane(store, axes.mapping, axes.y, axes.x)
        computed = _projected_layout(_Centres(centres.dims, *to_lat_lon(plane)), plane)
        if not centres.are_given:
            return computed
        stated = _projected_layout(centres, plane)
        return stated if same_grid(stated.grid, computed.grid, _MAPPING_TOLERANCE_CELLS) else None
    except ValueError as error:
        if centres.are_given:
            return None
        raise ChdError(f"Cannot place {store.name}: {error}; add 2-D latitudes and longitudes.") from error


def _read_plane(store: Store, mapping: Variable, y_axis: Variable, x_axis: Variable) -> Plane:
    projection = projection_of(mapping.attrs, y_axis.text("units"), x_axis.text("units"))
    y = read_coordinate(store, y_axis) * projection.factor_from(y_axis.text("units"))
    x = read_coordinate(store, x_axis) * projection.factor_from(x_axis.text("units"))
    return Plane(projection, y, x)


def _has_centres(layout: Layout, centres: _Centres) -> bool:
    """Whether another file's layout also describes a file with these centres."""
    if layout.dims != centres.dims or layout.grid.shape != centres.lat.shape:
        return False
    cells = np.ix_(layout.file_rows, layout.file_cols)
    return same_grid(layout.grid, CurvedGrid(centres.lat[cells], centres.lon[cells], None))


def _from_fitted_projection(centres: _Centres) -> Layout | None:
    for planes in centres.both_ways_round():
        plane = fit_plane(planes.lat, planes.lon)
        if plane:
            return _projected_layout(planes, plane)
    return None


def _projected_layout(centres: _Centres, plane: Plane) -> Layout:
    """Rows in order of y, and columns in order of x."""
    file_rows = np.argsort(plane.y)
    file_cols = np.argsort(plane.x)
    lat = centres.lat[file_rows][:, file_cols]
    lon = centres.lon[file_rows][:, file_cols]
    ascending = Plane(plane.projection, plane.y[file_rows], plane.x[file_cols])
    return Layout(CurvedGrid(lat, lon, ascending), centres.dims, file_rows, file_cols)


def _without_projection(centres: _Centres) -> Layout:
    """Rows and columns in the file's own order."""
    rows, cols = centres.lat.shape
    return Layout(CurvedGrid(centres.lat, centres.lon, None), centres.dims, np.arange(rows), np.arange(cols))
