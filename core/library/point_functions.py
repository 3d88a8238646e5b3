"""The library's CHD at chosen and at random origins."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..halving.estimators import Settings
from ..halving.points import Extras, all_stations, estimate_origins, locate_origins, settings_for
from ..halving.random_origins import draw_origins
from ..halving.results import STATUSES, OriginResult
from ..preparation.opening import open_source
from ..progress import Progress
from ..reading.options import Reading
from ..series.source import Source
from ..space.area import Mask
from ..space.extent import Extent
from ..wording import counted
from .call_arguments import lat_and_lon, options_from, python_progress, require_extent
from .datasets import points_dataset
from .option_help import with_parameters_listed
from .option_types import (
    Aggregation,
    Conversion,
    Data,
    DateOrder,
    DecimalMark,
    FilePath,
    Method,
    Moment,
    Months,
    Names,
    Reader,
    Sites,
    StoppingRule,
)

if TYPE_CHECKING:
    import xarray as xr

#: The share of the progress that drawing random origins takes: as a rule, it reads one slab.
_DRAWING_SHARE = 0.05


@with_parameters_listed
def chd_points(
    data: Data,
    origins: ArrayLike | None = None,
    *,
    method: Method = "uncertainty",
    stop: StoppingRule = "triple17",
    runs: int = 1,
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
    """The Correlation Halving Distance at chosen origins, with its σ and the circle checks.

    {parameters}

    Returns
    -------
    xarray.Dataset
        One row for each origin, along ``origin_id``: ``chd_km``, ``sigma_km``, ``status``, the circle checks
        (1 passed, 0 failed) and more. NaN is unknown. The attributes hold the summary and what was run.

        ``status`` is "ok", or says why the number is missing or doubtful: "not_converged", "unresolved" (under two
        cells wide), "beyond" (the level is not reached within the data, so that a station's CHD is extrapolated),
        "no_data" or "outside".

    Raises
    ------
    ChdError
        If the data or an option cannot be used. The text names the cause and the remedy.
    Cancelled
        If ``progress`` asked for the work to stop.

    Examples
    --------
    >>> points = chd_points("era5.nc", [(52, 5), (56, 8)], variable="u100,v100", method="exact")
    >>> table = points.to_dataframe()
    """
    settings = options_from(locals(), Settings)
    reading = options_from(locals(), Reading)
    progress = python_progress(progress)
    with open_source(data, reading, progress) as source:
        if origins is None:
            cells = all_stations(source)
        else:
            lat, lon = lat_and_lon(origins, "ORIGINS")
            cells = locate_origins(source, lat, lon, progress)
        return _estimate(source, cells, settings, progress)


@with_parameters_listed
def chd_random(
    data: Data,
    count: int = 100,
    *,
    extent: Extent | None = None,
    mask: Mask | None = None,
    method: Method = "uncertainty",
    stop: StoppingRule = "triple17",
    runs: int = 1,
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
    """The Correlation Halving Distance at distinct random cells that have data.

    The cells lie in ``extent`` and in ``mask``. With neither, they lie in Europe: 36.25 to 69.25 N and
    6.75 W to 32.5 E.

    {parameters}

    Returns
    -------
    xarray.Dataset
        One row for each origin, as from ``chd_points``.

    Raises
    ------
    ChdError
        If the data or an option cannot be used. The text names the cause and the remedy.
    Cancelled
        If ``progress`` asked for the work to stop.

    Examples
    --------
    >>> survey = chd_random("era5.nc", 20, extent=Extent(south=50, north=58, west=2, east=12), variable="u100,v100")
    >>> mean_km = survey.attrs["mean_chd_km"]
    """
    settings = options_from(locals(), Settings)
    reading = options_from(locals(), Reading)
    progress = python_progress(progress)
    require_extent(extent)
    with open_source(data, reading, progress) as source:
        cells = draw_origins(source, count, extent, mask, settings.seed, progress.part(0.0, _DRAWING_SHARE))
        return _estimate(source, cells, settings, progress.part(_DRAWING_SHARE, 1.0))


def _estimate(source: Source, cells: np.ndarray, settings: Settings, progress: Progress) -> xr.Dataset:
    """The rows for the origins in these cells."""
    settings = settings_for(source, settings, progress)
    results = estimate_origins(source, cells, settings, Extras(), progress)
    _warn_of_doubtful_numbers(results, progress)
    return points_dataset(results, {**source.record, **settings.record})


def _warn_of_doubtful_numbers(results: Sequence[OriginResult], progress: Progress) -> None:
    """A map marks these with a question mark, but in an array they look like any other number."""
    counts = Counter(row.status for row in results if row.status != "ok" and row.chd_km is not None)
    for status, count in counts.items():
        progress.warn(f"Do not rely on chd_km at {counted(count, 'origin')} with status {status}: {STATUSES[status]}.")
