"""Choosing sites whose equal-share output is steadiest, and testing the choice on a held-out period."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, field
from typing import IO

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.record_checks import check_record
from ..errors import ChdError, require_whole
from ..product import add_product
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.moments import Moments
from ..series.source import Source
from ..series.spool import Spooled
from ..series.times import HOUR, Times
from ..space.area import Mask, cells_within
from ..space.extent import Extent
from ..space.geodesy import distance_km
from ..space.places import Places
from ..wording import listing
from .held_out import split_steps
from .steadiest import Search

_LEAST_PRESENT = 0.9
_RANDOM_CHOICES = 100
LOW_SHARE = 0.1


@dataclass(frozen=True)
class Choosing:
    """Each field is the Processing parameter of the same name."""

    count: int = 5
    min_mean: float | None = None
    min_spacing_km: float | None = None
    hold_out: float = 0.25
    seed: int = 1

    def __post_init__(self) -> None:
        require_whole("COUNT", self.count, 1)


@dataclass(frozen=True)
class Steadiness:
    mean: float
    cv: float
    low_hours: float
    lull_hours: float


@dataclass(frozen=True)
class Portfolio:
    #: By chosen site, in order: its cell, mean and own CV, and the CV of all up to it with the existing sites.
    cells: np.ndarray
    means: np.ndarray
    own_cv: np.ndarray
    cv: np.ndarray
    #: Of the existing sites alone; NaN without any.
    first_cv: float
    #: On the held-out period, of choices made without it: the steadiest, the best-mean, and random ones.
    trials: dict[str, list[Steadiness]] = field(default_factory=dict)
    held_output: dict[str, np.ndarray] = field(default_factory=dict)
    low_output: float = np.nan

    @property
    def cv_change(self) -> np.ndarray:
        return np.diff(self.cv, prepend=self.first_cv)


def candidate_cells(
    places: Places, lat: ArrayLike, lon: ArrayLike, extent: Extent | None, mask: Mask | None, progress: Progress
) -> np.ndarray:
    """Each point's cell, or -1 if it is outside the data, the extent or the mask."""
    cells, inside = places.locate(lat, lon)
    if extent or mask:
        inside &= np.isin(cells, cells_within(places, extent, mask))
    if not inside.any():
        raise ChdError(f"No candidate lies within the data ({places.extent}) and the area; move them.")
    if not inside.all():
        progress.warn(f"{(~inside).sum():,} candidates lie outside the data or the area, and are left out.")
    return np.where(inside, cells, -1)


def existing_cells(places: Places, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    cells, inside = places.locate(lat, lon)
    if not inside.all():
        raise ChdError(f"{(~inside).sum():,} existing sites lie outside the data ({places.extent}); remove them.")
    return cells


def steadiness(output: np.ndarray, times: Times, low: float) -> Steadiness:
    """A gap in the record ends a lull."""
    known, is_low, hours = output[~np.isnan(output)], output < low, times.step_seconds / HOUR
    stretch = np.cumsum(~is_low) + np.cumsum(np.bincount(times.breaks(), minlength=output.size))
    lull = np.bincount(stretch[is_low]).max(initial=0)
    mean = float(known.mean()) if known.size else np.nan
    return Steadiness(
        mean, float(known.std() / mean) if mean > 0 else np.nan, float(is_low.sum() * hours), float(lull * hours)
    )


class _Held:
    """The candidates' series, read once and kept in memory or, failing that, on disk."""

    def __init__(
        self, source: Source, cells: np.ndarray, early_steps: int, spool: IO[bytes], progress: Progress
    ) -> None:
        self._runs: list[tuple[int, np.ndarray | Spooled, int]] = []
        self._progress, self.whole, self.early, done = progress, Moments(cells.size), Moments(cells.size), 0
        fits = 4 * cells.size * source.steps <= source.memory.sums_bytes
        for run in stream_cells(source, cells, progress):
            run = run.astype(np.float32, copy=False)
            self.whole.add(run)
            self.early.add(run[: max(early_steps - done, 0)])
            self._runs.append((done, run if fits else Spooled(spool, run), len(run)))
            done += len(run)
        self.steps = done

    def covariances(self, sites: list[int], steps: int, moments: Moments) -> np.ndarray:
        """Over the first ``steps``, with a missing value counted as its site's mean."""
        means = np.nan_to_num(moments.mean).astype(np.float32)
        has_gaps = bool(((moments.count > 0) & (moments.count < steps)).any())
        total, offsets = np.zeros((len(sites), means.size), dtype=np.float32), np.zeros(len(sites))
        for start, run, length in self._runs:
            self._progress.check()
            if start < steps:
                values = run[0 : min(length, steps - start)]
                values = np.where(np.isnan(values), means, values) if has_gaps else values
                anomalies = values[:, sites] - means[sites]
                add_product(total, anomalies.T, values)  # centring one side is enough
                offsets += anomalies.sum(axis=0, dtype=float)
        return (total - offsets.astype(np.float32)[:, None] * means) / np.float32(moments.count.max(initial=1))

    def outputs(self, choices: list[list[int]]) -> np.ndarray:
        """[step, choice]: the mean of each choice's sites; NaN where one lacks data."""
        parts = (run[0:length] for _, run, length in self._runs)
        return np.concatenate(
            [np.column_stack([values[:, sites].mean(axis=1, dtype=float) for sites in choices]) for values in parts]
        )


def choose_portfolio(
    source: Source,
    candidates: np.ndarray,
    existing: np.ndarray,
    settings: Choosing,
    with_trials: bool,
    progress: Progress,
) -> Portfolio:
    """The sites are chosen on the whole record. For the trials they are chosen again without its end."""
    check_record(source, progress, correlates=False)
    if source.is_deseasonalised:
        raise ChdError("Anomalies have no mean output to compare the variation with; switch `DESEASONALISE` off.")
    cells, count = np.union1d(candidates, existing).astype(int), int(settings.count)
    fixed, (lat, lon) = np.searchsorted(cells, existing).tolist(), source.places.centres(cells)
    if settings.min_spacing_km and np.isnan(lat).any():
        raise ChdError("`MIN_SPACING_KM` needs the place of every series; set `SITES`, or clear it.")
    early_steps = split_steps(source.steps, settings.hold_out)[0].size if with_trials else 0

    def too_close(site: int) -> np.ndarray:
        near = np.flatnonzero(np.abs(lat - lat[site]) * 110 < (settings.min_spacing_km or 0))
        return (
            near[distance_km(lat[site], lon[site], lat[near], lon[near]) < settings.min_spacing_km]
            if near.size
            else near
        )

    with tempfile.TemporaryFile() as spool:
        held = _Held(source, cells, early_steps, spool, progress.part(0.0, 0.3))
        has_data = (held.whole.variance > 0) & (held.whole.count >= _LEAST_PRESENT * held.whole.count.max())
        if not has_data[fixed].all():
            raise ChdError("An existing site's series is constant, or lacks over a tenth of the steps; remove it.")
        if not has_data.all():
            left_out = listing(source.places.labels(cells[~has_data]))
            progress.warn(f"Left out as constant, or for lacking over a tenth of the steps: {left_out}.")

        def search_over(steps: int, moments: Moments, stage: Progress) -> tuple[Search, np.ndarray, list[int]]:
            allowed = (
                np.isin(cells, candidates)
                & has_data
                & (moments.mean > 0)
                & (moments.mean >= (settings.min_mean or 0.0))
            )
            variances = moments.variance * moments.count / moments.count.max(initial=1)
            search = Search(
                np.nan_to_num(moments.mean), variances, lambda s: held.covariances(s, steps, moments), too_close, stage
            )
            return search, allowed, search.best(fixed, count, allowed)

        _, allowed, chosen = search_over(source.steps, held.whole, progress.part(0.3, 0.65 if with_trials else 1.0))
        if not chosen:
            raise ChdError(
                f"`COUNT` is {count:,}, but only {allowed.sum():,} candidates have data and enough output"
                + (", and they do not leave room at that spacing" * bool(allowed.sum() >= count))
                + "; lower `COUNT` or ease the limits."
            )
        if (held.whole.count[allowed] < held.whole.count.max()).any():
            progress.warn(
                "In the search a missing value counts as its site's mean; the CV uses the steps that all have."
            )
        growing = [fixed + chosen[:size] for size in range(not fixed, count + 1)]
        cv = [np.nan] * (not fixed) + [steadiness(output, source.times, 0.0).cv for output in held.outputs(growing).T]
        if np.isnan(cv[-1]):
            raise ChdError(
                "The chosen sites have no steps in common; choose a period that all cover with `START` and `END`."
            )
        means, spreads = held.whole.mean[chosen], np.sqrt(held.whole.variance[chosen])
        found = (cells[chosen], means, spreads / means, np.array(cv[1:]), cv[0])
        if not with_trials:
            return Portfolio(*found)

        search, allowed, chosen = search_over(early_steps, held.early, progress.part(0.65, 1.0))
        if not chosen:
            progress.warn("Without the held-out period too few candidates qualify, so the report has no trials.")
            return Portfolio(*found)
        rng = np.random.default_rng(int(settings.seed))
        orders = [
            np.argsort(-np.nan_to_num(held.early.mean)),
            *(rng.permutation(cells.size) for _ in range(_RANDOM_CHOICES)),
        ]
        choices = [chosen, *(_first_free(search, fixed, order, count, allowed) for order in orders)]
        names = [
            name for name, sites in zip(["steadiest", "best mean", *["random"] * _RANDOM_CHOICES], choices) if sites
        ]
        outputs = held.outputs([fixed + sites for sites in choices if sites])[early_steps:].T
    # A capacity factor's full output is 1; for anything else it is the highest value seen.
    highest = float(np.fmax.reduce(held.whole.high))
    portfolio = Portfolio(*found, low_output=LOW_SHARE * (1.0 if highest <= 1.05 else highest))
    for name, output in zip(names, outputs):
        portfolio.trials.setdefault(name, []).append(
            steadiness(output, source.times[early_steps:], portfolio.low_output)
        )
        portfolio.held_output.setdefault(name, output)
    return portfolio


def _first_free(search: Search, fixed: list[int], order: np.ndarray, count: int, allowed: np.ndarray) -> list[int]:
    """The first sites in this order that keep the limits; none if too few do."""
    chosen: list[int] = []
    while len(chosen) < count and (free := order[search.free(fixed + chosen, allowed)[order]]).size:
        chosen.append(int(free[0]))
    return chosen if len(chosen) == count else []
