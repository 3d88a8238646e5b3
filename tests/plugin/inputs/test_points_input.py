import pytest
from gis import memory_layer, rows, run
from pyproj import Transformer
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
)

TO_UTM = Transformer.from_crs(4326, 32632)


def cells(output):
    return [(row["cell_lat"], row["cell_lon"]) for row in rows(output)]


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
