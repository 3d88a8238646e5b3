"""Ring sampling is judged by the circle checks, by its cost, and against the exact CHD."""

import numpy as np
import pytest
from sources import QUIET
from weather import GFS, HARMONIE, known_field, real, smooth_field

from chd_toolbox.core import Extent, chd_points, chd_random

WORLD = Extent(-90, 90, -180, 180)
#: 4 + 4 + 4 + 8 + 8 + 16
PLANNED_SAMPLES = 44


def ring_rows(data, count, **options):
    """The ring method's rows, with the column exact_km, at those random origins where the exact CHD is resolved."""
    ring = chd_random(data, count, method="ring", seed=3, progress=QUIET, **options)
    exact = chd_random(data, count, method="exact", seed=3, progress=QUIET, **options)
    rows = ring.to_dataframe().assign(exact_km=exact.chd_km.values)
    return rows[exact.status.values == "ok"]


def assert_meets_targets(rows):
    assert (rows.ok_chd == 1).mean() >= 0.98
    assert ((rows.ok_small == 1) & (rows.ok_big == 1)).mean() >= 0.92
    assert rows.samples.mean() <= 45
    assert (rows.sigma_km / rows.chd_km).median() < 0.08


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
    rows = ring_rows(real(name), 200, extent=extent, **options)
    assert len(rows) > 120
    assert_meets_targets(rows)


def test_ring_sampling_meets_its_targets_where_the_curve_is_not_exponential():
    # Blurred noise has a bell-shaped correlation, and this small grid has many origins near its edges.
    rows = ring_rows(smooth_field(24, 32, steps=300), 25, extent=WORLD)
    assert len(rows) == 25
    assert_meets_targets(rows)
    assert (abs(rows.chd_km - rows.exact_km) <= 2 * rows.sigma_km).mean() >= 0.92


def test_ragged_rings_get_extra_rounds():
    lat = np.arange(52, 58.1, 0.25)
    lon = np.arange(4, 15.3, 0.4)
    data = known_field(lat=lat[::2], lon=lon[::2], steps=12).interp(lat=lat, lon=lon)
    result = chd_points(data, [(55, 9.6), (54, 8), (56, 11.2)], method="ring", progress=QUIET)
    assert result.samples.max() > PLANNED_SAMPLES


def test_a_first_radius_that_is_far_too_short_is_overcome():
    # A strip with cells fine enough for the search to start at 200 km, a seventh of the CHD.
    data = known_field(1500, lat=np.arange(-0.5, 0.6, 0.5), lon=np.arange(-20, 20.1, 0.5), steps=300)
    assert chd_points(data, [(0, 0)], method="ring").chd_km.item() == pytest.approx(1500, rel=0.02)


def test_a_level_that_lies_past_the_grid_is_beyond(field):
    # The grid's corners are under 500 km from its middle, and the level 0.05 lies at 864 km.
    result = chd_points(field[:, 5:16, 7:19], [(55, 10)], method="ring", level=0.05)
    assert result.status.item() == "beyond"
