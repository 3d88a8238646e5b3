import naive
import numpy as np
import pytest
from scipy.optimize import curve_fit
from sources import QUIET
from weather import GFS, HARMONIE, known_field, pair_geodesics, real

from chd_toolbox.core import Extent, chd_points, chd_random
from chd_toolbox.core.halving.estimators import METHODS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES

WORLD = Extent(-90, 90, -180, 180)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0.3, 0.7, np.exp(-1)])
def test_every_method_finds_every_level(field, method, level):
    result = chd_points(field, [(55, 10)], method=method, level=level)
    assert result.chd_km.item() == pytest.approx(-200 * np.log2(level), abs=12 if method in ("exact", "ring") else 0.01)


@pytest.mark.parametrize(
    ("method", "stop"), zip([m for m in METHODS if m not in ("exact", "ring", "fit")], [*STOPPING_RULES, "triple17"])
)
def test_the_samplers_and_rules_work_on_the_real_grid(method, stop):
    result = chd_points(real(HARMONIE), [(56, 8)], variable="u100,v100", method=method, stop=stop, runs=3)
    assert result.status.item() == "ok" and result.chd_km.item() == pytest.approx(229, rel=0.3)


def test_fit_is_the_curve_through_every_cell_in_range():
    data = known_field(steps=100)
    lat, lon = (axis.ravel() for axis in np.meshgrid(data.lat, data.lon, indexing="ij"))
    distance, rho = pair_geodesics(lat, lon)[1][0], naive.correlations(data, 50, 0).ravel()
    (halving,), variance = curve_fit(lambda d, D: 2 ** (-d / D), distance[distance >= 100], rho[distance >= 100], [200])
    result = chd_points(data, [(50, 0)], method="fit")
    assert (result.chd_km.item(), result.sigma_km.item()) == pytest.approx((halving, variance[0, 0] ** 0.5), rel=1e-4)
    assert result.samples == (distance >= 100).sum()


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
