import numpy as np
import pytest
import xarray as xr
from formats import write_grib
from numpy.testing import assert_allclose
from pyproj import Transformer
from sources import QUIET, read_all
from weather import CURVED, GEOD, curved_field, real, saved

from chd_toolbox.core import Extent, chd_map, chd_points
from chd_toolbox.core.reading.grids import projection
from chd_toolbox.core.space.curved_grid import CurvedGrid


@pytest.mark.parametrize("kind", CURVED)
@pytest.mark.parametrize("dropped", [[], ["lat", "lon"], ["crs", "x", "y"]])
def test_points_and_map_from_the_mapping_or_the_coordinates(tmp_path, reader, monkeypatch, kind, dropped):
    monkeypatch.setattr(projection, "choose_reader", lambda _: reader)
    data = curved_field(kind)
    upside_down = data.drop_vars(dropped).isel(y=slice(None, None, -1))
    path = saved(upside_down, tmp_path / "a.nc")
    # The middle, a corner, and two cells on the border.
    rows = [10, 0, 19, 5]
    cols = [11, 0, 7, 21]
    origins = np.transpose([data.lat.values[rows, cols], data.lon.values[rows, cols]])

    points = chd_points(path, origins, method="exact", reader=reader)
    assert_allclose(np.transpose([points.cell_lat, points.cell_lon]), origins, atol=1e-6)
    assert points.chd_km.values == pytest.approx(150, abs=10)
    assert points.coverage.values[:2] == pytest.approx([1, 0.3], abs=0.05)

    mapped = chd_map(path, extent=Extent(-90, 90, -180, 180), reader=reader)
    assert_allclose(mapped.lat, data.lat, atol=1e-6)
    assert_allclose(mapped.chd_km.values[rows, cols], points.chd_km, atol=1)


def test_the_nearest_cell_and_the_edge_match_brute_force():
    data = curved_field("lambert")
    grid = read_all(data).source.places
    centre_lat = data.lat.values.ravel()
    centre_lon = data.lon.values.ravel()
    rng = np.random.default_rng(0)
    lats = rng.uniform(50, 66, 300)
    lons = rng.uniform(5, 35, 300)
    for lat, lon, cell, is_on_grid in zip(lats, lons, *grid.locate(lats, lons)):
        _, _, metres = GEOD.inv(np.full(grid.size, lon), np.full(grid.size, lat), centre_lon, centre_lat)
        assert metres[cell] < metres.min() * 1.002 + 300
        # A cell's side is about 40 km, so its edge is 20 km from its centre and its corner 28 km.
        if is_on_grid:
            assert metres.min() < 29_000
        else:
            assert metres.min() > 19_000

    _, holds_antipode = grid.locate(-centre_lat, centre_lon + 180)
    assert not holds_antipode.any()


def place_at(kind, row, col):
    """The latitude and longitude at a fractional row and column of ``curved_field``, by PROJ."""
    crs, _, south, west, step = CURVED[kind]
    to_degrees = Transformer.from_crs(crs, "+proj=longlat +R=6371229", always_xy=True)
    lon, lat = to_degrees.transform(west + step * col, south + step * row)
    return lat, lon


@pytest.mark.parametrize("kind", CURVED)
def test_fractional_rows_and_corners_match_the_projection(kind):
    data = curved_field(kind)
    grid = CurvedGrid(data.lat.values, data.lon.values, plane=None)
    rng = np.random.default_rng(0)
    rows = rng.uniform(-1, 20, 200)
    cols = rng.uniform(-1, 22, 200)
    found_rows, found_cols, _ = grid.fractional(*place_at(kind, rows, cols))
    assert_allclose(found_rows, rows, atol=0.01)
    assert_allclose(found_cols, cols, atol=0.01)

    corner_rows, corner_cols = np.mgrid[:21, :23] - 0.5
    corner_lat, corner_lon = grid.corners()
    true_lat, true_lon = place_at(kind, corner_rows, corner_cols)
    _, _, metres = GEOD.inv(corner_lon, corner_lat, true_lon, true_lat)
    assert metres.max() < 400


def test_projected_grib(tmp_path):
    data = curved_field("lambert").isel(time=slice(12))
    crs = CURVED["lambert"][0]
    read = read_all(write_grib(tmp_path / "a.grib", {(1, 10): data.speed}, crs))
    assert_allclose(read.values, data.speed, rtol=1e-6)
    assert_allclose([read.lat, read.lon], [data.lat, data.lon], atol=1e-3)


def test_a_lambert_projection_is_recovered_from_its_coordinates():
    only_coordinates = curved_field("lambert").drop_vars(["crs", "x", "y"])
    fitted = read_all(only_coordinates).source.places.plane.projection.attrs
    assert fitted["standard_parallel"][0] == pytest.approx(50, abs=0.01)
    assert fitted["longitude_of_central_meridian"] == pytest.approx(8, abs=0.01)


def test_aromes_projection_is_recovered_from_its_coordinates():
    data = xr.load_dataset(real("grids/arome_lambert_wind.nc"))
    only_coordinates = data.drop_vars(["projection_lambert", "x", "y"])
    fitted = read_all(only_coordinates).source.places.plane.projection.attrs
    assert fitted["standard_parallel"][0] == pytest.approx(63, abs=0.01)
    assert fitted["longitude_of_central_meridian"] == pytest.approx(15, abs=0.01)


def test_aromes_coordinates_are_recovered_from_its_projection():
    data = xr.load_dataset(real("grids/arome_lambert_wind.nc"))
    read = read_all(data.drop_vars(["latitude", "longitude"]))
    assert_allclose([read.lat, read.lon], [data.latitude, data.longitude], atol=1e-4)


def test_cordex_map_agrees_with_points():
    path = real("grids/cordex_rotated_pole_temperature.nc")
    options = {"level": 0.95, "progress": QUIET}
    mapped = chd_map(path, extent=Extent(55, 75, -10, 20), **options).stack(cell=("rlat", "rlon")).dropna("cell")
    some = mapped.isel(cell=slice(None, None, 25))
    points = chd_points(path, np.transpose([some.lat, some.lon]), method="exact", **options)
    assert_allclose(some.chd_km, points.chd_km, atol=1)
