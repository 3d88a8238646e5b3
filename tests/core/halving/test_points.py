import numpy as np
import pytest
from weather import known_field

from chd_toolbox.core import Progress, chd_points


@pytest.fixture(scope="module")
def short_record():
    """Its correlations scatter around the curve, so it matters which cells a sampler takes."""
    return known_field(steps=300)


@pytest.mark.parametrize("method", ["uncertainty", "exact"])
def test_a_result_depends_on_neither_the_other_origins_nor_the_layout_nor_the_memory(short_record, method):
    alone = chd_points(short_record, [(55, 9.6)], method=method, runs=3)

    crowd = [(lat, lon) for lat in range(51, 59) for lon in range(1, 19, 2)]
    in_the_same_cell = (55.1, 9.7)
    turned = short_record.isel(lat=slice(None, None, -1)).transpose("lon", "time", "lat")
    among_others = chd_points(turned, [*crowd, in_the_same_cell], method=method, runs=3, memory_mb=16)

    assert among_others.to_dataframe().iloc[-1].equals(alone.to_dataframe().iloc[0])


@pytest.mark.parametrize(("method", "is_the_same"), [("uncertainty", False), ("exact", True)])
def test_the_seed_moves_only_a_sampler(short_record, method, is_the_same):
    first = chd_points(short_record, [(55, 9.6)], method=method, runs=3, seed=1)
    second = chd_points(short_record, [(55, 9.6)], method=method, runs=3, seed=2)
    assert (first.chd_km.item() == second.chd_km.item()) == is_the_same


def test_the_search_widens_for_a_long_chd():
    log = []
    data = known_field(1500, lat=np.arange(-24, 25, 2), lon=np.arange(-24, 25, 2))
    result = chd_points(data, [(0, 0)], method="exact", progress=Progress(info=log.append))
    assert result.chd_km.item() == pytest.approx(1500, abs=30)
    assert any("Widening" in line for line in log)
