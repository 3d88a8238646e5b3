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
    assert alps == pytest.approx(100, rel=0.12)
    assert north_sea == pytest.approx(450, rel=0.12)


def test_correlation_is_stretched_and_not_exponential(weather):
    def rho(lat, lon):
        """The correlation of the wind here with that at 56 N, 3 E."""
        origin = weather.windCF_on.sel(latitude=56, longitude=3)
        here = weather.windCF_on.sel(latitude=lat, longitude=lon)
        return float(xr.corr(origin, here))

    assert rho(56, -4) > rho(60, 3) + 0.1  # both about 440 km away
    assert rho(57, 3) ** 4 > rho(60, 3) + 0.1  # an exponential would make these equal


def test_the_file_says_that_it_is_synthetic(weather):
    assert "synthetic" in weather.attrs
    assert "Synthetic" in weather.attrs["title"]


@pytest.mark.parametrize("name", ["windCF_on", "windCF_off", "solarCF"])
def test_values_are_capacity_factors(weather, name):
    assert weather[name].min() == 0
    assert 0.1 < weather[name].mean() < 0.6
    assert weather[name].max() <= 0.95


def test_there_is_no_sun_at_midnight(weather):
    assert weather.solarCF.sel(time=weather.time.dt.hour == 0).max() == 0


def test_the_seed_alone_decides_the_weather(tmp_path, monkeypatch):
    def made(name, **options):
        write_demo(tmp_path / name, **SMALL, **options)
        return xr.load_dataset(tmp_path / name)

    usual = made("usual.nc")
    other_seed = made("other_seed.nc", seed=2)
    monkeypatch.setattr(demo, "_VALUES_AT_ONCE", 20_000)
    monkeypatch.setattr(netcdf_writer, "choose_reader", lambda _: "xarray")
    made_otherwise = made("otherwise.nc", compress=True)

    xr.testing.assert_allclose(usual, made_otherwise, atol=1e-5)
    assert usual.attrs == made_otherwise.attrs
    assert abs(usual.windCF_on - other_seed.windCF_on).mean() > 0.1


def test_a_cancelled_demo_leaves_nothing(tmp_path):
    with pytest.raises(Cancelled):
        write_demo(tmp_path / "a.nc", progress=Progress(is_cancelled=lambda: True), **SMALL)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cell_degrees": 0.05}, "raise cell_degrees="),
        ({"cell_degrees": 0}, "set cell_degrees= above zero"),
        ({"steps": 0}, "steps= needs a whole number"),
    ],
)
def test_a_refused_demo_leaves_nothing(tmp_path, options, message):
    with pytest.raises(ChdError, match=message):
        write_demo(tmp_path / "a.nc", **options)
    assert not list(tmp_path.iterdir())


def test_the_sun_stands_over_the_tropic_at_the_solstice():
    solstice = np.array(["2020-06-20T21:44"], dtype="M8[s]").astype(float)
    # 9 h 44 min after noon at Greenwich, less 1.7 minutes for the equation of time.
    overhead, pole = cos_zenith(solstice, np.array([23.44, 90]), np.array([-145.6, 0]))[0]
    assert overhead > np.cos(np.radians(0.1))
    assert pole == pytest.approx(np.sin(np.radians(23.44)), abs=2e-4)
