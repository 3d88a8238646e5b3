from gis import column, memory_layer, rows, run
from pyproj import Transformer
from weather import saved

TO_UTM = Transformer.from_crs(4326, 32632)


def cells(output):
    return [(row["cell_lat"], row["cell_lon"]) for row in rows(output)]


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
