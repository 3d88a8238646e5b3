import pytest
from gis import algorithm_of, cells_of, column, in_utm, memory_layer, refusal, run
from qgis.core import QgsProcessingContext
from weather import saved

from chd_toolbox.chd_plugin.inputs.area_input import extent_of
from chd_toolbox.chd_plugin.inputs.arguments import Arguments
from chd_toolbox.core.space.extent import Extent


def test_random_origins_stay_in_the_extent_and_the_mask(field_file):
    corners = [(52.8, 7), (52.8, 9), (57.2, 9), (57.2, 7), (52.8, 7)]
    ring = ",".join(in_utm(lat, lon) for lat, lon in corners)
    mask = memory_layer("Polygon?crs=EPSG:32632", (f"POLYGON(({ring}))",))
    output = run("chd:random", INPUT=field_file, EXTENT="0,20,50,54 [EPSG:4326]", MASK=mask)["OUTPUT"]
    assert sorted(cells_of(output)) == [(lat, lon) for lat in (53, 53.5, 54) for lon in (7.2, 8, 8.8)]


def test_a_mask_alone_is_not_cut_by_the_europe_box(field, tmp_path):
    atlantic = saved(field.assign_coords(lon=field.lon - 20), tmp_path / "a.nc")
    ireland = memory_layer("Polygon?crs=EPSG:4326", ("POLYGON((-10 52,-6 52,-6 55,-10 55,-10 52))",))
    output = run("chd:random", INPUT=atlantic, MASK=ireland, COUNT=30)["OUTPUT"]
    assert min(column(output, "cell_lon")) == -9.6


@pytest.mark.parametrize(("west", "east"), [(170, -170), (-170, 170)])
def test_a_typed_extent_keeps_its_side_of_the_antimeridian(west, east):
    arguments = Arguments(algorithm_of("random"), {"EXTENT": f"{west},{east},50,60"}, QgsProcessingContext())
    assert extent_of(arguments, "EXTENT") == Extent(south=50, north=60, west=west, east=east)


def test_an_extent_in_metres_needs_its_crs(field_file):
    assert "EXTENT is not in degrees" in refusal("chd:random", INPUT=field_file, EXTENT="0,900000,6000000,7000000")
