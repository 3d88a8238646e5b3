"""The symmetric block and the nearest-neighbour lagged bootstrap (Wang and Kimbrough, section 3)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from ..series.times import DAY, HOUR, Times
from ..wording import listing
from .requirements import require_unbroken

BOOTSTRAPS = ("sbb", "nnlb")


@dataclass(frozen=True)
class Resampling:
    """Each field is the Processing parameter of the same name."""

    method: str = "sbb"
    window: int = 5
    pool: int = 20
    count: int = 100
    include_self: bool = True
    joint: bool = False
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, BOOTSTRAPS)
        for name in ("window", "pool", "count"):
            require_whole(name.upper(), getattr(self, name), 1)
        if self.method == "sbb" and self.window % 2 == 0:
            raise ChdError(f"`WINDOW` is {self.window}, but a symmetric window has a middle; give an odd number.")


def pools(values: np.ndarray, settings: Resampling, progress: Progress) -> np.ndarray:
    """[step, rank]: the steps whose windows are nearest. Windows wrap around, and columns weigh the same."""
    from scipy.spatial import cKDTree

    steps, size, window = len(values), int(settings.pool), int(settings.window)
    if steps <= max(size, window):
        raise ChdError(f"The record has {steps} steps; give more, or lower `POOL` and `WINDOW` below that.")
    require_within("The pools and windows", steps * max(size, window * values.shape[1]), "table cells")
    offsets = np.arange(window) - (window // 2 if settings.method == "sbb" else window)
    spread = values.std(axis=0, dtype=float)
    windows = (values / np.where(spread > 0, spread, 1.0))[(np.arange(steps)[:, None] + offsets) % steps].reshape(
        steps, -1
    )
    tree, found = cKDTree(windows), np.empty((steps, size + 1), dtype=np.int32)
    # In the tree's own order, successive searches meet the same part of memory.
    for some in np.array_split(tree.indices, 1 + steps * windows.shape[1] // 20_000):
        progress.check()
        found[some] = tree.query(windows[some], size + 1)[1]
    # Among equal windows the tree may list another first, or leave the step itself out.
    itself = np.arange(steps, dtype=np.int32)[:, None]
    others = np.take_along_axis(found, np.argsort(found == itself, axis=1, kind="stable"), axis=1)[:, :size]
    return np.hstack([itself, others[:, :-1]]) if settings.include_self else others


def resample(values: np.ndarray, settings: Resampling, progress: Progress) -> np.ndarray:
    """From [step, series] to [step, series, replicate]."""
    steps, columns = values.shape
    require_within("The replicates", values.size * int(settings.count), "values to make")
    rng, size, count = np.random.default_rng(int(settings.seed)), int(settings.pool), int(settings.count)
    kernel = np.cumsum(1 / np.arange(1, size + 1))  # Lall and Sharma's, for nnlb
    replicates = np.empty((steps, columns, count), dtype=values.dtype)
    groups = [np.arange(columns)] if settings.joint else list(np.arange(columns)[:, None])
    for done, group in enumerate(groups):
        nearest = pools(values[:, group], settings, progress)
        length = 1 + 200_000 // count
        for start in range(0, steps, length):
            own = nearest[start : start + length]
            shape = (len(own), count)
            ranks = (
                rng.integers(size, size=shape, dtype=np.int32)
                if settings.method == "sbb"
                else np.searchsorted(kernel, rng.random(shape) * kernel[-1])
            )
            picks = ranks + size * np.arange(len(own))[:, None]
            for column in group:
                replicates[start : start + length, column] = values[own, column].take(picks)
            progress.update((done + (start + len(own)) / steps) / len(groups))
    return replicates


def bootstrap(series: Series, settings: Resampling, progress: Progress) -> tuple[Series, np.ndarray]:
    """The replicates as a table, and as [step, series, replicate]."""
    require_unbroken(series, "A bootstrap")
    replicates = resample(series.values, settings, progress)
    drift = np.abs(replicates.mean(axis=(0, 2), dtype=float) - series.values.mean(axis=0)) > 0.02 * np.abs(
        series.values
    ).mean(axis=0)
    if drift.any():
        names = listing(name for name, drifts in zip(series.names, drift) if drifts)
        progress.warn(
            f"The replicates' mean is over 2% off for {names}; lower `POOL`, or resample fewer series jointly."
        )
    return Series(
        series.times, replicate_names(series.names, int(settings.count)), replicates.reshape(len(replicates), -1)
    ), replicates


def describe(values: np.ndarray, times: Times) -> dict[str, np.ndarray]:
    """The statistics of the paper's tables, for each column of [step, replicate]."""
    lag = min(max(1, DAY // times.step_seconds), len(values) - 2)
    quartiles = np.percentile(values, [0, 25, 50, 75, 100], axis=0)
    mean, spread = values.mean(axis=0, dtype=float), values.std(axis=0, ddof=1, dtype=float)
    before, after = (part - part.mean(axis=0) for part in (values[:-lag], values[lag:]))
    with np.errstate(invalid="ignore", divide="ignore"):
        memory = (before * after).sum(axis=0) / np.sqrt((before**2).sum(axis=0) * (after**2).sum(axis=0))
        rest = {"Mean": mean, "Standard deviation": spread, "Coefficient of variation": spread / mean}
    names = ("Minimum", "First quartile", "Median", "Third quartile", "Maximum")
    return {**dict(zip(names, quartiles)), **rest, f"Autocorrelation at {lag} steps": memory}


@dataclass(frozen=True)
class Departures:
    """By replicate: the periods a year whose total is past the threshold, and what they lack or add in all."""

    under_per_year: np.ndarray
    over_per_year: np.ndarray
    underage: np.ndarray
    overage: np.ndarray
    mean_ratio: np.ndarray


def departures(
    original: np.ndarray, replicates: np.ndarray, times: Times, period_hours: float, percent: float
) -> Departures:
    """Equations 1 and 2. The last period wraps around to the start, and the threshold is a share of each total."""
    length = max(1, round(period_hours * HOUR / times.step_seconds))
    if length > len(original):
        raise ChdError(f"`PERIOD_HOURS` is {period_hours:g}, which is longer than the record; lower it.")
    starts = np.arange(0, len(original), length)
    usual, totals = (np.add.reduceat(values, starts, axis=0, dtype=float) for values in (original[:, None], replicates))
    for sums, values in ((usual, original[:, None]), (totals, replicates)):
        sums[-1] += values[: -len(original) % length].sum(axis=0)
    change, margin = totals - usual, np.abs(usual) * percent / 100
    is_under, is_over = change < -margin, change > margin
    per_year = 365 * DAY / (starts.size * length * times.step_seconds)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = replicates.mean(axis=0, dtype=float) / original.mean(dtype=float)
    return Departures(
        is_under.sum(axis=0) * per_year,
        is_over.sum(axis=0) * per_year,
        (-change * is_under).sum(axis=0),
        (change * is_over).sum(axis=0),
        ratio,
    )
