import numpy as np
import pytest
import xarray as xr
from formats import write_grib
from numpy.testing import assert_allclose
from sources import QUIET, read_all
from weather import CURVED, GEOD, curved_field, real, saved

from chd_toolbox.core import Extent, chd_map, chd_points
from chd_toolbox.core.reading.grids import projection


@pytest.mark.parametrize("kind", CURVED)
@pytest.mark.parametrize("dropped", [[], ["lat", "lon"], ["crs", "x", "y"]])
def test_points_and_map_from_the_mapping_or_the_coordinates(tmp_path, reader, monkeypatch, kind, dropped):
    monkeypatch.setattr(projection, "choose_reader", lambda _: reader)
    data = curved_field(kind)
    path = saved(data.drop_vars(dropped).isel(y=slice(None, None, -1)), tmp_path / "a.nc")
    cells = ([10, 0, 19, 5], [11, 0, 7, 21])
    origins = np.transpose([data.lat.values[cells], data.lon.values[cells]])
    points = chd_points(path, origins, method="exact", reader=reader)
    assert_allclose(np.transpose([points.cell_lat, points.cell_lon]), origins, atol=1e-6)
    assert points.chd_km.values == pytest.approx(150, abs=10)
    assert points.coverage.values[:2] == pytest.approx([1, 0.3], abs=0.05)
    mapped = chd_map(path, extent=Extent(-90, 90, -180, 180), reader=reader)
    assert_allclose(mapped.lat, data.lat, atol=1e-6)
    assert_allclose(mapped.chd_km.values[cells], points.chd_km, atol=1)


def test_the_nearest_cell_and_the_edge_match_brute_force():
    data = curved_field("lambert")
    grid, rng = read_all(data).source.places, np.random.default_rng(0)
    lat, lon = rng.uniform(50, 66, 300), rng.uniform(5, 35, 300)
    cells, on_grid = grid.locate(lat, lon)
    for y, x, cell, inside in zip(lat, lon, cells, on_grid):
        metres = GEOD.inv(*(np.ravel(a).copy() for a in np.broadcast_arrays(x, y, data.lon.values, data.lat.values)))[2]
        assert metres[cell] < metres.min() * 1.002 + 300
        assert metres.min() < 29_000 if inside else metres.min() > 19_000
    assert not grid.locate(-data.lat.values, data.lon.values + 180)[1].any()


def test_projected_grib(tmp_path):
    data = curved_field("lambert").isel(time=slice(12))
    read = read_all(write_grib(tmp_path / "a.grib", {(1, 10): data.speed}, CURVED["lambert"][0]))
    assert_allclose(read.values, data.speed, rtol=1e-6)
    assert_allclose([read.lat, read.lon], [data.lat, data.lon], atol=1e-3)


def test_aromes_projection_is_recovered_from_its_coordinates():
    data = xr.load_dataset(real("grids/arome_lambert_wind.nc"))
    fitted = read_all(data.drop_vars(["projection_lambert", "x", "y"])).source.places.plane.projection.attrs
    assert (fitted["standard_parallel"][0], fitted["longitude_of_central_meridian"]) == pytest.approx(
        (63, 15), abs=0.01
    )
    mapped = read_all(data.drop_vars(["latitude", "longitude"]))
    assert_allclose([mapped.lat, mapped.lon], [data.latitude, data.longitude], atol=1e-4)


def test_cordex_map_agrees_with_points():
    path, options = real("grids/cordex_rotated_pole_temperature.nc"), {"level": 0.95, "progress": QUIET}
    mapped = chd_map(path, extent=Extent(55, 75, -10, 20), **options).stack(cell=("rlat", "rlon")).dropna("cell")
    some = mapped.isel(cell=slice(None, None, 25))
    points = chd_points(path, np.transpose([some.lat, some.lon]), method="exact", **options)
    assert_allclose(some.chd_km, points.chd_km, atol=1)
