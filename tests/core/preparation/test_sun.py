import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from preparing import sunlight_above

from chd_toolbox.core.preparation.sun import cos_zenith, top_of_atmosphere


def unix_seconds(times):
    return np.asarray(times, dtype="datetime64[s]").astype(np.int64)


@pytest.mark.parametrize(
    ("time", "declination"),
    [("2020-03-20T03:50", 0.0), ("2020-06-20T21:44", 23.437), ("2020-12-21T10:02", -23.437)],
    ids=["equinox", "June solstice", "December solstice"],
)
def test_at_the_north_pole_the_suns_height_is_its_declination(time, declination):
    sine_of_height = cos_zenith(unix_seconds([time]), np.array([90.0]), np.array([0.0])).item()
    assert np.degrees(np.arcsin(sine_of_height)) == pytest.approx(declination, abs=0.02)


@pytest.mark.parametrize(("lat", "lon"), [(52.6, 13.1), (-34.0, 151.0), (0.0, -80.0)])
def test_a_years_sunlight_matches_other_formulas(lat, lon):
    times = pd.date_range("2018-01-01", "2018-12-31", freq="1111min")
    found = top_of_atmosphere(unix_seconds(times), np.array([lat]), np.array([lon]))
    assert_allclose(found[:, 0], sunlight_above(times, lat, lon), atol=10)
