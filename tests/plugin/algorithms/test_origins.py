import numpy as np
import pytest
from gis import Log, column, layer_of, memory_layer, points_at, rows, run
from pyproj import Transformer
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
)
from weather import known_field, saved

FIELDS = [
    "origin_id", "cell_lat", "cell_lon", "method", "status", "chd_km", "sigma_km", "spread_km", "samples",
    "rho_chd", "rho_small", "rho_big", "ok_chd", "ok_small", "ok_big", "coverage",
]  # fmt: skip
TO_UTM = Transformer.from_crs(4326, 32632)


def cells(output):
    return [(row["cell_lat"], row["cell_lon"]) for row in rows(output)]


@pytest.mark.parametrize(
    "click", ["9.6,55", "9.6,55 [EPSG:4326]", "{},{} [EPSG:32632]".format(*TO_UTM.transform(55, 9.6))]
)
def test_one_click_in_any_crs(field_file, click):
    (row,) = rows(run("chd:points", INPUT=field_file, ORIGIN=click)["OUTPUT"])
    assert list(row) == FIELDS
    assert (row["cell_lat"], row["cell_lon"], row["method"], row["status"]) == (55, 9.6, "uncertainty", "ok")
    assert row["chd_km"] == pytest.approx(200, abs=0.01)


@pytest.mark.parametrize("method", [1, "1", "exact", "Exact"])
def test_a_choice_takes_its_index_or_short_name(field_file, method):
    assert column(run("chd:points", INPUT=field_file, ORIGIN="9,55", METHOD=method)["OUTPUT"], "method") == ["exact"]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_multipoints_keep_their_attributes_and_clashes_are_resolved(field_file, tmp_path, suffix):
    a, b = ("{} {}".format(*TO_UTM.transform(*place)) for place in ((55, 9.6), (52, 8)))
    origins = memory_layer(
        "MultiPoint?crs=EPSG:32632&field=fid:integer&field=name:string&field=Status:string&field=chd_km:double",
        (f"MULTIPOINT(({a}),({b}))", 7, "Ærø", "built", 1.5),
        (None, 8, "nowhere", "planned", 2.5),
    )
    output = run("chd:points", INPUT=field_file, ORIGINS=origins, OUTPUT=str(tmp_path / f"a.{suffix}"))["OUTPUT"]
    assert cells(output) == [(55, 9.6), (52, 8), (None, None)]
    kept = [
        [row[name] for name in ("fid_2", "name", "Status_2", "chd_km_2", "status", "ok_chd")] for row in rows(output)
    ]
    assert kept == [[7, "Ærø", "built", 1.5, "ok", True]] * 2 + [[8, "nowhere", "planned", 2.5, "outside", None]]


def test_selected_polygons_give_their_centres(field_file):
    layer = memory_layer(
        "Polygon?crs=EPSG:4326",
        ("POLYGON((3 51,5 51,5 53,3 53,3 51))",),
        ("POLYGON((7 54,9 54,9 56,7 56,7 54))",),
    )
    project, context = QgsProject(), QgsProcessingContext()
    project.addMapLayer(layer)
    context.setProject(project)
    layer.selectByIds([2])
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert cells(run("chd:points", context=context, INPUT=field_file, ORIGINS=selected)["OUTPUT"]) == [(55, 8)]
    layer.removeSelection()
    with pytest.raises(QgsProcessingException, match="ORIGINS has no features"):
        run("chd:points", context=context, INPUT=field_file, ORIGINS=selected)


def test_the_summary_ends_the_log_and_is_returned(tmp_path):
    log, path = Log(), saved(known_field(steps=100), tmp_path / "a.nc")
    result = run("chd:random", log, INPUT=path, COUNT=30)
    for name in ("chd_km", "rho_chd", "rho_small", "rho_big", "samples"):
        assert result[f"MEAN_{name.upper()}"] == pytest.approx(np.mean(column(result["OUTPUT"], name)))
    assert result["SHARE_WITHIN"] == np.mean(np.abs(np.array(column(result["OUTPUT"], "rho_chd")) - 0.5) <= 0.05)
    assert f"Mean samples: {result['MEAN_SAMPLES']:.0f}" in log.lines[-3]
    assert "METHOD=exact" in log.lines[-2]  # Processing itself adds the last line
    assert log.percentages == sorted(log.percentages) and log.percentages[-1] == pytest.approx(100)


def test_random_origins_stay_in_the_extent_and_the_mask(field_file):
    corners = ",".join(
        "{} {}".format(*TO_UTM.transform(*p)) for p in [(52.8, 7), (52.8, 9), (57.2, 9), (57.2, 7), (52.8, 7)]
    )
    mask = memory_layer("Polygon?crs=EPSG:32632", (f"POLYGON(({corners}))",))
    output = run("chd:random", INPUT=field_file, EXTENT="0,20,50,54 [EPSG:4326]", MASK=mask)["OUTPUT"]
    assert sorted(cells(output)) == [(y, x) for y in (53, 53.5, 54) for x in (7.2, 8, 8.8)]


def test_a_mask_alone_is_not_cut_by_the_europe_box(field, tmp_path):
    path = saved(field.assign_coords(lon=field.lon - 20), tmp_path / "a.nc")
    ireland = memory_layer("Polygon?crs=EPSG:4326", ("POLYGON((-10 52,-6 52,-6 55,-10 55,-10 52))",))
    assert min(column(run("chd:random", INPUT=path, MASK=ireland, COUNT=30)["OUTPUT"], "cell_lon")) == -9.6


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


def test_bad_input_gets_one_sentence(field, field_file, tmp_path):
    (tmp_path / "page.nc").write_bytes(b"\x00\x01<html>Not found</html>")
    cases = [
        ({"INPUT": str(tmp_path / "none.nc")}, "does not exist"),
        ({"INPUT": str(tmp_path / "page.nc")}, "is not a NetCDF"),
        ({"INPUT": saved(field[:3], tmp_path / "short.nc")}, r"too few time steps for a correlation \(3\)"),
        ({"VARIABLE": "gust"}, "no gridded series 'gust'"),
        ({"METHOD": "best"}, "'best' is not a choice for METHOD"),
        ({"METHOD": 99}, "'99' is not a choice for METHOD"),
        ({"ORIGIN": None}, "There is no origin"),
        ({"ORIGIN": "500000,6100000"}, "add its CRS"),
        ({"ORIGINS": points_at((55, 9))}, "clear one"),
        ({"ORIGIN": None, "ORIGINS": points_at()}, "ORIGINS has no features"),
        ({"OUTPUT": field_file}, "OUTPUT would overwrite INPUT"),
        ({"BUFFERS": str(tmp_path / "out.gpkg")}, "BUFFERS would overwrite OUTPUT"),
        ({"BUFFERS": str(tmp_path / "page.nc" / "a.gpkg")}, "BUFFERS cannot be written"),
    ]
    for change, message in cases:
        with pytest.raises(QgsProcessingException, match=message) as caught:
            run(
                "chd:points",
                **{"INPUT": field_file, "ORIGIN": "9,55", "OUTPUT": str(tmp_path / "out.gpkg"), **change},
            )
        assert "Traceback" not in str(caught.value)
        assert not (tmp_path / "out.gpkg").exists()


def test_an_output_never_replaces_the_origins(field_file, tmp_path):
    path = run("chd:points", INPUT=field_file, ORIGIN="9,55", OUTPUT=str(tmp_path / "a.gpkg"))["OUTPUT"]
    with pytest.raises(QgsProcessingException, match="OUTPUT would overwrite ORIGINS"):
        run("chd:points", INPUT=field_file, ORIGINS=path, OUTPUT=str(tmp_path / "a"))
    assert len(rows(path)) == 1


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_failure_while_writing_leaves_no_file(field_file, tmp_path, monkeypatch, suffix):
    log = Log()
    monkeypatch.setattr("chd_toolbox.chd_plugin.outputs.origin_layers.outline_geometry", lambda _: log.cancel())
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in ("OUTPUT", "BUFFERS")}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("chd:random", log, INPUT=field_file, COUNT=3, **files)
    assert not list(tmp_path.iterdir())
