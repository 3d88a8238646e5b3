"""The core's results as xarray objects, in which every variable has a long name and every number its units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..correlation.correlogram import PooledCorrelogram
from ..halving.results import OriginResult
from ..halving.summary import summarise
from ..series.named_series import Series
from ..series.raster import Raster
from ..series.source import Source
from ..series.times import Times
from ..writing.cf_raster import cf_band_attributes, cf_coordinates, cf_dimensions, cf_global_attributes

# xarray is imported inside each function: QGIS loads this module, and may have no xarray.
if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Meaning:
    long_name: str
    #: As CF spells them, with "1" for a pure number. Text has none.
    units: str = ""

    @property
    def attrs(self) -> dict[str, str]:
        if not self.units:
            return {"long_name": self.long_name}
        return {"long_name": self.long_name, "units": self.units}


_ORIGIN_ID = Meaning("Number of the origin", "1")
#: Each is a field of OriginResult.
_ORIGIN_VARIABLES = {
    "cell_lat": Meaning("Latitude of the origin's cell", "degrees_north"),
    "cell_lon": Meaning("Longitude of the origin's cell", "degrees_east"),
    "method": Meaning("Method"),
    "status": Meaning("Status"),
    "chd_km": Meaning("Correlation Halving Distance", "km"),
    "sigma_km": Meaning("Standard error of the CHD", "km"),
    "spread_km": Meaning("Standard deviation of the CHD over the runs", "km"),
    "samples": Meaning("Number of correlations consulted", "1"),
    "rho_chd": Meaning("Mean correlation on the circle at the CHD", "1"),
    "rho_small": Meaning("Mean correlation on the circle at the CHD minus two standard errors", "1"),
    "rho_big": Meaning("Mean correlation on the circle at the CHD plus two standard errors", "1"),
    "ok_chd": Meaning("Whether rho_chd is within 0.05 of the level", "1"),
    "ok_small": Meaning("Whether rho_small is above the level", "1"),
    "ok_big": Meaning("Whether rho_big is below the level", "1"),
    "coverage": Meaning("Share of the circle at the CHD that has data", "1"),
    "site": Meaning("Name of the station"),
}

_BIN_NUMBER = Meaning("Number of the bin", "1")
#: Each is a field of DistanceBin.
_BIN_VARIABLES = {
    "from_km": Meaning("Distance at which the bin starts", "km"),
    "to_km": Meaning("Distance at which the bin ends", "km"),
    "mean_km": Meaning("Mean distance of the pairs", "km"),
    "pairs": Meaning("Number of pairs", "1"),
    "rho": Meaning("Mean correlation of the pairs", "1"),
    "rho_sd": Meaning("Standard deviation of the pairs' correlations", "1"),
}

_SERIES_NAME = Meaning("Name of the series")
_SERIES_LAT = Meaning("Latitude of the cell or station", "degrees_north")
_SERIES_LON = Meaning("Longitude of the cell or station", "degrees_east")
#: What the values are after each conversion.
_CONVERTED = {
    "none": "{}",
    "wind_cf": "Capacity factor from {}",
    "clearness": "Clearness index from {}",
    "cube": "Cube of {}",
    "sqrt": "Square root of {}",
}
#: datetime64[ns] reaches this far to either side of 1970: from 1684 to 2255.
_MOST_DATETIME_SECONDS = 9e9


def points_dataset(results: Sequence[OriginResult], record: Mapping[str, str]) -> xr.Dataset:
    """One row for each origin, with what was run and the summary as attributes."""
    import xarray as xr

    variables = {}
    for name, meaning in _ORIGIN_VARIABLES.items():
        values = [getattr(row, name) for row in results]
        if meaning.units:
            variables[name] = ("origin_id", np.array(values, dtype=float), meaning.attrs)
        elif any(values):  # a grid's origins have no site
            variables[name] = ("origin_id", np.array([value or "" for value in values]), meaning.attrs)
    origin_id = ("origin_id", np.arange(1, len(results) + 1), _ORIGIN_ID.attrs)
    # NetCDF has no attribute for None.
    summary = {name: np.nan if value is None else value for name, value in asdict(summarise(results)).items()}
    return xr.Dataset(variables, coords={"origin_id": origin_id}, attrs={**record, **summary})


def correlogram_dataset(pooled: PooledCorrelogram, model: str, record: Mapping[str, str]) -> xr.Dataset:
    """One model's CHD, and a row for each bin of distance with every model's curve."""
    import xarray as xr

    fit = pooled.fits[model]
    variables: dict[str, Any] = {
        "chd_km": ((), fit.chd_km, _ORIGIN_VARIABLES["chd_km"].attrs),
        "sigma_km": ((), fit.sigma_km, _ORIGIN_VARIABLES["sigma_km"].attrs),
        "rmse": ((), fit.rmse, Meaning("Root mean square error of the curve's correlations", "1").attrs),
        "extrapolated": ((), fit.is_extrapolated, Meaning("Whether the CHD lies outside the pairs' distances").attrs),
    }
    for name, meaning in _BIN_VARIABLES.items():
        variables[name] = ("bin", [getattr(row, name) for row in pooled.bins], meaning.attrs)
    mean_km = np.array([row.mean_km for row in pooled.bins])
    for name, other in pooled.fits.items():
        variables[name] = ("bin", other.curve(mean_km), Meaning(f"Correlation by the {name} model", "1").attrs)
    numbers = ("bin", np.arange(1, len(pooled.bins) + 1), _BIN_NUMBER.attrs)
    return xr.Dataset(variables, coords={"bin": numbers}, attrs=dict(record))


def raster_dataset(raster: Raster) -> xr.Dataset:
    """The raster's bands on its own grid, as CF describes it."""
    import xarray as xr

    dims = cf_dimensions(raster)
    bands = {name: (dims, raster.image(name), cf_band_attributes(raster, name)) for name in raster.bands}
    coords = {name: (axis.dims, axis.values, dict(axis.attrs)) for name, axis in cf_coordinates(raster).items()}
    return xr.Dataset(bands, coords=coords, attrs=cf_global_attributes(raster))


def series_array(series: Series, source: Source) -> xr.DataArray:
    """The series along time, with each one's name and place."""
    import xarray as xr

    coords = {
        "time": ("time", _time_labels(series.times), {"long_name": "Time in UTC"}),
        "series": ("series", series.names, _SERIES_NAME.attrs),
        "lat": ("series", series.lat, _SERIES_LAT.attrs),
        "lon": ("series", series.lon, _SERIES_LON.attrs),
    }
    attrs = {**source.record, "long_name": _prepared_name(source), "units": series.units}
    return xr.DataArray(series.values, coords=coords, dims=("time", "series"), attrs=attrs)


def _prepared_name(source: Source) -> str:
    name = _CONVERTED[source.conversion].format(source.variable)
    if source.is_deseasonalised:
        return f"{name}, without its daily and yearly cycles"
    return name


def _time_labels(times: Times) -> Any:
    """numpy's dates where they can hold the times, and otherwise text."""
    is_real_calendar = times.is_known and times.calendar == "standard"
    if is_real_calendar and np.abs(times.seconds).max() < _MOST_DATETIME_SECONDS:
        return times.seconds.astype("datetime64[s]").astype("datetime64[ns]")
    return times.texts()
