"""The library's pooled correlogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..correlation.correlogram import CorrelogramSettings, pooled_correlogram
from ..correlation.curves import MODELS
from ..errors import ChdError, require_choice, require_whole
from ..preparation.opening import open_source
from ..progress import Progress
from ..reading.options import Reading
from ..space.extent import Extent
from .call_arguments import options_from, python_progress, require_extent
from .datasets import correlogram_dataset
from .option_help import with_parameters_listed
from .option_types import (
    Aggregation,
    Conversion,
    CurveModel,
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
def correlogram(
    data: Data,
    *,
    model: CurveModel = "halving",
    extent: Extent | None = None,
    max_km: float | None = None,
    bin_km: float | None = None,
    level: float = 0.5,
    seed: int = 1,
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
    """One Correlation Halving Distance for a region, from a curve through all pairs of its stations or cells.

    Without ``extent``, it uses all of the data. Of more than 1,000 places, it takes a random 1,000.

    {parameters}

    Returns
    -------
    xarray.Dataset
        For the chosen ``model``: ``chd_km``, ``sigma_km``, ``rmse``, and ``extrapolated``, which is true if no
        pair is that near or that far apart. Along ``bin``: the distances, the number of ``pairs``, their mean
        correlation ``rho``, and the curve of each model.

    Raises
    ------
    ChdError
        If the data or an option cannot be used. The text names the cause and the remedy.
    Cancelled
        If ``progress`` asked for the work to stop.

    Examples
    --------
    >>> pooled = correlogram("wind.csv", sites="stations.csv")
    >>> chd_km = pooled.chd_km.item()
    >>> points = pooled.plot.scatter(x="mean_km", y="rho")
    """
    settings = options_from(locals(), CorrelogramSettings)
    reading = options_from(locals(), Reading)
    progress = python_progress(progress)
    require_choice("MODEL", model, MODELS)
    require_whole("SEED", seed, 0)
    require_extent(extent)
    _require_distance("MAX_KM", max_km)
    _require_distance("BIN_KM", bin_km)
    with open_source(data, reading, progress) as source:
        pooled = pooled_correlogram(source, settings, progress)
    for line in pooled.summary_lines():
        progress.info(line)
    if pooled.fits[model].is_extrapolated:
        progress.warn("The CHD lies outside the distances between the places, so it rests on the curve's shape alone.")
    given = {name: str(value) for name, value in vars(settings).items() if value is not None}
    return correlogram_dataset(pooled, model, {**source.record, "model": model, **given})


def _require_distance(option: str, distance_km: float | None) -> None:
    if distance_km is not None and not distance_km > 0:
        raise ChdError(f"`{option}` needs a distance above 0, not {distance_km}.")
