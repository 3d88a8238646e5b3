import tracemalloc

import naive
import numpy as np
import pytest
from correlation_fields import field_at
from numpy.testing import assert_allclose
from weather import on_grid

from chd_toolbox.core import chd_random
from chd_toolbox.core.series.memory import Memory

#: In pascals: a mean that is large beside the spread, so that sums without centring would lose their digits.
AIR_PRESSURE = 101_325.0


def spoil(values, kind, rng):
    """Put one kind of gap into values of [step, row, column]."""
    if kind == "scattered":
        values[rng.random(values.shape) < 0.3] = np.nan
    elif kind == "sea":
        values[:, :2] = np.nan
    elif kind == "whole steps":
        values[:40] = np.nan
        values[100:103] = np.nan
    elif kind == "late start":
        values[:64, 0] = np.nan
        values[:290, 1] = np.nan
    elif kind == "early end":
        values[256:, 0] = np.nan
    elif kind == "constant":
        values[:, 0] = AIR_PRESSURE
        values[:, 1, 1] = 0.0


@pytest.mark.parametrize("kind", ["none", "scattered", "sea", "whole steps", "late start", "early end", "constant"])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_correlations_match_pandas(monkeypatch, kind, dtype):
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 32)
    rng = np.random.default_rng(1)
    own = rng.standard_normal((300, 5, 6))
    shared = rng.standard_normal((300, 1, 1))
    values = (AIR_PRESSURE + own + shared).astype(dtype)
    spoil(values, kind, rng)
    data = on_grid(values, np.arange(5), np.arange(6))
    cells = np.arange(30).reshape(5, 6)

    field = field_at(data, 3, 3, blocks=12)
    assert_allclose(field.at(cells), naive.correlations(data, 3, 3), atol=1e-6)
    without_last_block = field.leaving_out_blocks(cells[3:].ravel())[-1]
    assert_allclose(without_last_block, naive.correlations(data[:275], 3, 3)[3:].ravel(), atol=1e-6)


@pytest.mark.parametrize("gaps", [False, True])
def test_memory_stays_within_the_limit(gaps):
    values = np.random.default_rng(0).standard_normal((1500, 60, 60), dtype=np.float32)
    if gaps:
        values[5, 5, 5] = np.nan
    data = on_grid(values, 40 + np.arange(60) / 4, np.arange(60) / 4)
    tracemalloc.start()
    chd_random(data, 60, method="exact", memory_mb=24)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 24 * 2**20
