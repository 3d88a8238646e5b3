import itertools
from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sources import QUIET
from weather import on_grid, saved

from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.backends.gdal_store import GdalStore
from chd_toolbox.core.reading.backends.xarray_store import XarrayStore
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.memory import Memory
from chd_toolbox.core.space.window import Window


@pytest.mark.parametrize("seed", range(25))
def test_any_window_and_steps_decompress_each_chunk_at_most_once(tmp_path, monkeypatch, reader, seed):
    rng, shape = np.random.default_rng(seed), (90, 12, 24)
    data = on_grid(rng.random(shape), np.arange(12), np.arange(-180, 180, 15))
    stored = data.assign_coords(lon=data.lon % 360).sortby("lon").sortby("lat", ascending=bool(seed % 2))
    chunks = [int(rng.choice([1, 5, size // 2, size])) for size in shape]
    path = saved(stored, tmp_path / "a.nc", encoding={"speed": {"zlib": True, "chunksizes": chunks}})
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 7)
    monkeypatch.setattr(Memory, "chunk_bytes", int(rng.choice([2000, 10**8])))  # the first spools to disk

    touched, store = Counter(), {"gdal": GdalStore, "xarray": XarrayStore}[reader]
    read = store.read

    def counting(self, name, index=None):
        if name == "speed":
            touched.update(
                itertools.product(*(range(i.start // c, (i.stop - 1) // c + 1) for i, c in zip(index, chunks)))
            )
        return read(self, name, index)

    monkeypatch.setattr(store, "read", counting)
    row, col = int(rng.integers(12)), int(rng.integers(24))
    window = Window(range(row, rng.integers(row + 1, 13)), range(col, col + rng.integers(1, 25)), 24)
    steps = np.flatnonzero(rng.random(90) < rng.choice([0.2, 1.0]))
    with open_source(path, Reading(reader=reader), QUIET) as source:
        slabs = list(source.stream(window, QUIET, steps))
    assert_array_equal(
        np.concatenate([slab.values for slab in slabs]), data.values.reshape(90, -1)[steps][:, window.cells()]
    )
    assert max(len(slab.values) for slab in slabs) <= 7
    assert max(touched.values()) == 1
