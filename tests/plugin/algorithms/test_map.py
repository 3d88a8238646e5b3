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
from weather import CURVED, curved_field, known_field, saved

from chd_toolbox.core import chd_map


def value_at(layer, lat, lon, band=1):
    return layer.dataProvider().sample(QgsPointXY(lon, lat), band)[0]


@pytest.mark.parametrize("suffix", ["tif", "nc"])
def test_the_map_lands_in_place_and_loads_styled(tmp_path, suffix, qgis_new_project):
    import processing

    data = known_field(steps=100)
    data[:, 2, 3] = np.nan
    parameters = {
        "INPUT": saved(data, tmp_path / "in.nc"),
        "EXTENT": "1,15,50.7,58",
        "OUTPUT": str(tmp_path / f"a.{suffix}"),
    }
    assert processing.runAndLoadResults("chd:map", dict(parameters))["OUTPUT"] == parameters["OUTPUT"]
    (layer,) = QgsProject.instance().mapLayers().values()
    assert layer.crs().authid() == "EPSG:4326" and layer.renderer().type() == "singlebandpseudocolor"
    assert "method: exact" in layer.metadata().abstract()
    assert layer.extent().toString(2) == "1.20,50.75 : 14.80,58.25"
    expected = chd_map(data).chd_km
    for lat, lon in ((51, 1.6), (58, 14.4), (53.5, 8), (51, 2.4)):
        wanted = expected.sel(lat=lat, lon=lon, method="nearest").item()
        assert value_at(layer, lat + 0.2, lon - 0.3) == pytest.approx(wanted, abs=0.05, nan_ok=True)


def test_the_files_name_their_bands(field, field_file, tmp_path):
    layer = QgsRasterLayer(run("chd:map", INPUT=field_file)["OUTPUT"])
    assert [layer.bandName(band).split(": ")[1] for band in (1, 2, 3)] == ["chd_km", "coverage", "mean"]
    assert layer.renderer().type() == "singlebandpseudocolor"
    assert value_at(layer, 55, 9.6, 3) == pytest.approx(8)
    written = xr.load_dataset(run("chd:map", INPUT=field_file, OUTPUT=str(tmp_path / "a.nc"))["OUTPUT"])
    xr.testing.assert_allclose(written.drop_vars("crs"), chd_map(field).drop_vars("crs"))
    assert written.chd_km.units == "km" and written.Conventions == "CF-1.8"


def test_a_cancelled_or_refused_map_leaves_no_file(field_file, tmp_path):
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("chd:map", Log(cancel_at=10), INPUT=field_file, OUTPUT=str(tmp_path / "a.tif"))
    with pytest.raises(QgsProcessingException, match=r"png|\.tif"):
        run("chd:map", INPUT=field_file, OUTPUT=str(tmp_path / "a.png"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ["tif", "nc"])
@pytest.mark.parametrize("kind", [*CURVED, "warped"])
@pytest.mark.parametrize("dropped", [["lat", "lon"], ["crs", "x", "y"]])
def test_a_projected_map_stays_on_its_grid_and_lands_in_place(tmp_path, suffix, kind, dropped):
    data = curved_field("lambert" if kind == "warped" else kind)
    data = data.assign(speed=data.speed.copy(data=data.speed.values + np.arange(440).reshape(20, 22)))
    if kind == "warped":  # no projection fits, so it is resampled
        data, dropped = data.assign_coords(lat=data.lat + 0.3 * np.sin(data.lon)), ["crs", "x", "y"]
    job = {"INPUT": saved(data.drop_vars(dropped), tmp_path / "in.nc"), "EXTENT": "-180,180,-90,90"}
    path = run("chd:map", OUTPUT=str(tmp_path / f"a.{suffix}"), **job)["OUTPUT"]
    layer = QgsRasterLayer(path if suffix == "tif" else f'NETCDF:"{path}":mean')
    assert ((layer.height(), layer.width()) == (20, 22)) == (kind != "warped")
    to_layer = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), layer.crs(), QgsProject.instance())
    for row, col in ((0, 0), (19, 21), (4, 17)):
        place = to_layer.transform(QgsPointXY(data.lon.values[row, col], data.lat.values[row, col]))
        assert value_at(layer, place.y(), place.x(), layer.bandCount()) == pytest.approx(8 + 22 * row + col, abs=0.01)


def test_an_extent_typed_across_the_antimeridian(field, tmp_path):
    job = {
        "INPUT": saved(field.assign_coords(lon=field.lon + 170), tmp_path / "in.nc"),
        "OUTPUT": str(tmp_path / "a.nc"),
    }
    assert xr.load_dataset(run("chd:map", EXTENT="178,-178,51,54", **job)["OUTPUT"]).lon.values[[0, -1]].tolist() == [
        178,
        182,
    ]
