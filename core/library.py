"""The library's functions: a path or an xarray object in, an xarray Dataset out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .data.extent import Extent
from .data.raster import Raster
from .data.reading import Reading, open_source
from .data.source import Source
from .errors import ChdError
from .halving.map import map_chd, map_correlation
from .halving.points import Settings, estimate_origins
from .halving.random_origins import Mask, draw_origins
from .halving.results import OriginResult, summarise
from .progress import Progress
from .workers import workers_for

if TYPE_CHECKING:
    import xarray as xr


def chd_points(data: Any, origins: ArrayLike, *, progress: Progress | None = None, **options: Any) -> xr.Dataset:
    """The CHD, its σ and the circle checks at ``origins``, given as (latitude, longitude) pairs.

    ``data`` is a path, or an xarray DataArray or Dataset. ``options`` are the Processing parameters in
    lower case: ``method``, ``stop``, ``runs``, ``level``, ``seed``, and those that say what to read, such as
    ``variable`` and ``convert``. The result runs along ``origin_id``, with NaN for what is unknown.
    """
    progress = progress or Progress()
    settings, reading = _split_options(options, Settings)
    try:
        places = np.atleast_2d(np.asarray(origins, dtype=float))
    except (TypeError, ValueError):
        places = np.empty(0)
    if places.shape[1:] != (2,) or not places.size:
        raise ChdError("The origins are empty or misshapen; give (latitude, longitude) pairs.")
    with open_source(data, reading, progress) as source:
        results = estimate_origins(source, places[:, 0], places[:, 1], settings, progress)
        return _points_dataset(results, source, settings)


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
    progress = progress or Progress()
    settings, reading = _split_options(options, Settings)
    with open_source(data, reading, progress) as source:
        lat, lon = draw_origins(source, count, extent, mask, settings.seed, progress.part(0.0, 0.05))
        results = estimate_origins(source, lat, lon, settings, progress.part(0.05, 1.0))
        return _points_dataset(results, source, settings)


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
    progress = progress or Progress()
    (reading,) = _split_options(options)
    with open_source(data, reading, progress) as source, workers_for(source, reading, client, progress) as workers:
        return _raster_dataset(map_chd(source, extent, level, workers, progress))


def correlation_map(
    data: Any, origin: tuple[float, float], *, progress: Progress | None = None, **options: Any
) -> xr.Dataset:
    """The correlation ``rho`` of every cell with the one at ``origin``, a (latitude, longitude) pair."""
    progress = progress or Progress()
    (reading,) = _split_options(options)
    with open_source(data, reading, progress) as source:
        return _raster_dataset(map_correlation(source, *origin, progress))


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


def _points_dataset(results: Sequence[OriginResult], source: Source, settings: Settings) -> xr.Dataset:
    import xarray as xr

    columns = {}
    for field in fields(OriginResult):
        values = [getattr(row, field.name) for row in results]
        columns[field.name] = ("origin_id", np.array(values, dtype=str if field.type == "str" else float))
    summary = {name: np.nan if value is None else value for name, value in asdict(summarise(results)).items()}
    return xr.Dataset(
        columns,
        {"origin_id": np.arange(1, len(results) + 1)},
        {**source.record, **settings.record, **summary},
    )
