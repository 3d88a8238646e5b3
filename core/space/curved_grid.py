"""Projected and rotated grids, whose rows and columns do not follow latitude and longitude.

The geometry needs no projection. Each cell's centre is a point on the unit sphere, and a k-d tree finds the centre
nearest to a place. Around that centre the grid is taken as flat, spanned by the step to the next row and the step to
the next column. A place's offset in those two steps gives its fractional row and column, and so tells whether it is
on the grid. The method is ours.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .geodesy import LEAST_RADIUS_KM, angles, is_place, scaled_to_km, unit_vectors
from .grid import Grid
from .window import Window

#: The units that a projected axis may have, in the singular. One without units is taken to be in metres.
_METRES_PER_UNIT = {
    "km": 1000.0,
    "kilometer": 1000.0,
    "kilometre": 1000.0,
    "m": 1.0,
    "meter": 1.0,
    "metre": 1.0,
    "": 1.0,
    "100km": 100_000.0,
    "ft": 0.3048,
    "foot": 0.3048,
    "feet": 0.3048,
    "us_survey_foot": 1200 / 3937,
    "us_survey_feet": 1200 / 3937,
}
#: A place's nearest centre may lie a little farther off than the place, and cells differ in size across a window.
_MARGIN_DIAGONALS = 2
#: Keeps a centre at exactly the search radius inside it, whatever the rounding. On the Earth it is 6 mm.
_CHORD_SLACK = 1e-9
#: Stands in for the length of a zero vector, so that a place at the very centre of a cell gives no 0 / 0.
_LEAST_LENGTH = 1e-300


@dataclass(frozen=True)
class Projection:
    """A map projection, in the two forms that outputs need."""

    #: As a PROJ string or WKT.
    crs: str
    #: As the attributes of a CF grid mapping.
    attrs: Mapping[str, Any]

    @property
    def is_rotated(self) -> bool:
        """Whether its axes are degrees about a displaced pole. Those of all other projections are metres."""
        return self.attrs.get("grid_mapping_name") == "rotated_latitude_longitude"

    def factor_from(self, units: str) -> float:
        """The factor that takes an axis in these units to the projection's own. Raises ValueError if none does."""
        return 1.0 if self.is_rotated else metres_per_unit(units)


def metres_per_unit(units: str) -> float:
    """The length of a projected axis's unit. Raises ValueError if it is none that we know."""
    singular = units.lower().rstrip("s")
    if singular not in _METRES_PER_UNIT:
        raise ValueError(f"its axes are in '{units}'")
    return _METRES_PER_UNIT[singular]


@dataclass(frozen=True)
class Plane:
    """Where a grid's rows (``y``) and columns (``x``) lie in its projection."""

    projection: Projection
    y: np.ndarray
    x: np.ndarray


class CurvedGrid(Grid):
    """A grid known by the latitude and longitude of every centre."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray, plane: Plane | None) -> None:
        """``lat`` and ``lon`` are [row, col]. ``plane``, if known, serves only to georeference rasters."""
        super().__init__(lat, lon)
        self.plane = plane
        #: [cell, xyz]: the centres on the unit sphere.
        self._vectors = unit_vectors(lat, lon).reshape(-1, 3)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self._vectors)

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row, col, nearest = self.fractional(lat, lon)
        cells = self.cell_at(row, col)
        is_on_grid = cells >= 0
        return np.where(is_on_grid, cells, nearest), is_on_grid & is_place(lat, lon)

    def fractional(self, lat: ArrayLike, lon: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each place, its row and its column as real numbers, and the cell with the nearest centre.

        Centres have whole numbers, and the numbers carry on smoothly past the grid's edge.
        """
        # The tree refuses NaN, so an unknown place is looked up as the Earth's centre.
        targets = np.nan_to_num(unit_vectors(*np.broadcast_arrays(lat, lon)))
        chords, nearest = map(np.asarray, self._tree.query(targets))
        offsets = _tangent_offsets(self._vectors[nearest], targets, chords)
        row_step, col_step = self._steps_at(nearest)
        rows_away, cols_away = _in_steps(offsets, row_step, col_step)
        row, col = self.row_and_col(nearest)
        return row + rows_away, col + cols_away, nearest

    def cell_at(self, row: np.ndarray, col: np.ndarray) -> np.ndarray:
        """The cell at a fractional row and column, or -1 off the grid."""
        row_count, col_count = self.shape
        row = np.floor(row + 0.5)
        col = np.floor(col + 0.5)
        is_on_grid = (row >= 0) & (row < row_count) & (col >= 0) & (col < col_count)
        return np.where(is_on_grid, row * col_count + col, -1).astype(int)

    def corners(self) -> tuple[np.ndarray, np.ndarray]:
        """Each corner lies in the direction of the sum of the four centres around it."""
        centres = self._vectors.reshape(*self.shape, 3)
        # An odd reflection carries each row and column on by one step, for the corners on the border.
        padded = np.pad(centres, ((1, 1), (1, 1), (0, 0)), "reflect", reflect_type="odd")
        return angles(padded[1:, 1:] + padded[1:, :-1] + padded[:-1, 1:] + padded[:-1, :-1])

    def cell_sides_km(self, cells: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        row_step, col_step = self._steps_at(np.asarray(cells))
        height_km = scaled_to_km(np.linalg.norm(row_step, axis=-1))
        width_km = scaled_to_km(np.linalg.norm(col_step, axis=-1))
        return height_km, width_km

    def window_around(self, cells: ArrayLike, reach_km: float) -> Window:
        """The window of all centres within one ball around the middle one of the cells.

        An arc of angle a has the chord 2 sin(a / 2). By the triangle inequality, the ball needs the radius::

            chord of (reach + margin)  +  the longest chord from the middle cell to another of the cells
        """
        diagonal_km = np.hypot(*self.cell_sides_km(cells)).max()
        reach_radians = (reach_km + _MARGIN_DIAGONALS * diagonal_km) / LEAST_RADIUS_KM
        reach_chord = 2 * np.sin(min(reach_radians, np.pi) / 2)

        centres = self._vectors[np.ravel(cells)]
        middle = centres[len(centres) // 2]
        spread_chord = np.linalg.norm(centres - middle, axis=1).max()
        return self.window_of(self._tree.query_ball_point(middle, reach_chord + spread_chord + _CHORD_SLACK))

    def _steps_at(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The vector from one row to the next and that from one column to the next, each [..., xyz]."""
        row_count, col_count = self.shape
        row, col = self.row_and_col(cells)
        row_step = self._step_along_axis(cells, row, row_count, stride=col_count)
        col_step = self._step_along_axis(cells, col, col_count, stride=1)
        return row_step, col_step

    def _step_along_axis(self, cells: np.ndarray, index: np.ndarray, count: int, stride: int) -> np.ndarray:
        """The central difference (next centre - previous centre) / 2, or a one-sided one at the grid's edge.

        The cells are at ``index`` on an axis of ``count`` cells, along which cell numbers differ by ``stride``.
        """
        steps_back = np.where(index > 0, 1, 0)
        steps_on = np.where(index < count - 1, 1, 0)
        difference = self._vectors[cells + steps_on * stride] - self._vectors[cells - steps_back * stride]
        return difference / (steps_on + steps_back)[..., None]


def _dot(vectors: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The dot products of two [..., xyz], pair by pair."""
    return np.einsum("...k,...k->...", vectors, others)


def _tangent_offsets(centres: np.ndarray, targets: np.ndarray, chords: np.ndarray) -> np.ndarray:
    """[..., xyz]: the way from each centre c to its target t, laid flat in the plane that touches the sphere at c::

        direction = t - (t . c) c
        length    = 2 arcsin(|t - c| / 2)

    ``chords`` holds |t - c|. The length is that of the arc. With the direction's own length, the far side of the
    globe would fold back onto the grid.
    """
    offsets = targets - centres * _dot(targets, centres)[..., None]
    arcs = 2 * np.arcsin(np.minimum(chords / 2, 1.0))
    lengths = np.maximum(np.sqrt(_dot(offsets, offsets)), _LEAST_LENGTH)
    offsets *= (arcs / lengths)[..., None]
    return offsets


def _in_steps(offsets: np.ndarray, row_step: np.ndarray, col_step: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How many row steps r and column steps c make up each offset w. All three are [..., xyz].

    The steps need not be at right angles, so w = rows r + cols c is solved by least squares. Cramer's rule gives::

        rows = ((w . r)(c . c) - (w . c)(r . c)) / determinant
        cols = ((w . c)(r . r) - (w . r)(r . c)) / determinant
        determinant = (r . r)(c . c) - (r . c)^2

    Where centres coincide the determinant is zero. The result is then not finite, which counts as off the grid.
    """
    rr = _dot(row_step, row_step)
    rc = _dot(row_step, col_step)
    cc = _dot(col_step, col_step)
    wr = _dot(offsets, row_step)
    wc = _dot(offsets, col_step)
    determinant = rr * cc - rc**2
    with np.errstate(invalid="ignore", divide="ignore"):
        rows = (wr * cc - wc * rc) / determinant
        cols = (wc * rr - wr * rc) / determinant
    return rows, cols
