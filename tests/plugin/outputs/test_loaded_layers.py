"""Running again onto an output that the project has loaded."""

import os
import threading
from pathlib import Path

import pytest
from gis import BackgroundRun, Log, algorithm_of, column, refusal, rows, run
from qgis.core import (
    QgsApplication,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from reruns import contents, table_in


@pytest.fixture(autouse=True)
def project(qgis_new_project):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def as_on_windows(monkeypatch):
    """A file that this process has open can be neither moved nor replaced."""
    real_replace = os.replace

    def replace(origin, destination):
        open_files = {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}
        if open_files & {str(origin), str(destination)}:
            raise PermissionError(13, "The file is being used by another process")
        real_replace(origin, destination)

    monkeypatch.setattr(os, "replace", replace)


def run_and_load(algorithm, **parameters):
    """The project's one layer after the run."""
    import processing

    processing.runAndLoadResults(algorithm, parameters)
    (layer,) = QgsProject.instance().mapLayers().values()
    return layer


def picture_of(layer):
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(layer.extent().buffered(0.5))
    settings.setOutputSize(QSize(120, 90))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


@pytest.mark.parametrize("suffix", ["tif", "nc"])
def test_a_loaded_raster_shows_the_new_pixels_legend_and_statistics(first_runs, tmp_path, suffix, as_on_windows):
    first = {**first_runs["map"], "EXTENT": "6,12,53,57", "OUTPUT": str(tmp_path / f"a.{suffix}")}
    second = {**first, "EXTENT": "4,14,52,58", "LEVEL": 0.7}
    layer = run_and_load("chd:map", **first)
    picture_of(layer)
    earlier_km = layer.dataProvider().bandStatistics(1).mean

    assert run_and_load("chd:map", **second) is layer
    QgsProject.instance().takeMapLayer(layer)
    fresh = run_and_load("chd:map", **{**second, "OUTPUT": str(tmp_path / f"fresh.{suffix}")})
    assert layer.extent() == fresh.extent()
    assert picture_of(layer) == picture_of(fresh)
    assert layer.renderer().classificationMax() == fresh.renderer().classificationMax()
    assert layer.dataProvider().bandStatistics(1).mean == pytest.approx(fresh.dataProvider().bandStatistics(1).mean)
    assert layer.dataProvider().bandStatistics(1).mean < 0.8 * earlier_km


def test_another_variable_of_a_netcdf_file_is_reloaded_without_the_chds_legend(first_runs, tmp_path, project):
    job = {**first_runs["map"], "EXTENT": "6,12,53,57", "OUTPUT": str(tmp_path / "a.nc")}
    run("chd:map", **job)
    means = project.addMapLayer(QgsRasterLayer(f'NETCDF:"{job["OUTPUT"]}":mean', "means"))
    earlier_width = means.width()
    run("chd:map", **{**job, "EXTENT": "4,14,52,58"})
    assert means.width() > earlier_width
    assert means.renderer().type() == "singlebandgray"


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.csv", "table"])
def test_a_loaded_layer_shows_the_new_columns_and_legend(stations, first_runs, tmp_path, name, as_on_windows):
    def destination(folder):
        return table_in(folder / "a.gpkg", "chd") if name == "table" else str(folder / name)

    layer = run_and_load("chd:points", **first_runs["points"], OUTPUT=destination(tmp_path))
    rows(layer)
    layer.setName("mine")
    run("chd:points", **stations, OUTPUT=destination(tmp_path))

    fresh = QgsVectorLayer(run("chd:points", **stations, OUTPUT=destination(tmp_path / "fresh"))["OUTPUT"])
    assert layer.name() == "mine"
    assert layer.featureCount() == 4
    assert rows(layer) == rows(fresh)
    if layer.isSpatial():
        assert picture_of(layer) == picture_of(fresh)


@pytest.mark.parametrize(("provider", "source"), [("ogr", "{}"), ("delimitedtext", "file://{}?geomType=none")])
def test_a_loaded_series_table_shows_the_new_columns(stations, tmp_path, project, provider, source, as_on_windows):
    job = {"INPUT": stations["INPUT"], "OUTPUT": str(tmp_path / "a.csv")}
    run("chd:extract", **job, VARIABLE="Cedar")
    layer = project.addMapLayer(QgsVectorLayer(source.format(job["OUTPUT"]), "series", provider))
    cedar = column(layer, "Cedar")
    run("chd:extract", **job)
    assert layer.fields().names() == ["time", "Alder", "Birch", "Cedar", "Dunmore"]
    assert column(layer, "Cedar") == cedar


def test_a_layer_that_does_not_name_its_table_stays_on_it(stations, tmp_path, project):
    package = tmp_path / "a.gpkg"
    run("chd:points", **stations, OUTPUT=table_in(package, "chd"))
    layer = project.addMapLayer(QgsVectorLayer(str(package)))
    run("chd:points", **stations, BUFFERS=table_in(package, "rings"))
    result = run("chd:points", **stations, LEVEL=0.7, OUTPUT=table_in(package, "chd"))
    assert rows(layer) == rows(result["OUTPUT"])


def test_a_file_that_another_program_holds_is_refused_before_the_work(stations, tmp_path, as_on_windows):
    output = tmp_path / "a.csv"
    layer = run_and_load("chd:points", **stations, OUTPUT=str(output))
    earlier = contents(tmp_path)
    log = Log()
    with output.open():
        assert "a.csv is open in another program" in refusal("chd:points", log, **stations, OUTPUT=str(output))
    assert not log.percentages
    assert contents(tmp_path) == earlier
    assert len(rows(layer)) == 4


def test_a_layer_that_is_being_edited_is_refused_before_the_work(stations, tmp_path):
    job = {**stations, "OUTPUT": str(tmp_path / "a.shp")}
    layer = run_and_load("chd:points", **job)
    layer.startEditing()
    log = Log()
    assert "is being edited" in refusal("chd:points", log, **job)
    assert not log.percentages
    layer.rollBack()


def test_runs_at_once_in_worker_threads_reload_the_layer_in_the_main_thread(stations, tmp_path, project):
    package = tmp_path / "a.gpkg"
    layer = run_and_load("chd:points", **stations, OUTPUT=table_in(package, "chd"))
    threads = set()
    layer.dataSourceChanged.connect(lambda: threads.add(threading.current_thread()))

    jobs = [{**stations, "LEVEL": 0.7, "OUTPUT": table_in(package, table)} for table in ("chd", "chd", "other")]
    running = [BackgroundRun("points", job, project) for job in jobs]
    *_, other = [background.wait()["OUTPUT"] for background in running]
    assert rows(layer) == rows(other)
    assert threads == {threading.main_thread()}


def test_a_main_thread_that_waits_for_the_run_does_not_hang_it(stations, tmp_path, project, monkeypatch):
    monkeypatch.setattr("chd_toolbox.chd_plugin.outputs.main_thread._PATIENCE_SECONDS", 0.01)
    job = {**stations, "OUTPUT": str(tmp_path / "a.geojson")}
    layer = run_and_load("chd:points", **job)
    earlier = rows(layer)

    def in_a_scripts_thread():
        context = QgsProcessingContext()
        context.setProject(project)
        algorithm_of("points").run({**job, "LEVEL": 0.7}, context, QgsProcessingFeedback())

    worker = threading.Thread(target=in_a_scripts_thread)
    worker.start()
    worker.join()
    QgsApplication.processEvents()
    assert rows(layer) == rows(job["OUTPUT"]) != earlier
