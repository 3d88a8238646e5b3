import itertools
from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sources import QUIET
from weather import on_grid, saved

from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.backends.file_store import FileStore
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.memory import Memory
from chd_toolbox.core.space.window import Window

STEPS = 90
ROWS = 12
COLS = 24
SLAB_STEPS = 7
#: With the first, long blocks must wait on disk.
CHUNK_BYTES = [2000, 10**8]


def count_decompressions(monkeypatch, chunks):
    """A counter of how many reads touch each chunk of the variable speed."""
    counter = Counter()
    read = FileStore.read

    def counting_read(store, name, index=None):
        if name == "speed":
            touched = [range(part.start // size, (part.stop - 1) // size + 1) for part, size in zip(index, chunks)]
            counter.update(itertools.product(*touched))
        return read(store, name, index)

    monkeypatch.setattr(FileStore, "read", counting_read)
    return counter


def random_window(rng):
    """It may run on past the last column."""
    row = int(rng.integers(ROWS))
    col = int(rng.integers(COLS))
    rows = range(row, rng.integers(row + 1, ROWS + 1))
    cols = range(col, col + rng.integers(1, COLS + 1))
    return Window(rows, cols, COLS)


@pytest.mark.parametrize("seed", range(25))
def test_any_window_and_steps_decompress_each_chunk_at_most_once(tmp_path, monkeypatch, reader, seed):
    rng = np.random.default_rng(seed)
    data = on_grid(rng.random((STEPS, ROWS, COLS)), np.arange(ROWS), np.arange(-180, 180, 15))
    stored = data.assign_coords(lon=data.lon % 360).sortby("lon").sortby("lat", ascending=seed % 2 == 1)
    chunks = [int(rng.choice([1, 5, size // 2, size])) for size in data.shape]
    path = saved(stored, tmp_path / "a.nc", encoding={"speed": {"zlib": True, "chunksizes": chunks}})
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: SLAB_STEPS)
    monkeypatch.setattr(Memory, "chunk_bytes", int(rng.choice(CHUNK_BYTES)))
    decompressions = count_decompressions(monkeypatch, chunks)
    window = random_window(rng)
    steps = np.flatnonzero(rng.random(STEPS) < rng.choice([0.2, 1.0]))

    with open_source(path, Reading(reader=reader), QUIET) as source:
        slabs = [slab.values for slab in source.stream(window, QUIET, steps)]

    expected = data.values.reshape(STEPS, -1)[steps][:, window.cells()]
    assert_array_equal(np.concatenate(slabs), expected)
    assert max(len(slab) for slab in slabs) <= SLAB_STEPS
    assert max(decompressions.values()) == 1
