import pytest
from sources import QUIET
from weather import GFS, HARMONIE, real

from chd_toolbox.core import Extent, chd_random

WORLD = Extent(-90, 90, -180, 180)


@pytest.mark.parametrize(
    ("name", "extent", "options"),
    [
        (HARMONIE, Extent(54.5, 62.5, 7, 15.5), {"variable": "u100,v100", "convert": "wind_cf"}),
        (HARMONIE, WORLD, {"variable": "u10,v10", "level": 0.7}),  # edges, and many under 100 km
        (GFS, WORLD, {}),
        ("grids/era5_valid_time_morocco_temperature.nc", WORLD, {"deseasonalise": True, "level": 0.6}),
    ],
)
def test_ring_sampling_meets_its_targets(name, extent, options):
    ring, exact = (
        chd_random(real(name), 200, extent=extent, method=m, seed=3, progress=QUIET, **options)
        for m in ("ring", "exact")
    )
    resolved = ring.to_dataframe()[exact.status.values == "ok"]
    assert len(resolved) > 120
    assert (resolved.ok_chd == 1).mean() >= 0.98
    assert (resolved.ok_small + resolved.ok_big == 2).mean() >= 0.92
    assert resolved.samples.mean() <= 45 and (resolved.sigma_km / resolved.chd_km).median() < 0.08
