import pytest
from sources import read_all

from chd_toolbox.core import ChdError, read_series
from chd_toolbox.core.reading.inputs import matching_paths


@pytest.mark.parametrize("address", ["http://127.0.0.1:9/a.nc", "/vsicurl/http://127.0.0.1:9/a.nc"])
def test_an_address_is_only_ever_a_path(address, reader):
    with pytest.raises(ChdError, match="does not exist"):
        read_all(address, reader=reader)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["a.nc", "sites.csv", "notes.txt", ".hidden.nc"], ["a.nc"]),
        (["a.csv", "b.XLSX", "~$b.xlsx", "notes.txt"], ["a.csv", "b.XLSX"]),
        (["a.txt", "picture.png"], ["a.txt"]),
    ],
)
def test_a_folder_gives_its_grids_or_else_its_tables(tmp_path, names, expected):
    for name in names:
        (tmp_path / name).touch()
    assert [path.name for path in matching_paths(str(tmp_path))] == expected


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", b"", "is empty"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "old or protected Excel file"),
        ("a.nc", b"<html>Not found</html>", "is not a NetCDF, GRIB, CSV or xlsx file"),
        ("a.csv", b"%PDF-1.7", "is not a NetCDF, GRIB, CSV or xlsx file"),
    ],
)
def test_files_of_other_kinds_are_refused(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ChdError, match=cause):
        read_all(tmp_path / name)


@pytest.mark.parametrize("name", ["a.hdf", "a.nc"])
def test_hdf4_is_refused_as_that(tmp_path, name):
    (tmp_path / name).write_bytes(b"\x0e\x03\x13\x01" + bytes(200))
    with pytest.raises(ChdError, match="is in HDF4, which is not read; convert it"):
        read_series(tmp_path / name, (55, 8))
