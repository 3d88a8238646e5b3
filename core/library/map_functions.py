"""The library's maps: the CHD of every cell, and one origin's correlation with every cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..errors import ChdError
from ..mapping.chd_map import map_chd
from ..mapping.correlation_map import map_correlation
from ..mapping.workers import workers_for
from ..preparation.opening import open_source
from ..progress import Progress
from ..reading.options import Reading
from ..space.extent import Extent
from .call_arguments import lat_and_lon, options_from, python_progress, require_extent
from .datasets import raster_dataset
from .option_help import with_parameters_listed
from .option_types import (
    Aggregation,
    Conversion,
    Data,
    DateOrder,
    DecimalMark,
    FilePath,
    Moment,
    Months,
    Names,
    Reader,
    Sites,
)

if TYPE_CHECKING:
    import xarray as xr


@with_parameters_listed
def chd_map(
    data: Data,
    *,
    extent: Extent | None = None,
    level: float = 0.5,
    client: Any = None,
    variable: Names = "",
    convert: Conversion = "none",
    select: str = "",
    start: Moment = "",
    end: Moment = "",
    months: Months = "",
    aggregate: Aggregation = "none",
    deseasonalise: bool = False,
    valid_min: float | None = None,
    valid_max: float | None = None,
    units: str = "",
    hub_height: float | None = None,
    data_height: float | None = None,
    shear: float = 0.143,
    power_curve: FilePath = "",
    accumulation_hours: float | None = None,
    sites: Sites | None = None,
    site_field: str = "",
    date_order: DateOrder = "auto",
    decimal: DecimalMark = "auto",
    time_zone: str = "",
    reader: Reader = "auto",
    memory_mb: int = 2048,
    progress: Progress | None = None,
) -> xr.Dataset:
    """The exact Correlation Halving Distance of every cell of a grid.

    Without ``extent``, it maps the part of the data in Europe, or all of the data if that lies elsewhere.

    {parameters}

    Returns
    -------
    xarray.Dataset
        On the input's grid: ``chd_km``; ``coverage``, the share of the circle at the CHD that has data; and
        ``mean``, the mean of the prepared series. NaN marks a cell without a CHD.

    Raises
    ------
    ChdError
        If the data or an option cannot be used. The text names the cause and the remedy.
    Cancelled
        If ``progress`` asked for the work to stop.

    Examples
    --------
    >>> chd_map("era5.nc", variable="u100,v100", convert="wind_cf").to_netcdf("chd.nc")
    """
    reading = options_from(locals(), Reading)
    progress = python_progress(progress)
    require_extent(extent)
    with open_source(data, reading, progress) as source, workers_for(source, reading, client, progress) as workers:
        return raster_dataset(map_chd(source, extent, level, workers, progress))


@with_parameters_listed
def correlation_map(
    data: Data,
    origin: tuple[float, float],
    *,
    variable: Names = "",
    convert: Conversion = "none",
    select: str = "",
    start: Moment = "",
    end: Moment = "",
    months: Months = "",
    aggregate: Aggregation = "none",
    deseasonalise: bool = False,
    valid_min: float | None = None,
    valid_max: float | None = None,
    units: str = "",
    hub_height: float | None = None,
    data_height: float | None = None,
    shear: float = 0.143,
    power_curve: FilePath = "",
    accumulation_hours: float | None = None,
    sites: Sites | None = None,
    site_field: str = "",
    date_order: DateOrder = "auto",
    decimal: DecimalMark = "auto",
    time_zone: str = "",
    reader: Reader = "auto",
    memory_mb: int = 2048,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Pearson's correlation of every cell of a grid with one origin.

    {parameters}

    Returns
    -------
    xarray.Dataset
        ``rho`` on the input's grid. NaN marks a cell that is constant or empty.

    Raises
    ------
    ChdError
        If the data or an option cannot be used. The text names the cause and the remedy.
    Cancelled
        If ``progress`` asked for the work to stop.

    Examples
    --------
    >>> rho = correlation_map("era5.nc", (52, 5), variable="u100,v100").rho
    """
    reading = options_from(locals(), Reading)
    progress = python_progress(progress)
    lat, lon = lat_and_lon(origin, "ORIGIN")
    if lat.size > 1:
        raise ChdError(f"`ORIGIN` takes one (latitude, longitude) pair, not {lat.size}; make one call for each.")
    with open_source(data, reading, progress) as source:
        return raster_dataset(map_correlation(source, lat[0], lon[0], progress))
