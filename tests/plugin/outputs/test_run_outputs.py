import pytest
from gis import Log, run
from qgis.core import (
    QgsProcessingException,
)


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_failure_while_writing_leaves_no_file(field_file, tmp_path, monkeypatch, suffix):
    log = Log()
    monkeypatch.setattr("chd_toolbox.chd_plugin.outputs.origin_layers.outline_geometry", lambda _: log.cancel())
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in ("OUTPUT", "BUFFERS")}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("chd:random", log, INPUT=field_file, COUNT=3, **files)
    assert not list(tmp_path.iterdir())
