import numpy as np
import pytest
from weather import on_grid

from chd_toolbox.core.series.memory import Memory


@pytest.fixture
def year(monkeypatch):
    """Speeds of 0 to 25 m/s at 2 by 2 cells, every 3 hours of nearly all 2020. The first cell lacks 40% of them.

    Slabs have 37 steps, so that days and months straddle them.
    """
    monkeypatch.setattr(Memory, "slab_steps", lambda *_: 37)
    rng = np.random.default_rng(0)
    data = on_grid(rng.uniform(0, 25, (2900, 2, 2)), [50, 51], [0, 1], freq="180min")
    data[:, 0, 0] = data[:, 0, 0].where(rng.random(2900) > 0.4)
    return data.assign_attrs(units="m/s")
