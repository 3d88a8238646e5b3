import pytest
from numpy.testing import assert_allclose
from pyproj import CRS
from sources import read_all
from weather import CURVED, curved_field, saved

from chd_toolbox.core.reading.grids import projection


@pytest.mark.parametrize(
    ("units", "metres_per_unit", "metres_per_origin_unit", "wkt_units"),
    [
        ("km", 1000, 1000, None),
        ("km", 1000, 1, None),
        ("m", 1, 1, None),
        ("ft", 0.3048, 0.3048, None),
        ("km", 1000, 1000, "m"),
        ("km", 1000, 1000, "km"),
    ],
)
def test_a_false_origin(tmp_path, reader, monkeypatch, units, metres_per_unit, metres_per_origin_unit, wkt_units):
    monkeypatch.setattr(projection, "choose_reader", lambda _: reader)
    original = curved_field("lambert").isel(time=[0])
    data = original.drop_vars(["lat", "lon"]).copy(deep=True)
    for axis, name, origin_m in (("x", "false_easting", 600e3), ("y", "false_northing", 400e3)):
        data[axis] = axis, (data[axis].values + origin_m) / metres_per_unit, {"units": units}
        data.crs.attrs[name] = origin_m / metres_per_origin_unit
    if wkt_units:
        data.crs.attrs["crs_wkt"] = CRS(f"{CURVED['lambert'][0]} +x_0=600000 +y_0=400000 +units={wkt_units}").to_wkt()
    read = read_all(saved(data, tmp_path / "a.nc"), reader=reader)
    assert_allclose([read.lat, read.lon], [original.lat, original.lon], atol=1e-6)
    assert read.source.places.plane.projection.attrs["false_easting"] == pytest.approx(600e3)
