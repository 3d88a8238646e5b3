import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from weather import on_grid

from chd_toolbox.core import chd_map
from chd_toolbox.core.correlation.sums import add_pair_sums
from chd_toolbox.core.mapping import tile_pass
from chd_toolbox.core.mapping.tiles import by_tile, plan_tile
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.memory import Memory

HOURS_IN_30_YEARS = 262_980


def all_pairs(values, gaps=False):
    """The correlations as [cell, cell], from one pass over values of [step, row, column]."""
    _, rows, cols = values.shape
    cells = np.arange(rows * cols)
    with open_source(on_grid(values, np.arange(rows), np.arange(cols)), Reading(), QUIET) as source:
        grid = source.grid
        tasks = [plan_tile(grid, tile, origins, reach_km=20_000) for tile, origins in by_tile(grid, cells)]
        one_pass = tile_pass.TilePass(source, tasks, gaps)
        one_pass.run(QUIET)
        rho = np.empty((cells.size, cells.size))
        for task in tasks:
            rho[:, task.origins] = one_pass.neighbourhood(task).at(cells[:, None], np.arange(task.origins.size))
    return rho


@pytest.mark.parametrize(
    ("mean", "spread", "dtype"), [(101_325, 2, "f4"), (101_325, 1e-4, "f8"), (1e-24, 1e-25, "f4"), (1e25, 1e24, "f4")]
)
@pytest.mark.parametrize("gaps", [False, True])
def test_float32_keeps_its_accuracy_over_30_years_of_hours(monkeypatch, mean, spread, dtype, gaps):
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 200)
    rng = np.random.default_rng(0)
    hours = np.arange(HOURS_IN_30_YEARS)[:, None, None]
    season = 5 * np.cos(hours / 1395) + hours / 30_000  # so that the first slab is far from typical
    noise = rng.standard_normal((hours.size, 2, 3)) * [1, 5, 20]
    values = (mean + spread * (noise + season)).astype(dtype)
    if gaps:
        values[rng.random(values.shape) < 0.2] = np.nan
    standardised = (values.reshape(-1, 6).astype(float) - mean) / spread
    assert_allclose(all_pairs(values, gaps), pd.DataFrame(standardised).corr(), atol=1e-5)


def test_each_pair_of_tiles_is_multiplied_once(monkeypatch):
    pairs_multiplied = []

    def count_and_add(sums, x, y):
        pairs_multiplied.append(sums["xy"].size)
        add_pair_sums(sums, x, y)

    monkeypatch.setattr(tile_pass, "add_pair_sums", count_and_add)
    values = np.random.default_rng(0).random((50, 30, 48))
    values[:, 3, 3] = 0.1
    from_first_step = (values - values[0]).reshape(50, -1)  # so that numpy finds the constant cell exactly constant
    with np.errstate(invalid="ignore"):
        expected = np.corrcoef(from_first_step.T)
    assert_allclose(all_pairs(values), expected, atol=1e-5)
    assert sum(pairs_multiplied) < 0.6 * (30 * 48) ** 2


@pytest.mark.parametrize("gaps", [False, True])
def test_memory_stays_within_the_limit(gaps):
    values = np.random.default_rng(0).standard_normal((2500, 40, 100), dtype=np.float32)
    if gaps:
        values[5, 5, 5] = np.nan
    data = on_grid(values, 40 + np.arange(40) / 4, np.arange(100) / 4)
    tracemalloc.start()
    chd_map(data, memory_mb=36)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 36 * 2**20
