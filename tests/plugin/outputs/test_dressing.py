import pytest
from gis import layer_of, run
from qgis.core import (
    QgsProject,
)


def assert_dressed(points, buffers):
    assert points.labelsEnabled() and points.renderer().type() == "RuleRenderer"
    assert points.fields().field("chd_km").alias() == "CHD (km)"
    assert buffers.renderer().classAttribute() == "ring"
    for layer in (points, buffers):
        for fact in ("field.nc", "variable: speed", "convert: wind_cf", "method: uncertainty", "seed: 7"):
            assert fact in layer.metadata().abstract()


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_files_open_dressed(field_file, tmp_path, suffix):
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in ("OUTPUT", "BUFFERS")}
    run("chd:random", INPUT=field_file, CONVERT="wind_cf", SEED=7, COUNT=5, **files)
    layers = [layer_of(path) for path in files.values()]
    for layer in layers:
        layer.loadDefaultMetadata()  # as the desktop does when it adds a layer
    assert_dressed(*layers)


@pytest.mark.parametrize("in_file", [False, True])
def test_loaded_layers_are_dressed(field_file, tmp_path, in_file, qgis_new_project):
    import processing

    outputs = {
        name: str(tmp_path / f"{name}.gpkg") if in_file else "TEMPORARY_OUTPUT" for name in ("OUTPUT", "BUFFERS")
    }
    processing.runAndLoadResults("chd:random", {"INPUT": field_file, "CONVERT": 1, "SEED": 7, "COUNT": 5, **outputs})
    assert_dressed(*sorted(QgsProject.instance().mapLayers().values(), key=lambda layer: layer.featureCount()))
