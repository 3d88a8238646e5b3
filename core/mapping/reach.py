"""A first guess of how far each tile's rings must reach: a rough CHD, from a few origins and a few hundred steps.

It decides only the cost of a map, never its values: too short a reach is widened in a further round.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..halving.exact import first_crossing
from ..product import product
from ..progress import Progress
from ..series.source import Source
from ..space.geodesy import HALF_CIRCUMFERENCE_KM, destination
from ..space.grid import Grid
from .tiles import by_tile, tile_position

#: This many independent steps give a correlation near 0.5 to about 0.05.
_SAMPLE_STEPS = 256
#: The sample is shortened to fit in memory, but under this many steps it would be mere noise.
_LEAST_SAMPLE_STEPS = 32
#: One in this many of the file's chunks is read, so that the guess costs little beside a pass.
_CHUNK_STRIDE = 10
#: A float32, and room for its masks and copies.
_BYTES_PER_SAMPLE_VALUE = 8
#: Every batch of origins reads the sample anew, so smaller batches would cost too much reading.
_LEAST_ORIGINS_PER_GUESS = 1000

#: Where a tile's four trial origins lie among its cells, from 0 to 1. Steps of the golden ratio, 0.618, scatter them
#: over both its rows and its columns.
_TRIAL_POSITIONS = (np.arange(4) * 0.618 + 0.1) % 1.0
#: Twelve bearings are enough for a rough ring mean.
_TRIAL_BEARINGS = np.arange(0.0, 360.0, 30.0)
#: Each trial ring is this much wider than the one before, so that about 30 of them span the globe.
_RADIUS_RATIO = 1.25

#: Room for the error of so few steps, and for the cells between the trial origins.
_MARGIN = 1.2
#: However short the CHD, its rings meet the neighbouring cells.
_LEAST_REACH_IN_CELLS = 2
#: A tile reaches at least this share as far as its neighbours. Where the CHD changes quickly, its rim resembles them
#: more than it does its own trial origins.
_SHARE_OF_NEIGHBOURS = 0.85


@dataclass(frozen=True)
class _TrialRings:
    """Coarse rings around a few origins of each tile. Ring k has the radius cell_km · _RADIUS_RATIO^k."""

    cell_km: float
    #: [tile, trial]
    origins: np.ndarray
    #: [tile, trial, radius, bearing]. Off the grid, the trial origin stands in.
    cells: np.ndarray
    #: [tile, trial, radius, bearing]
    on_grid: np.ndarray


@dataclass(frozen=True)
class _Sample:
    """A few hundred steps of some cells' series."""

    #: [cell], ascending
    cells: np.ndarray
    #: [cell, step], standardised so that the dot product of two rows is their correlation.
    series: np.ndarray
    #: [cell]: it is neither constant nor empty.
    varies: np.ndarray

    def rows_of(self, cells: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.cells, cells)


def origins_per_guess(source: Source) -> int:
    """How many origins one call of ``guess_reach`` can take within memory."""
    bytes_per_cell = _BYTES_PER_SAMPLE_VALUE * _SAMPLE_STEPS
    return max(_LEAST_ORIGINS_PER_GUESS, source.memory.sums_bytes // bytes_per_cell)


def guess_reach(source: Source, origins: np.ndarray, progress: Progress, level: float) -> np.ndarray:
    """The reach in km for each of ``origins``; infinite where the level seems not to be reached."""
    grid = source.grid
    origins_by_tile = [cells for _, cells in by_tile(grid, origins)]
    rings = _trial_rings(grid, origins_by_tile)
    sample = _read_sample(source, np.union1d(rings.cells, rings.origins), progress)

    own_reach_km = np.empty(len(origins_by_tile))
    for tile_index in range(len(origins_by_tile)):
        progress.check()
        own_reach_km[tile_index] = _tile_reach_km(rings, tile_index, sample, level)
    tile_reach_km = _raised_towards_neighbours(grid, origins_by_tile, own_reach_km)

    reach_km = np.empty(grid.size)
    for cells, distance_km in zip(origins_by_tile, tile_reach_km):
        reach_km[cells] = distance_km
    return reach_km[origins]


def _trial_rings(grid: Grid, origins_by_tile: list[np.ndarray]) -> _TrialRings:
    """Choose each tile's trial origins, and lay rings around them from one cell's width out to the antipode."""
    trials = np.array([cells[(_TRIAL_POSITIONS * cells.size).astype(int)] for cells in origins_by_tile])
    cell_km = float(np.median(np.maximum(*grid.cell_sides_km(trials))))
    ring_count = math.ceil(np.log(HALF_CIRCUMFERENCE_KM / cell_km) / np.log(_RADIUS_RATIO))
    radii_km = cell_km * _RADIUS_RATIO ** np.arange(ring_count, dtype=float)

    centres = trials[:, :, None, None]
    lat, lon = grid.centres(centres)
    cells, on_grid = grid.locate(*destination(lat, lon, _TRIAL_BEARINGS, radii_km[:, None]))
    return _TrialRings(cell_km=cell_km, origins=trials, cells=np.where(on_grid, cells, centres), on_grid=on_grid)


def _read_sample(source: Source, cells: np.ndarray, progress: Progress) -> _Sample:
    """Read and standardise the sampled steps of these ascending cells."""
    steps_that_fit = source.memory.sums_bytes // (_BYTES_PER_SAMPLE_VALUE * cells.size)
    steps = _sample_steps(source)[: max(_LEAST_SAMPLE_STEPS, steps_that_fit)]
    window = source.grid.window_of(cells)
    positions = window.position(cells)

    series = np.empty((cells.size, steps.size), dtype=np.float32)
    done = 0
    for slab in source.stream(window, progress, steps):
        series[:, done : done + slab.steps.size] = slab.values.take(positions, axis=1).T
        done += slab.steps.size

    varies = np.fmax.reduce(series, axis=1) > np.fmin.reduce(series, axis=1)
    _standardise(series)
    return _Sample(cells, series, varies)


def _sample_steps(source: Source) -> np.ndarray:
    """Random steps in ascending order, from a random few of the file's chunks. The same for every run."""
    rng = np.random.default_rng(0)
    chunk_count = math.ceil(source.steps / source.chunk_steps)
    chunks_for_sample = math.ceil(_SAMPLE_STEPS / source.chunk_steps)
    chunks = rng.permutation(chunk_count)[: max(chunks_for_sample, chunk_count // _CHUNK_STRIDE)]

    chunk_of_step = np.arange(source.steps) // source.chunk_steps
    candidates = np.flatnonzero(np.isin(chunk_of_step, chunks))
    return np.sort(rng.permutation(candidates)[:_SAMPLE_STEPS])


def _standardise(series: np.ndarray) -> None:
    """In place, turn each row x of [cell, step] into z = (x - mean x) / sqrt(Σ (x - mean x)²).

    Then Σ z_1 · z_2 is the correlation of two rows (the thesis's equation 4.2). Gaps become 0, which is good enough
    for a guess.
    """
    missing = np.isnan(series)
    counts = series.shape[1] - missing.sum(axis=1)
    series[missing] = 0.0
    means = series.sum(axis=1, dtype=float) / np.maximum(counts, 1)
    series -= means[:, None]
    series[missing] = 0.0

    lengths = np.sqrt(np.einsum("ct,ct->c", series, series, dtype=float))
    lengths[~(lengths > 0)] = 1.0
    series /= lengths[:, None].astype(np.float32)


def _tile_reach_km(rings: _TrialRings, tile_index: int, sample: _Sample, level: float) -> float:
    """The longest rough CHD among the tile's trial origins that have data, with a margin."""
    origin_rows = sample.rows_of(rings.origins[tile_index])
    ring_rows = sample.rows_of(rings.cells[tile_index])
    means = _rough_ring_means(sample, origin_rows, ring_rows, rings.on_grid[tile_index])

    # An origin's correlation with itself goes in front, which makes ring k column k + 1.
    crossing, _ = first_crossing(np.column_stack([np.ones(len(means)), means]), level)
    chd_km = rings.cell_km * _RADIUS_RATIO ** (crossing - 1)
    chd_km[np.isnan(crossing)] = np.inf
    longest_km = chd_km[sample.varies[origin_rows]].max(initial=0.0)
    return max(_MARGIN * longest_km, _LEAST_REACH_IN_CELLS * rings.cell_km)


def _rough_ring_means(
    sample: _Sample, origin_rows: np.ndarray, ring_rows: np.ndarray, on_grid: np.ndarray
) -> np.ndarray:
    """[trial, radius], from rows of the sample as [trial] and as [trial, radius, bearing]. NaN for an empty ring."""
    rho = np.empty(ring_rows.shape, dtype=np.float32)
    for trial, origin_row in enumerate(origin_rows):
        ring_series = sample.series[ring_rows[trial].ravel()]
        origin_series = sample.series[[origin_row]]
        rho[trial] = product(ring_series, origin_series.T).reshape(rho.shape[1:])

    has_rho = on_grid & sample.varies[ring_rows]
    rho[~has_rho] = 0.0
    with np.errstate(invalid="ignore"):
        return rho.sum(axis=2) / has_rho.sum(axis=2)


def _raised_towards_neighbours(grid: Grid, origins_by_tile: list[np.ndarray], reach_km: np.ndarray) -> np.ndarray:
    """[tile]: the larger of its own reach, and a share of the longest finite reach in the 3 × 3 tiles around it."""
    row, col = tile_position(grid, [cells[0] for cells in origins_by_tile])
    finite_km = np.zeros((row.max() + 1, col.max() + 1))
    finite_km[row, col] = np.where(np.isinf(reach_km), 0.0, reach_km)
    nearby_km = sliding_window_view(np.pad(finite_km, 1), (3, 3))[row, col]  # [tile, 3, 3]
    longest_nearby_km = nearby_km.max(axis=(1, 2))
    return np.maximum(reach_km, _SHARE_OF_NEIGHBOURS * longest_nearby_km)
