"""The library's reader: the prepared series at some places."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..errors import Cancelled, ChdError
from ..preparation.opening import open_source
from ..progress import Progress
from ..reading.options import Reading
from ..series.extraction import extract
from .call_arguments import lat_and_lon, options_from, python_progress
from .datasets import series_array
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
def read_series(
    data: Data,
    places: ArrayLike | None = None,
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
) -> xr.DataArray:
    """The series that the other functions would correlate: read, filtered and converted.

    {parameters}

    Returns
    -------
    xarray.DataArray
        Along ``time`` and ``series``, with each series' ``lat`` and ``lon``. Times are UTC; those in a
        climate model's calendar are text.

    Raises
    ------
    ChdError
        If the data or an option cannot be used. The text names the cause and the remedy.
    Cancelled
        If ``progress`` asked for the work to stop.

    Examples
    --------
    >>> daily = read_series("era5.nc", [(52, 5)], variable="u100,v100", aggregate="daily_mean")
    >>> table = daily.to_pandas()
    """
    reading = options_from(locals(), Reading)
    progress = python_progress(progress)
    wanted = None if places is None else lat_and_lon(places, "PLACES")
    with open_source(data, reading, progress) as source:
        try:
            series = extract(source, wanted, None, progress)
        except Cancelled:
            raise
        except ChdError as error:
            raise error.renamed(ORIGINS="PLACES") from None
        return series_array(series, source)
