import pytest
from gis import cells_of, column, in_utm, memory_layer, points_at, refusal, run
from qgis.core import QgsProcessingContext, QgsProcessingFeatureSourceDefinition, QgsProject


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_multipoints_keep_their_attributes_and_clashes_are_resolved(field_file, tmp_path, suffix):
    origins = memory_layer(
        "MultiPoint?crs=EPSG:32632&field=fid:integer&field=name:string&field=Status:string&field=chd_km:double",
        (f"MULTIPOINT(({in_utm(55, 9.6)}),({in_utm(52, 8)}))", 7, "Ærø", "built", 1.5),
        (None, 8, "nowhere", "planned", 2.5),
    )
    output = run("chd:points", INPUT=field_file, ORIGINS=origins, OUTPUT=str(tmp_path / f"a.{suffix}"))["OUTPUT"]

    assert column(output, "fid_2") == [7, 7, 8]
    assert column(output, "name") == ["Ærø", "Ærø", "nowhere"]
    assert column(output, "Status_2") == ["built", "built", "planned"]
    assert column(output, "chd_km_2") == [1.5, 1.5, 2.5]

    assert cells_of(output) == [(55, 9.6), (52, 8), (None, None)]
    assert column(output, "status") == ["ok", "ok", "outside"]
    assert column(output, "ok_chd") == [True, True, None]


def test_selected_polygons_give_their_centres(field_file):
    layer = memory_layer(
        "Polygon?crs=EPSG:4326",
        ("POLYGON((3 51,5 51,5 53,3 53,3 51))",),
        ("POLYGON((7 54,9 54,9 56,7 56,7 54))",),
    )
    project = QgsProject()
    project.addMapLayer(layer)
    context = QgsProcessingContext()
    context.setProject(project)
    job = {"INPUT": field_file, "ORIGINS": QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)}

    layer.selectByIds([2])
    assert cells_of(run("chd:points", context=context, **job)["OUTPUT"]) == [(55, 8)]
    layer.removeSelection()
    assert "ORIGINS has no features" in refusal("chd:points", context=context, **job)


@pytest.mark.parametrize("name", ["points", "extract", "windstats", "bootstrap"])
def test_a_grid_without_origins_is_offered_a_layer_and_a_click(name, field_file):
    message = refusal(f"chd:{name}", INPUT=field_file)
    assert "ORIGINS" in message
    assert "set ORIGIN instead: click the map" in message


def test_no_click_is_offered_for_another_fault(field_file):
    assert "click" not in refusal("chd:points", INPUT=field_file, VARIABLE="gust")
    assert "click" not in refusal("chd:points", INPUT=field_file, ORIGINS=points_at())
