import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from osgeo import gdal
from sources import read_all

from chd_toolbox.core import ChdError
from chd_toolbox.core.reading.backends.zarr_versions import zarr_3_mark

HAS_ZARR_3 = int(gdal.VersionInfo()) >= 3_11_00_00
#: -9999.0, as xarray writes it.
IN_BASE64 = "AAAAAICHw8A="


def write_array(folder, values, dims, attrs):
    """As one chunk without compression, and with the fill value that Zarr 3 gives by default."""
    chunk = folder.joinpath("c", *["0"] * values.ndim)
    chunk.parent.mkdir(parents=True)
    chunk.write_bytes(values.tobytes())
    metadata = {
        "zarr_format": 3,
        "node_type": "array",
        "shape": values.shape,
        "data_type": values.dtype.name,
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": values.shape}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
        "fill_value": 0,
        "codecs": [{"name": "bytes", "configuration": {"endian": "little"}}],
        "attributes": attrs,
        "dimension_names": dims,
    }
    (folder / "zarr.json").write_text(json.dumps(metadata))


@pytest.fixture
def store(tmp_path):
    packed = np.int16([0, -32768, 1500, 0]).reshape(1, 2, 2)
    write_array(tmp_path / "ws", packed, ["time", "lat", "lon"], {"scale_factor": 0.001, "_FillValue": -32768})
    write_array(tmp_path / "time", np.zeros(1), ["time"], {"units": "hours since 2020-01-01"})
    for name in ("lat", "lon"):
        write_array(tmp_path / name, np.arange(2.0), [name], {})
    (tmp_path / "zarr.json").write_text(json.dumps({"zarr_format": 3, "node_type": "group"}))
    return tmp_path


@pytest.mark.skipif(not HAS_ZARR_3, reason="this GDAL lacks Zarr 3")
def test_zeros_stay_and_gaps_are_missing(store):
    assert_allclose(read_all(store, reader="gdal").values.ravel(), [0, np.nan, 1.5, 0], rtol=1e-6)


@pytest.mark.skipif(HAS_ZARR_3, reason="this GDAL has Zarr 3")
def test_an_old_gdal_refuses_for_the_true_reason(store):
    with pytest.raises(ChdError, match=r"is in Zarr 3, which GDAL reads from 3\.11 on"):
        read_all(store, reader="gdal")


@pytest.mark.parametrize(
    ("attribute", "fill_value", "mark"),
    [(None, 0, None), (None, -9999, -9999), (0, 5, 0), (-32768, 0, -32768), (IN_BASE64, np.nan, -9999)],
)
def test_the_mark_of_missing_values(attribute, fill_value, mark):
    assert zarr_3_mark(attribute, fill_value) == mark
