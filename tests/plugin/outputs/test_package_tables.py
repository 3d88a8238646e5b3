"""Writing a table into a GeoPackage that holds others."""

import subprocess

from gis import column, layer_of, refusal, rows, run
from reruns import contents, files_limited_to, query, table_in

STYLES = "SELECT f_table_name, styleName, useAsDefault FROM layer_styles ORDER BY 1, 2"


def test_a_second_run_replaces_the_table_and_its_style_and_no_other(stations, tmp_path):
    package = tmp_path / "it is.2.gpkg"
    first = run("chd:points", **stations, OUTPUT=table_in(package, "chd"), BUFFERS=table_in(package, "Bo's rings"))
    assert first["OUTPUT"] == f"{package}|layername=chd"
    earlier_km = column(first["OUTPUT"], "chd_km")
    rings = rows(first["BUFFERS"])
    layer_of(first["OUTPUT"]).saveStyleToDatabase("mine", "", True, "")
    (_, ring_style, _), (_, our_style, _), _ = query(package, STYLES)

    second = run("chd:points", **stations, LEVEL=0.7, OUTPUT=table_in(package, "chd"))
    alone = run("chd:points", **stations, LEVEL=0.7, OUTPUT=str(tmp_path / "alone.gpkg"))
    assert rows(second["OUTPUT"]) == rows(alone["OUTPUT"])
    assert column(second["OUTPUT"], "chd_km") != earlier_km
    assert rows(first["BUFFERS"]) == rings
    assert query(package, STYLES) == [("Bo's rings", ring_style, 1), ("chd", our_style, 1), ("chd", "mine", 0)]

    replaced, fresh, other = (layer_of(source) for source in (second["OUTPUT"], alone["OUTPUT"], first["BUFFERS"]))
    assert replaced.renderer().dump() == fresh.renderer().dump()
    assert replaced.extent() == fresh.extent()
    assert query(package, "SELECT count(*) FROM rtree_chd_geom") == [(4,)]
    for layer, level in ((replaced, 0.7), (other, 0.5)):
        layer.loadDefaultMetadata()
        assert f"level: {level}" in layer.metadata().abstract()


def test_a_package_that_cannot_grow_stays_as_it_was_and_so_do_the_other_outputs(stations, tmp_path):
    package = tmp_path / "a.gpkg"
    run("chd:points", **stations, OUTPUT=table_in(package, "chd"), BUFFERS=table_in(package, "rings"))
    run("chd:points", **stations, OUTPUT=str(tmp_path / "b.csv"))
    earlier = contents(tmp_path)
    outputs = {"OUTPUT": str(tmp_path / "b.csv"), "BUFFERS": table_in(package, "more")}
    with files_limited_to(package.stat().st_size):
        assert f"Cannot write {package}" in refusal("chd:points", **stations, LEVEL=0.6, **outputs)
    assert contents(tmp_path) == earlier


def test_a_file_that_is_no_package_is_refused_and_kept(stations, tmp_path):
    (tmp_path / "a.gpkg").write_text("notes")
    assert "Cannot write" in refusal("chd:points", **stations, OUTPUT=table_in(tmp_path / "a.gpkg", "chd"))
    assert contents(tmp_path) == {"a.gpkg": b"notes"}


def test_two_headless_runs_at_once_replace_one_table(stations, qgis_process, tmp_path):
    package = tmp_path / "a.gpkg"
    run("chd:points", **stations, OUTPUT=table_in(package, "chd"), BUFFERS=table_in(package, "rings"))
    earlier = rows(f"{package}|layername=chd")
    command = qgis_process.command("chd:points", **stations, LEVEL=0.7, OUTPUT=table_in(package, "chd"))
    running = [subprocess.Popen(command, env=qgis_process.environment, stdout=subprocess.DEVNULL) for _ in range(2)]
    try:
        assert [process.wait(timeout=120) for process in running] == [0, 0]
    finally:
        for process in running:
            process.kill()
    assert [table for table, _, _ in query(package, STYLES)] == ["chd", "rings"]
    assert rows(f"{package}|layername=chd") != earlier
