import pytest
from gis import Log, refusal, run
from qgis.core import QgsProcessingOutputLayerDefinition


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_failure_while_writing_leaves_no_file(field_file, tmp_path, monkeypatch, suffix):
    log = Log()
    # Cancel at the first buffer, when the points are written and the buffers' file is open.
    monkeypatch.setattr("chd_toolbox.chd_plugin.outputs.origin_layers.outline_geometry", lambda _: log.cancel())
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in ("OUTPUT", "BUFFERS")}
    assert "Cancelled" in refusal("chd:random", log, INPUT=field_file, COUNT=3, **files)
    assert not list(tmp_path.iterdir())


def test_an_output_that_batch_mode_leaves_empty_is_skipped(first_runs):
    result = run("chd:points", **first_runs["points"], BUFFERS=QgsProcessingOutputLayerDefinition(""))
    assert "BUFFERS" not in result
