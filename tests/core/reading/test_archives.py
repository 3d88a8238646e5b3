import os
import zipfile
from pathlib import Path

import pytest
from grid_forms import a_cds_zip_called_nc
from numpy.testing import assert_array_equal
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError
from chd_toolbox.core.series import limits


def test_an_archive_writes_only_in_its_temporary_folder_and_removes_that(small, tmp_path, monkeypatch):
    scratch = tmp_path / "deep" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    content = Path(saved(small, tmp_path / "a")).read_bytes()
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("../../../up.nc", f"{tmp_path}/absolute.nc", "..\\..\\..\\back.nc"):
            archive.writestr(name, content)
    before = set(tmp_path.rglob("*"))
    assert_array_equal(read_all(tmp_path / "a.zip").values, small)
    assert set(tmp_path.rglob("*")) == before


def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "bytes when unpacked", 1000)
    with pytest.raises(ChdError, match="bytes when unpacked, and the limit is 1,000"):
        read_all(a_cds_zip_called_nc(tmp_path).path)


def test_a_truncated_archive_is_refused(tmp_path):
    path = a_cds_zip_called_nc(tmp_path).path
    os.truncate(path, path.stat().st_size - 300)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(path)


def test_an_archive_without_data_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("licence.pdf", "%PDF")
    with pytest.raises(ChdError, match=r"a\.zip holds no NetCDF, GRIB or table files"):
        read_all(tmp_path / "a.zip")
