"""What the library returns."""

import dataclasses

import pytest
import xarray as xr

from chd_toolbox.core import chd_map, chd_points, correlation_map, correlogram, read_series
from chd_toolbox.core.halving.results import OriginResult

CALLS = {
    "points": lambda field: chd_points(field, [(55, 8), (0, 0)], method="fit"),
    "map": lambda field: chd_map(field[:, :10, :10]),
    "correlation": lambda field: correlation_map(field, (55, 8)),
    "correlogram": lambda field: correlogram(field[:, :8, :8]),
    "series": lambda field: read_series(field, (55, 8), units="m/s").to_dataset(name="speed"),
}


@pytest.mark.filterwarnings("ignore:.*outside the data")
@pytest.mark.parametrize("name", CALLS)
def test_results_say_what_they_are_also_after_saving(name, field, tmp_path):
    CALLS[name](field).to_netcdf(tmp_path / "result.nc")
    result = xr.load_dataset(tmp_path / "result.nc").drop_vars("crs", errors="ignore")
    for variable in result.variables.values():
        assert variable.attrs.get("long_name") or variable.attrs["standard_name"]
        if variable.dtype.kind in "fi":
            assert variable.attrs["units"]
    for distance in (name for name in result.variables if name.endswith("_km")):
        assert result[distance].attrs["units"] == "km"


def test_points_hold_every_field_of_a_row(field):
    only_for_plots_or_stations = {"detail", "footprint", "site"}
    fields = {field.name for field in dataclasses.fields(OriginResult)}
    assert set(chd_points(field, (55, 8), method="fit").data_vars) == fields - only_for_plots_or_stations


def test_a_series_is_named_for_its_preparation(field):
    series = read_series(field, (55, 8), convert="wind_cf", units="m/s", deseasonalise=True)
    assert series.attrs["long_name"] == "Capacity factor from speed, without its daily and yearly cycles"
    assert series.attrs["units"] == "1"
