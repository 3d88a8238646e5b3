"""The library's functions: a path or an xarray object in, an xarray Dataset out."""

from __future__ import annotations

from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..halving.estimators import Settings
from ..halving.points import Extras, all_stations, estimate_origins, locate_origins, settings_for
from ..halving.random_origins import draw_origins
from ..halving.results import OriginResult
from ..halving.summary import summarise
from ..mapping.chd_map import map_chd
from ..mapping.correlation_map import map_correlation
from ..mapping.workers import workers_for
from ..preparation.opening import open_source
from ..progress import Progress, respelling
from ..reading.options import Reading
from ..series.extraction import extract
from ..series.raster import Raster
from ..series.source import Source
from ..space.area import Mask
from ..space.extent import Extent
from ..wording import spelled_for_python

if TYPE_CHECKING:
    import xarray as xr


def chd_points(
    data: Any, origins: ArrayLike | None = None, *, progress: Progress | None = None, **options: Any
) -> xr.Dataset:
    """The CHD, its σ and the circle checks at ``origins``, given as (latitude, longitude) pairs.

    For a table, the default is every station.

    ``data`` is a path, or an xarray DataArray or Dataset. ``options`` are the Processing parameters in
    lower case: ``method``, ``stop``, ``runs``, ``level``, ``seed``, and those that say what to read, such as
    ``variable`` and ``convert``. The result runs along ``origin_id``, with NaN for what is unknown.
    """
    progress = respelling(progress or Progress(), spelled_for_python)
    settings, reading = _split_options(options, Settings)
    with open_source(data, reading, progress) as source:
        cells = all_stations(source) if origins is None else locate_origins(source, *_lat_lon(origins), progress)
        return _points_dataset(source, cells, settings, progress)


def chd_random(
    data: Any,
    count: int = 100,
    *,
    extent: Extent | None = None,
    mask: Mask | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> xr.Dataset:
    """As ``chd_points``, at ``count`` distinct random cells with data.

    They lie in ``extent`` and where ``mask(lat, lon)`` is true; with neither, in the Europe box.
    """
    progress = respelling(progress or Progress(), spelled_for_python)
    settings, reading = _split_options(options, Settings)
    with open_source(data, reading, progress) as source:
        cells = draw_origins(source, count, extent, mask, settings.seed, progress.part(0.0, 0.05))
        return _points_dataset(source, cells, settings, progress.part(0.05, 1.0))


def chd_map(
    data: Any,
    *,
    extent: Extent | None = None,
    level: float = 0.5,
    client: Any = None,
    progress: Progress | None = None,
    **options: Any,
) -> xr.Dataset:
    """The exact CHD of every cell in ``extent``, as ``chd_km``, ``coverage`` and ``mean``.

    The default extent is the Europe box, or all the data if the box misses it. With a ``distributed.Client``,
    the tiles run on its workers, which open ``data`` themselves.
    """
    progress = respelling(progress or Progress(), spelled_for_python)
    (reading,) = _split_options(options)
    with open_source(data, reading, progress) as source, workers_for(source, reading, client, progress) as workers:
        return _raster_dataset(map_chd(source, extent, level, workers, progress))


def correlation_map(
    data: Any, origin: tuple[float, float], *, progress: Progress | None = None, **options: Any
) -> xr.Dataset:
    """The correlation ``rho`` of every cell with the one at ``origin``, a (latitude, longitude) pair."""
    progress = respelling(progress or Progress(), spelled_for_python)
    (reading,) = _split_options(options)
    with open_source(data, reading, progress) as source:
        return _raster_dataset(map_correlation(source, *origin, progress))


def read_series(
    data: Any, places: ArrayLike | None = None, *, progress: Progress | None = None, **options: Any
) -> xr.DataArray:
    """The prepared series at (latitude, longitude) pairs, or all of a table's, along ``time`` and ``series``."""
    import xarray as xr

    progress = respelling(progress or Progress(), spelled_for_python)
    (reading,) = _split_options(options)
    with open_source(data, reading, progress) as source:
        series = extract(source, None if places is None else _lat_lon(places), None, progress)
    is_real = series.times.is_known and series.times.calendar == "standard" and np.abs(series.times.seconds).max() < 9e9
    time = series.times.seconds.astype("M8[s]").astype("M8[ns]") if is_real else series.times.texts()
    coords = {"time": time, "series": series.names, "lat": ("series", series.lat), "lon": ("series", series.lon)}
    return xr.DataArray(series.values, coords, ("time", "series"), attrs={**source.record, "units": series.units})


def _raster_dataset(raster: Raster) -> xr.Dataset:
    import xarray as xr

    bands = {name: (band.dims, raster.image(name), dict(band.attrs)) for name, band in raster.cf_bands().items()}
    coords = {name: (axis.dims, axis.values, dict(axis.attrs)) for name, axis in raster.cf_coordinates().items()}
    return xr.Dataset(bands, coords, raster.cf_attributes())


def _split_options(options: dict[str, Any], *kinds: type) -> list[Any]:
    """One object of each kind, and then the ``Reading``, each from the options that name its fields."""
    names = {kind: [field.name for field in fields(kind)] for kind in (*kinds, Reading)}
    known = [name for own in names.values() for name in own]
    for name in options:
        if name not in known:
            raise TypeError(f"There is no option '{name}'; choose from {', '.join(known)}.")
    return [kind(**{name: options[name] for name in own if name in options}) for kind, own in names.items()]


def _lat_lon(places: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    try:
        pairs = np.atleast_2d(np.asarray(places, dtype=float))
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.shape[1:] != (2,) or not pairs.size:
        raise ChdError("The places are empty or misshapen; give (latitude, longitude) pairs.")
    return pairs[:, 0], pairs[:, 1]


def _points_dataset(source: Source, cells: np.ndarray, settings: Settings, progress: Progress) -> xr.Dataset:
    import xarray as xr

    settings = settings_for(source, settings, progress)
    results = estimate_origins(source, cells, settings, Extras(), progress)
    columns = {}
    for field in fields(OriginResult):
        values = [getattr(row, field.name) for row in results]
        if str(field.type).startswith(("float", "bool")):
            columns[field.name] = ("origin_id", np.array(values, dtype=float))
        elif any(values):
            columns[field.name] = ("origin_id", np.array([value or "" for value in values]))
    summary = {name: np.nan if value is None else value for name, value in asdict(summarise(results)).items()}
    return xr.Dataset(
        columns,
        {"origin_id": np.arange(1, len(results) + 1)},
        {**source.record, **settings.record, **summary},
    )
