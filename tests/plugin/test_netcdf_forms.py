"""Forms of NetCDF, in and out, through whole runs."""

import numpy as np
import pytest
from gis import run
from numpy.testing import assert_array_equal
from qgis.core import QgsRasterLayer
from raster_layers import value_at
from weather import curved_field, saved


def uneven_latitudes(field):
    return field.isel(lat=[0, 1, 2, 4, 6, 9, 12, 16], lon=slice(12))


def uneven_projected_rows(_):
    return curved_field("lambert").isel(y=[0, 1, 2, 4, 6, 9, 12], x=slice(10))


@pytest.mark.parametrize("uneven", [uneven_latitudes, uneven_projected_rows])
def test_an_uneven_map_lies_in_netcdf_where_it_does_in_geotiff(field, tmp_path, uneven):
    job = {"INPUT": saved(uneven(field), tmp_path / "in.nc"), "EXTENT": "-180,180,-90,90"}
    tif = QgsRasterLayer(run("chd:map", **job, OUTPUT=str(tmp_path / "a.tif"))["OUTPUT"])
    run("chd:map", **job, OUTPUT=str(tmp_path / "a.nc"))
    netcdf = QgsRasterLayer(f'NETCDF:"{tmp_path / "a.nc"}":chd_km')
    box = tif.extent()
    assert netcdf.extent().toRectF().getCoords() == pytest.approx(box.toRectF().getCoords(), rel=1e-6)
    shares = np.random.default_rng(0).random((30, 2))
    places = [box.yMinimum(), box.xMinimum()] + shares * [box.height(), box.width()]
    in_tif = [value_at(tif, *place) for place in places]
    assert np.isfinite(in_tif).any()
    assert_array_equal([value_at(netcdf, *place) for place in places], in_tif)


def test_the_chd_at_the_stations_of_a_time_series(field, tmp_path):
    stations = field[:, ::4, ::4].stack(station=("lat", "lon")).reset_index("station")
    result = run("chd:correlogram", INPUT=saved(stations, tmp_path / "in.nc"))
    assert result["CHD_KM"] == pytest.approx(200, abs=2)
