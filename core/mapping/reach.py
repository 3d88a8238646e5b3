"""A first guess of how far each tile's rings must reach, from a few origins and a few hundred steps.

It decides only the cost of a map, never its values: too short a reach is widened in a further pass.
"""

from __future__ import annotations

import numpy as np

from ..halving.exact import first_crossing
from ..product import product
from ..progress import Progress
from ..series.source import Source
from ..space.geodesy import HALF_CIRCUMFERENCE_KM, destination
from ..space.window import Window
from .tiles import TILE_COLS, TILE_ROWS, by_tile

_STEPS, _BEARINGS, _ORIGINS_PER_TILE = 256, 12, 4
#: Room for the error of so few steps, and for the cells between the trial origins.
_MARGIN = 1.2
_RADIUS_RATIO = 1.25


def sample_steps(source: Source) -> np.ndarray:
    """Steps from about a tenth of the file's chunks, so that the guess costs little beside a pass."""
    rng, chunk = np.random.default_rng(0), source.chunk_steps
    chunks = -(-source.steps // chunk)
    chosen = rng.permutation(chunks)[: max(-(-_STEPS // chunk), chunks // 10)]
    steps = np.flatnonzero(np.isin(np.arange(source.steps) // chunk, chosen))
    return np.sort(rng.permutation(steps)[:_STEPS])


def origins_per_guess(source: Source) -> int:
    """How many origins one call of ``guess_reach`` can take within memory."""
    return max(1000, source.memory.sums_bytes // (8 * _STEPS))


def guess_reach(source: Source, origins: np.ndarray, progress: Progress, level: float) -> np.ndarray:
    """The reach in km for each of ``origins``; infinite where the level seems not to be reached."""
    grid = source.grid
    tiles = [cells for _, cells in by_tile(grid, origins)]
    # The golden ratio scatters them over the tile's rows and columns.
    spread = (np.arange(_ORIGINS_PER_TILE) * 0.618 + 0.1) % 1.0
    trials = np.array([cells[(spread * cells.size).astype(int)] for cells in tiles])
    cell_km = float(np.median(np.maximum(*grid.cell_sides_km(trials))))
    radii_km = cell_km * _RADIUS_RATIO ** np.arange(np.log(HALF_CIRCUMFERENCE_KM / cell_km) / np.log(_RADIUS_RATIO))
    lat, lon = (axis[..., None, None] for axis in grid.centres(trials))
    cells, on_grid = grid.locate(*destination(lat, lon, np.arange(_BEARINGS) * 360 / _BEARINGS, radii_km[:, None]))
    cells = np.where(on_grid, cells, trials[..., None, None])

    wanted = np.union1d(cells, trials)
    window, steps = grid.window_of(wanted), sample_steps(source)
    steps = steps[: max(32, source.memory.sums_bytes // (8 * wanted.size))]
    positions = window.position(wanted)
    series, has_data = _standardised(source, window, positions, steps, progress)

    tile_reach_km = []
    for own, theirs, inside in zip(np.searchsorted(wanted, trials), np.searchsorted(wanted, cells), on_grid):
        progress.check()
        rho = np.array([product(series[ring.ravel()], series[[origin]].T) for origin, ring in zip(own, theirs)])
        counted = inside & has_data[theirs]
        with np.errstate(invalid="ignore"):
            means = (rho.reshape(theirs.shape) * counted).sum(axis=2) / counted.sum(axis=2)
        crossing, _ = first_crossing(np.column_stack([np.ones(len(means)), means]), level)
        guesses = np.where(np.isnan(crossing), np.inf, cell_km * _RADIUS_RATIO ** (crossing - 1))
        tile_reach_km.append(max(_MARGIN * guesses[has_data[own]].max(initial=0.0), 2 * cell_km))

    # Where the CHD changes quickly, a tile's rim resembles its neighbours more than its trial origins.
    row, col = np.divmod([cells[0] for cells in tiles], grid.shape[1])
    row, col, own_km = row // TILE_ROWS + 1, col // TILE_COLS + 1, np.array(tile_reach_km)
    finite_km = np.zeros((row.max() + 2, col.max() + 2))
    finite_km[row, col] = np.where(np.isinf(own_km), 0.0, own_km)
    beside_km = np.max([finite_km[row + down, col + across] for down in (-1, 0, 1) for across in (-1, 0, 1)], axis=0)
    reach_km = np.empty(grid.size)
    reach_km[np.concatenate(tiles)] = np.repeat(np.maximum(own_km, 0.85 * beside_km), [cells.size for cells in tiles])
    return reach_km[origins]


def _standardised(
    source: Source, window: Window, positions: np.ndarray, steps: np.ndarray, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """[cell, step] with unit length, so that a dot product is a correlation, and which cells vary."""
    series, done = np.empty((positions.size, steps.size), dtype=np.float32), 0
    for slab in source.stream(window, progress, steps):
        series[:, done : done + slab.steps.size] = slab.values.take(positions, axis=1).T
        done += slab.steps.size
    missing = np.isnan(series)
    varies = np.fmax.reduce(series, axis=1) > np.fmin.reduce(series, axis=1)
    series[missing] = 0.0
    series -= (series.sum(axis=1, dtype=float) / np.maximum(steps.size - missing.sum(axis=1), 1))[:, None]
    series[missing] = 0.0
    length = np.sqrt(np.einsum("ct,ct->c", series, series, dtype=float))
    series /= np.where(length > 0, length, 1.0)[:, None].astype(np.float32)
    return series, varies
