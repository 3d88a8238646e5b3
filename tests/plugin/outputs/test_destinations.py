import pytest
from gis import rows, run
from qgis.core import (
    QgsProcessingException,
)


def test_an_output_never_replaces_the_origins(field_file, tmp_path):
    path = run("chd:points", INPUT=field_file, ORIGIN="9,55", OUTPUT=str(tmp_path / "a.gpkg"))["OUTPUT"]
    with pytest.raises(QgsProcessingException, match="OUTPUT would overwrite ORIGINS"):
        run("chd:points", INPUT=field_file, ORIGINS=path, OUTPUT=str(tmp_path / "a"))
    assert len(rows(path)) == 1
