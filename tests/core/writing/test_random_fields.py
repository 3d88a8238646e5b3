import numpy as np
import pytest

from chd_toolbox.core.writing.random_fields import RandomWeather, dominant_size_km


def test_the_fields_are_standard_normal_and_independent():
    lat = np.array([46.0, 47.0])
    lon = np.array([9.0, 11.0])
    weather = RandomWeather(lat, lon, dominant_size_km(lat, lon), step_hours=240, seed=1)
    fields = weather.advance(600)
    # Steps ten days apart are independent, so each mean and correlation has a standard error of 0.04.
    for field in (fields.wind, fields.cloud):
        assert field.mean(axis=0) == pytest.approx(0, abs=0.15)
        assert field.std(axis=0) == pytest.approx(1, abs=0.12)
    assert (fields.wind * fields.cloud).mean(axis=0) == pytest.approx(0, abs=0.15)
