"""chd:map: that its files lie where they should, and load as they should. The numbers are tested in the core."""

import numpy as np
import pytest
import xarray as xr
from gis import Log, run
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
)
from raster_layers import value_at
from weather import CURVED, curved_field, known_field, saved

from chd_toolbox.core import chd_map


@pytest.mark.parametrize("suffix", ["tif", "nc"])
def test_the_map_lands_in_place_and_loads_styled(tmp_path, suffix, qgis_new_project):
    import processing

    data = known_field(steps=100)
    data[:, 2, 3] = np.nan
    output = str(tmp_path / f"a.{suffix}")
    parameters = {"INPUT": saved(data, tmp_path / "in.nc"), "EXTENT": "1,15,50.7,58", "OUTPUT": output}
    assert processing.runAndLoadResults("chd:map", parameters)["OUTPUT"] == output

    (layer,) = QgsProject.instance().mapLayers().values()
    assert layer.crs().authid() == "EPSG:4326"
    assert layer.renderer().type() == "singlebandpseudocolor"
    assert "method: exact" in layer.metadata().abstract()
    assert layer.extent().toString(2) == "1.20,50.75 : 14.80,58.25"
    expected = chd_map(data).chd_km
    for lat, lon in ((51, 1.6), (58, 14.4), (53.5, 8), (51, 2.4)):
        expected_km = expected.sel(lat=lat, lon=lon, method="nearest").item()
        near_the_cells_corner = value_at(layer, lat + 0.2, lon - 0.3)
        assert near_the_cells_corner == pytest.approx(expected_km, abs=0.05, nan_ok=True)


def test_a_geotiff_names_its_bands(field_file):
    layer = QgsRasterLayer(run("chd:map", INPUT=field_file)["OUTPUT"])
    names = [layer.bandName(band).split(": ")[1] for band in (1, 2, 3)]
    assert names == ["chd_km", "coverage", "mean"]
    assert layer.renderer().type() == "singlebandpseudocolor"
    assert value_at(layer, 55, 9.6, band=3) == pytest.approx(8)


def test_a_netcdf_file_holds_what_the_library_returns(field, field_file, tmp_path):
    result = run("chd:map", INPUT=field_file, OUTPUT=str(tmp_path / "a.nc"))
    written = xr.load_dataset(result["OUTPUT"])
    xr.testing.assert_allclose(written.drop_vars("crs"), chd_map(field).drop_vars("crs"))
    assert written.chd_km.units == "km"
    assert written.Conventions == "CF-1.8"


def test_a_cancelled_map_leaves_no_file(field_file, tmp_path):
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("chd:map", Log(cancel_at=10), INPUT=field_file, OUTPUT=str(tmp_path / "a.tif"))
    assert not list(tmp_path.iterdir())


def test_an_unknown_format_is_refused_and_leaves_no_file(field_file, tmp_path):
    with pytest.raises(QgsProcessingException, match=r"png|\.tif"):
        run("chd:map", INPUT=field_file, OUTPUT=str(tmp_path / "a.png"))
    assert not list(tmp_path.iterdir())


def with_numbered_cells(data):
    """Each cell's mean becomes 8 plus its number, so that the map's last band tells which cell lies where."""
    numbers = np.arange(20 * 22).reshape(20, 22)
    return data.assign(speed=data.speed.copy(data=data.speed.values + numbers))


def mapped_layer(data, folder, suffix):
    """A layer whose last band is the map's mean."""
    job = {"INPUT": saved(data, folder / "in.nc"), "EXTENT": "-180,180,-90,90", "OUTPUT": str(folder / f"a.{suffix}")}
    path = run("chd:map", **job)["OUTPUT"]
    return QgsRasterLayer(path if suffix == "tif" else f'NETCDF:"{path}":mean')


def assert_numbered_cells_are_in_place(layer, data):
    to_layer = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), layer.crs(), QgsProject.instance())
    for row, col in ((0, 0), (19, 21), (4, 17)):
        place = to_layer.transform(QgsPointXY(data.lon.values[row, col], data.lat.values[row, col]))
        mean = value_at(layer, place.y(), place.x(), band=layer.bandCount())
        assert mean == pytest.approx(8 + 22 * row + col, abs=0.01)


@pytest.mark.parametrize("suffix", ["tif", "nc"])
@pytest.mark.parametrize("kind", CURVED)
@pytest.mark.parametrize("dropped", [["lat", "lon"], ["crs", "x", "y"]])
def test_a_projected_map_stays_on_its_grid_and_lands_in_place(tmp_path, suffix, kind, dropped):
    data = with_numbered_cells(curved_field(kind))
    layer = mapped_layer(data.drop_vars(dropped), tmp_path, suffix)
    assert (layer.height(), layer.width()) == (20, 22)
    assert_numbered_cells_are_in_place(layer, data)


@pytest.mark.parametrize("suffix", ["tif", "nc"])
def test_a_map_that_fits_no_projection_is_resampled_and_lands_in_place(tmp_path, suffix):
    data = with_numbered_cells(curved_field("lambert"))
    warped = data.assign_coords(lat=data.lat + 0.3 * np.sin(data.lon))
    layer = mapped_layer(warped.drop_vars(["crs", "x", "y"]), tmp_path, suffix)
    assert (layer.height(), layer.width()) != (20, 22)
    assert_numbered_cells_are_in_place(layer, warped)


def test_an_extent_typed_across_the_antimeridian(field, tmp_path):
    path = saved(field.assign_coords(lon=field.lon + 170), tmp_path / "in.nc")
    result = run("chd:map", INPUT=path, EXTENT="178,-178,51,54", OUTPUT=str(tmp_path / "a.nc"))
    lon = xr.load_dataset(result["OUTPUT"]).lon.values
    assert lon[0] == 178
    assert lon[-1] == 182
