"""Turning the arguments of a library call into the core's objects, with errors that a Python user can act on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError
from ..progress import Progress, respelling
from ..reading.tables.sites import SiteTable
from ..space.extent import Extent
from ..wording import spelled_for_python

Options = TypeVar("Options")


def options_from(arguments: Mapping[str, Any], kind: type[Options]) -> Options:
    """A dataclass of options, with each field taken from the call's argument of the same name."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: arguments[name] for name in names})


def python_progress(progress: Progress | None) -> Progress:
    """The caller's callbacks, or the default ones, with options in messages spelled as keyword arguments."""
    if progress and not isinstance(progress, Progress):
        raise ChdError(f"`PROGRESS` needs a Progress, not {progress!r}; write Progress(info=print) to see the log.")
    return respelling(progress or Progress(), spelled_for_python)


def require_extent(extent: object) -> None:
    """Refuse four bare numbers, since tools disagree on their order."""
    if extent is not None and not isinstance(extent, Extent):
        raise ChdError(f"`EXTENT` needs an Extent, not {extent!r}; write Extent(south=50, north=58, west=2, east=12).")


def lat_and_lon(places: ArrayLike, option: str) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and the longitudes of one pair, of several, or of a DataFrame's rows."""
    try:
        pairs = np.atleast_2d(np.asarray(_in_order(places), dtype=float))
    except (TypeError, ValueError):
        pairs = np.empty(0)
    if pairs.shape[1:] != (2,) or not pairs.size:
        raise ChdError(f"`{option}` is empty or has the wrong shape; give (latitude, longitude) pairs.")
    return pairs[:, 0], pairs[:, 1]


def _in_order(places: Any) -> ArrayLike:
    """A DataFrame's columns go by their names where those tell, so that (lon, lat) is not read as (lat, lon)."""
    if not hasattr(places, "columns"):
        return places
    try:
        table = SiteTable.from_columns({str(name): column.tolist() for name, column in places.items()})
    except ChdError:
        return places
    return np.column_stack([table.lat, table.lon])
