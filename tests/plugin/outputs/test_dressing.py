import pytest
from gis import layer_of, run
from qgis.core import QgsProject

JOB = {"CONVERT": "wind_cf", "SEED": 7, "COUNT": 5}
#: How the dialog gives the same conversion.
WIND_CF_INDEX = 1


def assert_dressed(points, buffers):
    assert points.labelsEnabled()
    assert points.renderer().type() == "RuleRenderer"
    assert points.fields().field("chd_km").alias() == "CHD (km)"
    assert buffers.renderer().classAttribute() == "ring"
    for layer in (points, buffers):
        for fact in ("field.nc", "variable: speed", "convert: wind_cf", "method: uncertainty", "seed: 7"):
            assert fact in layer.metadata().abstract()


def opened_as_on_the_desktop(path):
    layer = layer_of(path)
    layer.loadDefaultMetadata()
    return layer


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_files_open_dressed(field_file, tmp_path, suffix):
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in ("OUTPUT", "BUFFERS")}
    run("chd:random", INPUT=field_file, **JOB, **files)
    assert_dressed(opened_as_on_the_desktop(files["OUTPUT"]), opened_as_on_the_desktop(files["BUFFERS"]))


@pytest.mark.parametrize("in_file", [False, True])
def test_loaded_layers_are_dressed(field_file, tmp_path, in_file, qgis_new_project):
    import processing

    outputs = {}
    for name in ("OUTPUT", "BUFFERS"):
        outputs[name] = str(tmp_path / f"{name}.gpkg") if in_file else "TEMPORARY_OUTPUT"
    processing.runAndLoadResults("chd:random", {"INPUT": field_file, **JOB, "CONVERT": WIND_CF_INDEX, **outputs})

    loaded = QgsProject.instance().mapLayers().values()
    points, buffers = sorted(loaded, key=lambda layer: layer.featureCount())
    assert_dressed(points, buffers)
