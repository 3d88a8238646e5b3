import pytest
from grid_forms import FORMS
from numpy.testing import assert_array_equal
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.998])
def test_a_truncated_file_is_refused(small, tmp_path, reader, form, unlimited, share):
    path = tmp_path / "a.nc"
    assert_array_equal(read_all(saved(small, path, format=form, unlimited_dims=unlimited), reader=reader).values, small)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    with pytest.raises(ChdError, match=r"a\.nc is truncated or damaged"):
        read_all(path, reader=reader)


def test_a_damaged_chunk_is_refused(field, tmp_path, reader):
    path = tmp_path / "a.nc"
    saved(field, path, encoding={"speed": {"zlib": True}})
    content = bytearray(path.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 500] = bytes(500)
    path.write_bytes(content)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path, reader=reader)


@pytest.mark.parametrize("name", ["grib", "a_cds_zip_called_nc"])
def test_truncated_downloads(tmp_path, name):
    path, options = FORMS[name](tmp_path)
    with open(path, "r+b") as file:
        file.truncate(file.seek(0, 2) - 300)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path, **options)
