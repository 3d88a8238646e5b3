import numpy as np
import pytest
from weather import known_field

from chd_toolbox.core import Progress, chd_points

METHODS = ["uncertainty", "exact"]


@pytest.mark.parametrize("method", METHODS)
def test_a_result_depends_on_nothing_but_the_seed_and_the_place(method):
    data, options = known_field(steps=300), {"method": method, "runs": 3}
    alone = chd_points(data, [(55, 9.6)], **options).to_dataframe().iloc[0]
    crowd = [(y, x) for y in range(51, 59) for x in range(1, 19, 2)] + [(55.1, 9.7)]
    turned = data.isel(lat=slice(None, None, -1)).transpose("lon", "time", "lat")
    assert chd_points(turned, crowd, memory_mb=16, **options).to_dataframe().iloc[-1].equals(alone)
    reseeded = chd_points(data, [(55, 9.6)], seed=2, **options).chd_km.item()
    assert (reseeded == alone.chd_km) == (method == "exact")


def test_the_search_widens_for_a_long_chd():
    said = []
    data = known_field(1500, lat=np.arange(-24, 25, 2), lon=np.arange(-24, 25, 2))
    result = chd_points(data, [(0, 0)], method="exact", progress=Progress(info=said.append))
    assert result.chd_km.item() == pytest.approx(1500, abs=30)
    assert any("Widening" in line for line in said)
