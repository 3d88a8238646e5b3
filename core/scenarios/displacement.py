"""Series pushed lower or higher, to stress a plan (Wang and Kimbrough, sections 4.1 and 4.2).

A missing value stays missing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from .requirements import only_column

DISPLACEMENTS = ("normal", "exponential", "difference")
#: The offsets' mean and spread when none is given, as a share of the series' mean size, so that any units will do.
_DEFAULT_OFFSET_SHARE = 0.05


@dataclass(frozen=True)
class DisplacementSettings:
    """Each field is the parameter of chd:displace with the same name."""

    method: str = "normal"
    #: The mean of the offsets, which are subtracted, and the standard deviation of normal ones; in the series' units.
    offset: float | None = None
    spread: float | None = None
    #: The chance that a normal offset lowers its value. It takes the place of ``offset``.
    probability: float | None = None
    #: The bounds on an offset, as shares of its value.
    min_share: float = -1.0
    max_share: float = 1.0
    #: These three belong to the altered difference.
    alpha: float = 0.5
    only_lower: bool = False
    non_negative: bool = True
    #: Replicates of each series, for random offsets.
    count: int = 1
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, DISPLACEMENTS)
        require_whole("COUNT", self.count, 1)
        if self.min_share >= self.max_share:
            raise ChdError("The bounds on the offsets leave no room; set `MIN_SHARE` lower, or `MAX_SHARE` higher.")
        if self.probability is None:
            return
        if not 0 < self.probability < 1:
            raise ChdError(f"Set `PROBABILITY` to a number above 0 and below 1, not {self.probability:g}.")
        if self.method != "normal" or self.offset is not None:
            raise ChdError(
                "A probability sets the mean of normal offsets; set `METHOD=normal` and leave `OFFSET` unset, or "
                "leave `PROBABILITY` unset."
            )


def incremental_selection(series: Series, settings: DisplacementSettings, progress: Progress) -> Series:
    """Replicates in which a random offset z is subtracted from each value x (section 4.1.1):

        e  = z, held between min_share × x and max_share × x        (equation 3)
        x' = x - e

    For a negative x, the two bounds change places.
    """
    count = int(settings.count)
    require_within("The displaced series", series.values.size * count, "values to make")
    rng = np.random.default_rng(int(settings.seed))
    displaced = np.empty((*series.values.shape, count), dtype=series.values.dtype)
    for column, values in enumerate(series.values.T):
        progress.update(column / len(series.names))
        offsets = _draw_offsets(values, settings, rng)
        bounds = values[:, None] * [settings.min_share, settings.max_share]
        least = bounds.min(axis=1, keepdims=True)
        greatest = bounds.max(axis=1, keepdims=True)
        displaced[:, column] = values[:, None] - np.clip(offsets, least, greatest)
    return Series(series.times, replicate_names(series.names, count), displaced.reshape(len(displaced), -1))


def _draw_offsets(values: np.ndarray, settings: DisplacementSettings, rng: np.random.Generator) -> np.ndarray:
    """Exponential or normal offsets z [step, replicate], for one series' values [step].

    For a normal offset to be positive with a given probability p, its mean is spread × Phi^-1(p).
    """
    from scipy.special import ndtri

    known_count = (~np.isnan(values)).sum()
    default = _DEFAULT_OFFSET_SHARE * np.nansum(np.abs(values)) / max(known_count, 1)
    mean = default if settings.offset is None else settings.offset
    spread = default if settings.spread is None else settings.spread
    shape = (values.size, int(settings.count))
    if settings.method == "exponential":
        return mean * rng.standard_exponential(shape)
    if settings.probability is not None:
        mean = spread * ndtri(settings.probability)
    return rng.normal(mean, spread, shape)


def altered_difference(series: Series, reference: Series, settings: DisplacementSettings, progress: Progress) -> Series:
    """Each series Y, moved farther from the one reference series X (section 4.2.1):

        D = X - Y               or with ``only_lower``, max(X - Y, 0)
        R = Y - alpha D         or with ``non_negative``, max(Y - alpha D, 0)

    R is missing at the steps that the reference lacks.
    """
    difference = _reference_values(reference, series, progress)[:, None] - series.values
    if settings.only_lower:
        difference = np.maximum(difference, 0.0)
    altered = series.values - settings.alpha * difference
    if settings.non_negative:
        altered = np.maximum(altered, 0.0)
    return Series(series.times, series.names, altered)


def _reference_values(reference: Series, series: Series, progress: Progress) -> np.ndarray:
    """The reference [step] at the times of the series, with NaN where it has no value."""
    values = only_column(reference.at(series.times), "reference", "REFERENCE")
    lacking_steps = np.flatnonzero(np.isnan(values))
    if lacking_steps.size == values.size:
        raise ChdError("The reference has no time in common with the series; give both for the same steps.")
    if lacking_steps.size:
        progress.warn(
            f"The reference lacks {lacking_steps.size:,} of the steps, the first at "
            f"{series.times.text(lacking_steps[0])}; the result is missing there."
        )
    return values
