import numpy as np
import pytest
import xarray as xr

from chd_toolbox.core import Cancelled, ChdError, Extent, Progress, chd_points, write_demo
from chd_toolbox.core.preparation.sun import cos_zenith
from chd_toolbox.core.writing import demo_weather as demo
from chd_toolbox.core.writing import netcdf_writer

SMALL = {"extent": Extent(50, 55, 0, 10), "steps": 48}


@pytest.fixture(scope="module")
def weather(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.nc"
    write_demo(path, extent=Extent(42, 64, -14, 20), steps=2000, step_hours=9)
    return xr.load_dataset(path)


def test_chd_runs_from_the_alps_to_the_north_sea(weather):
    alps, north_sea = chd_points(weather.windCF_on, [(46.5, 10), (56, 3)], method="exact").chd_km.values
    # A record of this length moves each by about 4%.
    assert (alps, north_sea) == pytest.approx((100, 450), rel=0.12)


def test_correlation_is_stretched_and_not_exponential(weather):
    def rho(lat, lon):
        return float(xr.corr(*(weather.windCF_on.sel(latitude=y, longitude=x) for y, x in ((56, 3), (lat, lon)))))

    assert rho(56, -4) > rho(60, 3) + 0.1  # both about 440 km away
    assert rho(57, 3) ** 4 > rho(60, 3) + 0.1  # an exponential would make these equal


def test_values_are_capacity_factors_and_say_that_they_are_synthetic(weather):
    assert "synthetic" in weather.attrs and "Synthetic" in weather.attrs["title"]
    for name in ("windCF_on", "windCF_off", "solarCF"):
        assert weather[name].min() == 0 and 0.1 < weather[name].mean() < 0.6 and weather[name].max() <= 0.95
    assert weather.solarCF.sel(time=weather.time.dt.hour == 0).max() == 0


def test_the_seed_alone_decides_the_weather(tmp_path, monkeypatch):
    write_demo(tmp_path / "a.nc", **SMALL)
    write_demo(tmp_path / "other.nc", seed=2, **SMALL)
    monkeypatch.setattr(demo, "_VALUES_AT_ONCE", 20_000)
    monkeypatch.setattr(netcdf_writer, "choose_reader", lambda _: "xarray")
    write_demo(tmp_path / "b.nc", compress=True, **SMALL)
    a, b, other = (xr.load_dataset(tmp_path / name) for name in ("a.nc", "b.nc", "other.nc"))
    xr.testing.assert_allclose(a, b, atol=1e-5)
    assert a.attrs == b.attrs
    assert abs(a.windCF_on - other.windCF_on).mean() > 0.1


def test_a_cancelled_or_refused_demo_leaves_nothing(tmp_path):
    with pytest.raises(Cancelled):
        write_demo(tmp_path / "a.nc", progress=Progress(is_cancelled=lambda: True), **SMALL)
    with pytest.raises(ChdError, match="raise cell_degrees="):
        write_demo(tmp_path / "a.nc", cell_degrees=0.05)
    assert not list(tmp_path.iterdir())


def test_the_sun_stands_over_the_tropic_at_the_solstice():
    solstice = np.array(["2020-06-20T21:44"], dtype="M8[s]").astype(float)
    # 9 h 44 min after noon at Greenwich, less 1.7 minutes for the equation of time.
    overhead, pole = cos_zenith(solstice, np.array([23.44, 90]), np.array([-145.6, 0]))[0]
    assert overhead > np.cos(np.radians(0.1))
    assert pole == pytest.approx(np.sin(np.radians(23.44)), abs=2e-4)
