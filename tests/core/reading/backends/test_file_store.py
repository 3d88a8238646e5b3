from pathlib import Path

import pytest
from numpy.testing import assert_array_equal
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError
from chd_toolbox.core.reading.backends import file_store


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
@pytest.mark.parametrize("kept_share", [0.01, 0.5, 0.998])
def test_a_truncated_file_is_refused(small, tmp_path, reader, form, unlimited, kept_share):
    path = Path(saved(small, tmp_path / "a.nc", format=form, unlimited_dims=unlimited))
    assert_array_equal(read_all(path, reader=reader).values, small)
    content = path.read_bytes()
    path.write_bytes(content[: int(len(content) * kept_share)])
    with pytest.raises(ChdError, match=r"a\.nc is truncated or damaged"):
        read_all(path, reader=reader)


def test_a_damaged_chunk_is_refused(field, tmp_path, reader):
    path = Path(saved(field, tmp_path / "a.nc", encoding={"speed": {"zlib": True}}))
    content = bytearray(path.read_bytes())
    middle = len(content) // 2
    content[middle : middle + 500] = bytes(500)
    path.write_bytes(content)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path, reader=reader)


@pytest.mark.parametrize(
    ("chosen_reader", "kind", "remedy"),
    [
        ("auto", "zarr", 'pip install "chd-toolbox[zarr]"'),
        ("xarray", "zarr", 'pip install "chd-toolbox[zarr]"'),
        ("gdal", "netcdf", 'set reader="auto"'),
    ],
)
def test_what_a_plain_pip_install_lacks_is_named(monkeypatch, chosen_reader, kind, remedy):
    monkeypatch.setattr(file_store, "_is_installed", lambda module: module in ("xarray", "netCDF4"))
    with pytest.raises(ChdError) as caught:
        file_store.choose_reader(chosen_reader, kind)
    assert remedy in str(caught.value)
