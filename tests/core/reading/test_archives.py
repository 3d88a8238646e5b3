import zipfile

import numpy as np
import pytest
from grid_forms import SPEED
from sources import read_all
from weather import saved

from chd_toolbox.core import ChdError
from chd_toolbox.core.series import limits


def test_an_archive_writes_only_in_its_temporary_folder_and_removes_that(tmp_path, monkeypatch):
    scratch = tmp_path / "deep" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    saved(SPEED, tmp_path / "a")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("../../../up.nc", f"{tmp_path}/absolute.nc", "..\\..\\..\\back.nc"):
            archive.writestr(name, (tmp_path / "a").read_bytes())
    before = set(tmp_path.rglob("*"))
    np.testing.assert_array_equal(read_all(tmp_path / "a.zip").values, SPEED)
    assert set(tmp_path.rglob("*")) == before
    monkeypatch.setitem(limits.LIMITS, "bytes when unpacked", 1000)
    with pytest.raises(ChdError, match="bytes when unpacked, and the limit is 1,000"):
        read_all(tmp_path / "a.zip")
