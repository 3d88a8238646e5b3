"""Series pushed lower or higher (Wang and Kimbrough, sections 4.1 and 4.2). A missing value stays missing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from .requirements import require_one

DISPLACEMENTS = ("normal", "exponential", "difference")
_DEFAULT_SHARE = 0.05


@dataclass(frozen=True)
class Displacing:
    """Each field is the Processing parameter of the same name. An offset is subtracted."""

    method: str = "normal"
    offset: float | None = None
    spread: float | None = None
    probability: float | None = None
    min_share: float = -1.0
    max_share: float = 1.0
    alpha: float = 0.5
    only_lower: bool = False
    non_negative: bool = True
    count: int = 1
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, DISPLACEMENTS)
        require_whole("COUNT", self.count, 1)
        if self.min_share >= self.max_share:
            raise ChdError("`MIN_SHARE` is not below `MAX_SHARE`; swap them.")
        if self.probability is not None and not (
            0 < self.probability < 1 and self.method == "normal" and self.offset is None
        ):
            raise ChdError(
                "`PROBABILITY` sets the normal method's offset; give it between 0 and 1, with `OFFSET` empty."
            )


def incremental_selection(series: Series, settings: Displacing, progress: Progress) -> Series:
    from scipy.special import ndtri

    count, rng = int(settings.count), np.random.default_rng(int(settings.seed))
    require_within("The displaced series", series.values.size * count, "values to make")
    displaced = np.empty((*series.values.shape, count), dtype=series.values.dtype)
    for column, values in enumerate(series.values.T):
        progress.update(column / len(series.names))
        usual = _DEFAULT_SHARE * np.nansum(np.abs(values)) / max((~np.isnan(values)).sum(), 1)
        mean, spread = (usual if given is None else given for given in (settings.offset, settings.spread))
        if settings.method == "exponential":
            offsets = mean * rng.standard_exponential((values.size, count))
        else:
            offsets = rng.normal(
                spread * ndtri(settings.probability) if settings.probability else mean, spread, (values.size, count)
            )
        bounds = np.sort(values[:, None] * [settings.min_share, settings.max_share])  # equation 3
        displaced[:, column] = values[:, None] - np.clip(offsets, bounds[:, :1], bounds[:, 1:])
    return Series(series.times, replicate_names(series.names, count), displaced.reshape(len(displaced), -1))


def altered_difference(series: Series, reference: Series, settings: Displacing, progress: Progress) -> Series:
    """R = Y - α(X - Y): each series Y moves farther from the reference X."""
    higher = require_one(reference.at(series.times), "`REFERENCE`")
    if (lacking := np.flatnonzero(np.isnan(higher))).size == higher.size:
        raise ChdError("`REFERENCE` has no time in common with the series; give both for the same steps.")
    if lacking.size:
        progress.warn(
            f"`REFERENCE` lacks {lacking.size:,} steps, from {series.times.text(lacking[0])}; they stay empty."
        )
    difference = higher[:, None] - series.values
    altered = series.values - settings.alpha * (np.maximum(difference, 0.0) if settings.only_lower else difference)
    return Series(series.times, series.names, np.maximum(altered, 0.0) if settings.non_negative else altered)
