import numpy as np
import pytest
import xarray as xr
from sources import read_all

from chd_toolbox.core import ChdError


def test_an_object_of_another_type_is_told_what_can_be_read(small):
    with pytest.raises(ChdError, match="ndarray; give a path, an xarray DataArray or Dataset, or a pandas DataFrame"):
        read_all(small.values)


def test_a_packed_and_compressed_file_that_xarray_has_decoded(field, tmp_path):
    """Its valid range stays in packed units, and would refuse every unpacked value."""
    speed = field[:6].assign_attrs(valid_range=np.array([100, 2000], dtype="i2"))
    packing = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -1, "zlib": True, "chunksizes": (3, 5, 5)}
    speed.to_netcdf(tmp_path / "a.nc", encoding={"speed": packing})
    with xr.open_dataset(tmp_path / "a.nc") as decoded:
        read = read_all(decoded)
    np.testing.assert_allclose(read.values, speed, atol=0.006)
    assert read.source.chunk_steps == 3
