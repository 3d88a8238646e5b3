"""Close variants of a record, by two bootstraps (Wang and Kimbrough, sections 3.2 and 3.3).

Each step has a window of values, and a pool: the steps whose windows are most like its own. A replicate replaces each
value by the value at a step drawn from that pool. The two methods differ in the window and in the draw:

- "sbb", the symmetric block bootstrap, centres the window on the step, and draws evenly from the pool.
- "nnlb", the nearest-neighbour lagged bootstrap, takes the steps before it, and favours the pool's nearest members.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError, require_choice, require_whole
from ..progress import Progress
from ..series.limits import require_within
from ..series.named_series import Series, replicate_names
from ..wording import listing
from .requirements import require_unbroken

BOOTSTRAPS = ("sbb", "nnlb")
#: Windows are looked up in batches of about this many values, so that a cancel is noticed soon.
_VALUES_IN_SEARCH_BATCH = 20_000
#: About this many draws are made at once, so that their arrays stay in the processor's cache.
_DRAWS_IN_BATCH = 200_000
#: Pools of good matches shift the mean by about 1% at most, so a shift of twice that is pointed out.
_MOST_DRIFT_SHARE = 0.02


@dataclass(frozen=True)
class BootstrapSettings:
    """Each field is the parameter of chd:bootstrap with the same name."""

    method: str = "sbb"
    #: The steps in a window.
    window: int = 5
    #: The steps in a pool.
    pool: int = 20
    #: Replicates of each series.
    count: int = 100
    #: Whether a step is in its own pool.
    include_self: bool = True
    #: Whether all series share their pools and draws, which keeps their correlation. This is our addition.
    joint: bool = False
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, BOOTSTRAPS)
        require_whole("WINDOW", self.window, 1)
        require_whole("POOL", self.pool, 1)
        require_whole("COUNT", self.count, 1)
        if self.method == "sbb" and self.window % 2 == 0:
            raise ChdError(f"A symmetric window needs a middle step; set `WINDOW` to an odd number, not {self.window}.")


@dataclass(frozen=True)
class Replicates:
    """A record and its variants."""

    original: Series
    #: [step, series, replicate]
    values: np.ndarray

    def as_series(self) -> Series:
        """A column for each replicate of each series."""
        steps, _, count = self.values.shape
        names = replicate_names(self.original.names, count)
        return Series(self.original.times, names, self.values.reshape(steps, -1))


def bootstrap(series: Series, settings: BootstrapSettings, progress: Progress) -> Replicates:
    """Replicates of a record, which must have even steps and no missing value."""
    require_unbroken(series, "A bootstrap")
    replicates = Replicates(original=series, values=resample(series.values, settings, progress))
    _warn_of_drift(replicates, progress)
    return replicates


def _warn_of_drift(replicates: Replicates, progress: Progress) -> None:
    """Name the series whose replicates have another mean, as happens when the pools hold poor matches."""
    original = replicates.original
    drift = replicates.values.mean(axis=(0, 2), dtype=float) - original.values.mean(axis=0)
    typical_size = np.abs(original.values).mean(axis=0)
    drifting = np.flatnonzero(np.abs(drift) > _MOST_DRIFT_SHARE * typical_size)
    if drifting.size:
        names = listing(original.names[column] for column in drifting)
        progress.warn(
            f"The replicates' mean is over {_MOST_DRIFT_SHARE:.0%} off for {names}; set `POOL` to a lower number, or "
            "resample fewer series jointly."
        )


def resample(values: np.ndarray, settings: BootstrapSettings, progress: Progress) -> np.ndarray:
    """Replicates [step, series, replicate] of values [step, series]:

    replicate[t] = values[pool[t, rank]], with the rank drawn afresh for each step and each replicate
    """
    steps, series_count = values.shape
    count = int(settings.count)
    require_within("The replicates", values.size * count, "values to make")
    rng = np.random.default_rng(int(settings.seed))
    replicates = np.empty((steps, series_count, count), dtype=values.dtype)
    groups = _columns_drawn_together(series_count, settings)
    batch_steps = 1 + _DRAWS_IN_BATCH // count
    for groups_done, columns in enumerate(groups):
        group_pools = pools(values[:, columns], settings, progress)
        for start in range(0, steps, batch_steps):
            stop = min(start + batch_steps, steps)
            ranks = _draw_ranks((stop - start, count), settings, rng)
            # Positions in the flattened pools, since ``take`` is much faster than indexing by step and rank.
            positions = ranks + int(settings.pool) * np.arange(stop - start)[:, None]
            for column in columns:
                pool_values = values[group_pools[start:stop], column]
                replicates[start:stop, column] = pool_values.take(positions)
            progress.update((groups_done + stop / steps) / len(groups))
    return replicates


def _columns_drawn_together(series_count: int, settings: BootstrapSettings) -> list[list[int]]:
    if settings.joint:
        return [list(range(series_count))]
    return [[column] for column in range(series_count)]


def _draw_ranks(shape: tuple[int, int], settings: BootstrapSettings, rng: np.random.Generator) -> np.ndarray:
    """Places in a pool of k steps, from 0 for the nearest. The chance of the j-th nearest is

    sbb:   1 / k
    nnlb:  (1 / j) / (1 + 1/2 + ... + 1/k)      (Lall and Sharma's kernel; Wang and Kimbrough, section 3.2.2)
    """
    pool_size = int(settings.pool)
    if settings.method == "sbb":
        return rng.integers(pool_size, size=shape, dtype=np.int32)
    cumulative_weights = np.cumsum(1 / np.arange(1, pool_size + 1))
    return np.searchsorted(cumulative_weights, rng.random(shape) * cumulative_weights[-1])


def pools(values: np.ndarray, settings: BootstrapSettings, progress: Progress) -> np.ndarray:
    """For values [step, series], the steps [step, rank] whose windows are nearest by Euclidean distance."""
    steps, series_count = values.shape
    pool_size = int(settings.pool)
    window_steps = int(settings.window)
    if steps <= max(pool_size, window_steps):
        raise ChdError(f"The record has {steps} steps; give a longer one, or set `POOL` and `WINDOW` below that.")
    require_within("The pools and windows", steps * max(pool_size, window_steps * series_count), "table cells")

    nearest = _nearest_windows(_windows(values, settings), pool_size + 1, progress)
    # Among equal windows, the search may list another step first or leave the step itself out. So the step is moved
    # to the end if it is there, and the last is dropped.
    own_steps = np.arange(steps, dtype=np.int32)[:, None]
    own_step_last = np.argsort(nearest == own_steps, axis=1, kind="stable")
    others = np.take_along_axis(nearest, own_step_last, axis=1)[:, :pool_size]
    if settings.include_self:
        return np.hstack([own_steps, others[:, :-1]])
    return others


def _windows(values: np.ndarray, settings: BootstrapSettings) -> np.ndarray:
    """The window of each step t, as [step, place in the window × series]:

        sbb:   x[t - n], ..., x[t + n]      for a window of 2n + 1 steps
        nnlb:  x[t - n], ..., x[t - 1]      for a window of n steps

    Windows wrap round the record's ends. Each series is divided by its standard deviation, so that all weigh the same.
    """
    steps = len(values)
    window_steps = int(settings.window)
    steps_before = window_steps // 2 if settings.method == "sbb" else window_steps
    offsets = np.arange(window_steps) - steps_before
    std_devs = values.std(axis=0, dtype=float)
    scaled = values / np.where(std_devs > 0, std_devs, 1.0)
    steps_in_window = (np.arange(steps)[:, None] + offsets) % steps
    return scaled[steps_in_window].reshape(steps, -1)


def _nearest_windows(windows: np.ndarray, count: int, progress: Progress) -> np.ndarray:
    """[step, rank]: the ``count`` windows nearest to each. A k-d tree saves comparing every pair."""
    from scipy.spatial import cKDTree

    tree = cKDTree(windows)
    nearest = np.empty((len(windows), count), dtype=np.int32)
    batch_count = 1 + windows.size // _VALUES_IN_SEARCH_BATCH
    # In the tree's own order, successive searches read the same part of memory.
    for batch in np.array_split(tree.indices, batch_count):
        progress.check()
        _, nearest[batch] = tree.query(windows[batch], count)
    return nearest
