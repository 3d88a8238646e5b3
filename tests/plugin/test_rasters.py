import numpy as np
import pytest
import xarray as xr
from gis import Log, run
from qgis.core import QgsPointXY, QgsProcessingException, QgsProject, QgsRasterLayer
from weather import known_field, saved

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


def test_uneven_latitudes_land_in_place(tmp_path):
    data = known_field(lat=np.array([50, 50.3, 51, 52.5, 53, 55]), steps=200)
    output = run("chd:correlation", INPUT=saved(data, tmp_path / "in.nc"), ORIGIN="8,51")["OUTPUT"]
    for lat in data.lat.values:
        assert value_at(QgsRasterLayer(output), lat, 8) == pytest.approx(2 ** (-abs(lat - 51) * 111.26 / 200), abs=1e-3)


def test_a_cancelled_or_refused_map_leaves_no_file(field_file, tmp_path):
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("chd:map", Log(cancel_at=10), INPUT=field_file, OUTPUT=str(tmp_path / "a.tif"))
    with pytest.raises(QgsProcessingException, match=r"png|\.tif"):
        run("chd:map", INPUT=field_file, OUTPUT=str(tmp_path / "a.png"))
    assert not list(tmp_path.iterdir())
