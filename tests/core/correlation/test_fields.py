import tracemalloc

import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from weather import on_grid

from chd_toolbox.core import chd_random
from chd_toolbox.core.correlation.fields import visit_fields
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.memory import Memory


def field_at(data, lat, lon, blocks=1):
    found = []
    with open_source(data, Reading(), QUIET) as source:
        visit_fields(source, source.places.locate([lat], [lon])[0], 20_000, blocks, found.append, QUIET)
    return found[0]


def spoil(values, kind, rng):
    if kind == "scattered":
        values[rng.random(values.shape) < 0.3] = np.nan
    elif kind == "sea":
        values[:, :2] = np.nan
    elif kind == "whole steps":
        values[:40] = values[100:103] = np.nan
    elif kind == "late start":
        values[:64, 0] = values[:290, 1] = np.nan
    elif kind == "early end":
        values[256:, 0] = np.nan
    elif kind == "constant":
        values[:, 0], values[:, 1, 1] = 101_325.0, 0.0


@pytest.mark.parametrize("kind", ["none", "scattered", "sea", "whole steps", "late start", "early end", "constant"])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_correlations_match_pandas(monkeypatch, kind, dtype):
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 32)
    rng = np.random.default_rng(1)
    values = (101_325 + rng.standard_normal((300, 5, 6)) + rng.standard_normal((300, 1, 1))).astype(dtype)
    spoil(values, kind, rng)
    data = on_grid(values, np.arange(5), np.arange(6))
    found = field_at(data, 3, 3, blocks=12)
    assert_allclose(found.at(np.arange(30).reshape(5, 6)), naive.correlations(data, 3, 3), atol=1e-6)
    without_last_block = found.leaving_out_blocks(np.arange(18, 30))[-1]
    assert_allclose(without_last_block, naive.correlations(data[:275], 3, 3)[3:].ravel(), atol=1e-6)


@pytest.mark.parametrize("gaps", [False, True])
def test_memory_stays_within_the_limit(gaps):
    values = np.random.default_rng(0).standard_normal((1500, 60, 60), dtype=np.float32)
    values[5, 5, 5] = np.nan if gaps else 0.0
    data = on_grid(values, 40 + np.arange(60) / 4, np.arange(60) / 4)
    tracemalloc.start()
    chd_random(data, 60, method="exact", memory_mb=24)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 24 * 2**20
