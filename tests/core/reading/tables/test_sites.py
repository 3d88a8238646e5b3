import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from table_files import LONG, SITES, TEXT, assert_clean, written

from chd_toolbox.core import ChdError, Progress, read_series

#: In another order than the series.
SITE_FRAME = pd.DataFrame(SITES, index=["Latitude", "Longitude"]).T[::-1]


def assert_placed(found):
    assert_clean(found)
    assert_allclose(found.lat, [56.2, -3.5])
    assert_allclose(found.lon, [10.2, -170.0])


@pytest.mark.parametrize("sites", [SITES, SITE_FRAME], ids=["mapping", "DataFrame"])
def test_sites_in_memory(tmp_path, sites):
    assert_placed(read_series(written(tmp_path, TEXT), sites=sites))


def test_sites_in_a_file_from_a_german_spreadsheet(tmp_path):
    content = SITE_FRAME.to_csv(sep=";", decimal=",", index_label="id").encode("cp1252")
    sites = written(tmp_path, content, "sites.csv")
    assert_placed(read_series(written(tmp_path, TEXT), sites=sites, progress=QUIET))


def test_the_field_with_the_series_names_is_found_among_others(tmp_path):
    content = "region,code,lat,lon,lat_dms\nB,Århus,56.2,10.2,56d12'N\nSea,B,-3.5,-170,3d30'S\n"
    assert_placed(read_series(written(tmp_path, TEXT), sites=written(tmp_path, content, "sites.csv")))


def test_a_long_table_with_columns_of_coordinates_needs_no_sites(tmp_path):
    text = LONG.join(SITE_FRAME, on="station").to_csv(index=False)
    assert_placed(read_series(written(tmp_path, text)))


def test_a_wide_table_with_rows_of_coordinates_needs_no_sites(tmp_path):
    text = TEXT.replace("\n", "\nlat,56.2,-3.5\nlon,10.2,-170\n", 1)
    assert_placed(read_series(written(tmp_path, text)))


def test_unmatched_names_are_reported(tmp_path):
    said = []
    progress = Progress(info=said.append, warn=said.append)
    read_series(written(tmp_path, TEXT), sites={"b": (1, 2), "C": (3, 4)}, progress=progress)
    assert "Sites without a series: C." in said
    assert "No place is known for Århus." in said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sites": {"C": (3, 4)}}, "No name in sites= matches"),
        ({"sites": {"B": (3, 4), "b": (5, 6)}}, "several places for b"),
        ({"sites": SITES, "site_field": "wmo"}, "no field wmo"),
        ({"sites": SITE_FRAME[["Latitude"]]}, "no columns lat and lon"),
        ({"sites": SITE_FRAME.assign(Latitude="north")}, "not all numbers"),
    ],
)
def test_sites_that_cannot_place_the_series_are_refused(tmp_path, options, message):
    with pytest.raises(ChdError, match=message):
        read_series(written(tmp_path, TEXT), **options)


@pytest.mark.parametrize("line", [2, 3, 4])
def test_a_faulty_coordinate_is_named_in_any_row(tmp_path, line):
    rows = ["name,lat,lon", "Århus,56.2,10.2", "C,1.5,2.5", "B,-3.5,-170", "Source: a survey, of May, by boat"]
    rows[line - 1] = rows[line - 1].replace(".", ".x", 1)
    sites = written(tmp_path, "\n".join(rows), "sites.csv")
    with pytest.raises(ChdError, match=f"line {line}: '.*x.' in lat is not a number"):
        read_series(written(tmp_path, TEXT), sites=sites)


def test_a_lone_file_is_matched_by_its_station_or_its_name(tmp_path):
    path = written(tmp_path, "STATIONS_ID,time,F\n44,2020-01-01,1\n44,2020-01-02,2\n", "adorf_2020.csv")
    assert read_series(path, sites={"00044": (52, 9)}).lat.item() == 52
    assert read_series(path, sites={"Adorf": (53, 9)}).lat.item() == 53
