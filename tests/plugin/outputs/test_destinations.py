import shutil

from gis import refusal, rows, run


def test_an_output_never_replaces_the_origins(field_file, tmp_path):
    origins = run("chd:points", INPUT=field_file, ORIGIN="9,55", OUTPUT=str(tmp_path / "a.gpkg"))["OUTPUT"]
    without_suffix = str(tmp_path / "a")  # QGIS would add .gpkg
    message = refusal("chd:points", INPUT=field_file, ORIGINS=origins, OUTPUT=without_suffix)
    assert "OUTPUT would overwrite ORIGINS" in message
    assert len(rows(origins)) == 1


def test_no_file_of_a_folder_or_pattern_is_overwritten(first_runs, tmp_path):
    table = shutil.copy(first_runs["bootstrap"]["INPUT"], tmp_path / "a.csv")
    for given in (table, tmp_path, tmp_path / "*.csv"):
        assert "would overwrite INPUT" in refusal("chd:bootstrap", INPUT=str(given), OUTPUT=str(table))
