"""A run that fails leaves the earlier outputs as they were, and one that succeeds leaves nothing of them."""

import os
import stat
import tempfile
from pathlib import Path

import pytest
from gis import Log, column, layer_of, refusal, rows, run
from qgis.core import QgsProcessingOutputLayerDefinition, QgsProperty, QgsRemappingSinkDefinition
from reruns import contents, files_limited_to, table_in


@pytest.mark.parametrize("suffix", ["csv", "geojson", "shp", "gpkg", "xlsx"])
def test_a_full_disk_is_an_error_and_the_earlier_output_stays(stations, tmp_path, suffix):
    output = tmp_path / f"a.{suffix}"
    run("chd:points", **stations, OUTPUT=str(output))
    earlier = contents(tmp_path)
    # The first cuts the data short, and the second only the end of the largest file, which may be its style.
    for limit in (200, max(map(len, earlier.values())) - 100):
        with files_limited_to(limit):
            message = refusal("chd:points", **stations, OUTPUT=str(output))
        assert "Cannot write" in message
        assert ".unfinished" not in message
        assert "CREATE TABLE" not in message
        assert contents(tmp_path) == earlier


def test_a_cancel_during_the_last_output_keeps_all_the_earlier_ones(stations, tmp_path, monkeypatch):
    outputs = {"OUTPUT": table_in(tmp_path / "a.gpkg", "chd"), "BUFFERS": str(tmp_path / "b.shp")}
    run("chd:points", **stations, **outputs)
    earlier = contents(tmp_path)
    log = Log()
    monkeypatch.setattr("chd_toolbox.chd_plugin.outputs.origin_layers.outline_geometry", lambda _: log.cancel())
    assert "Cancelled" in refusal("chd:points", log, **stations, LEVEL=0.6, **outputs)
    assert contents(tmp_path) == earlier


def test_a_file_that_cannot_be_moved_in_brings_back_those_that_were(stations, tmp_path, monkeypatch):
    outputs = {"OUTPUT": str(tmp_path / "a.shp"), "BUFFERS": str(tmp_path / "b.geojson")}
    run("chd:points", **stations, **outputs)
    earlier = contents(tmp_path)
    real_replace = os.replace

    def replace(origin, destination):
        if Path(origin) == tmp_path / "b.qml":
            raise OSError(5, "Input/output error")
        real_replace(origin, destination)

    monkeypatch.setattr(os, "replace", replace)
    assert "b.geojson (Input/output error)" in refusal("chd:points", **stations, LEVEL=0.6, **outputs)
    assert contents(tmp_path) == earlier


def test_a_stale_index_goes_and_the_new_files_have_the_usual_permissions(stations, tmp_path):
    (tmp_path / "a.qix").write_bytes(b"an index of other points")
    usual = stat.S_IMODE((tmp_path / "a.qix").stat().st_mode)
    run("chd:points", **stations, OUTPUT=str(tmp_path / "a.shp"))
    assert "a.qix" not in contents(tmp_path)
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()} == {usual}


def test_a_folder_that_denies_access_is_tried_once_and_not_through_tempfile(stations, tmp_path, monkeypatch):
    tries = []

    def denied(path, *_, **__):
        if path != tmp_path:
            tries.append(path)
            raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "mkdir", denied)
    monkeypatch.delattr(tempfile, "_get_candidate_names")
    assert "(Access is denied)" in refusal("chd:points", **stations, OUTPUT=str(tmp_path / "a.csv"))
    assert len(tries) == 1


@pytest.mark.parametrize("name", ["a.json", "a.SHP", "a.unknown"])
def test_the_result_names_the_file_that_qgis_wrote(stations, tmp_path, name):
    assert len(rows(run("chd:points", **stations, OUTPUT=str(tmp_path / name))["OUTPUT"])) == 4


def appending_to(destination, layer):
    mapping = QgsRemappingSinkDefinition()
    mapping.setDestinationFields(layer.fields())
    mapping.addMappedField("site", QgsProperty.fromField("site"))
    definition = QgsProcessingOutputLayerDefinition(destination)
    definition.setRemappingDefinition(mapping)
    return definition


@pytest.mark.parametrize("name", ["a.csv", "a.gpkg"])
def test_appending_adds_rows_and_a_cancel_adds_none(stations, tmp_path, monkeypatch, name):
    first = run("chd:points", **stations, OUTPUT=str(tmp_path / name))["OUTPUT"]
    run("chd:points", **stations, OUTPUT=appending_to(first, layer_of(first)))
    assert column(first, "site") == ["Alder", "Birch", "Cedar", "Dunmore"] * 2

    log = Log()
    monkeypatch.setattr("chd_toolbox.chd_plugin.outputs.origin_layers.outline_geometry", lambda _: log.cancel())
    outputs = {"OUTPUT": appending_to(first, layer_of(first)), "BUFFERS": "TEMPORARY_OUTPUT"}
    assert "Cancelled" in refusal("chd:points", log, **stations, **outputs)
    assert len(rows(first)) == 8


def test_a_table_in_another_kind_of_database_is_written_directly(stations, tmp_path):
    for table in ("one", "two", "one"):
        result = run("chd:points", **stations, OUTPUT=table_in(tmp_path / "a.sqlite", table))
    assert len(rows(result["OUTPUT"])) == 4
    assert len(rows(f"{tmp_path}/a.sqlite|layername=two")) == 4
