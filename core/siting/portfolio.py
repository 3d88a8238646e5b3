"""Choosing the sites whose output, in equal shares, is steadiest.

Steadiest means the lowest coefficient of variation: CV = standard deviation / mean, over time, of the sites' average.
"""

from __future__ import annotations

import tempfile
from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import check_record
from ..errors import ChdError, require_whole
from ..progress import Progress
from ..series.source import Source
from ..wording import counted
from .held_out import split_steps
from .portfolio_trials import Trials, run_trials
from .site_pool import SitePool
from .steadiest import steadiest_sites
from .steadiness import coefficient_of_variation
from .stored_series import StoredSeries


@dataclass(frozen=True)
class PortfolioSettings:
    """Each field is the Processing parameter of the same name."""

    count: int = 5
    min_mean: float | None = None
    min_spacing_km: float | None = None
    hold_out: float = 0.25
    seed: int = 1

    def __post_init__(self) -> None:
        require_whole("COUNT", self.count, 1)


@dataclass(frozen=True)
class Portfolio:
    """The arrays are by chosen site, in the order of what each adds."""

    cells: np.ndarray
    means: np.ndarray
    own_cv: np.ndarray
    #: Of the site together with those before it and the existing ones.
    cv: np.ndarray
    #: Of the existing sites alone; NaN without any.
    existing_cv: float
    #: None unless they were asked for and could be made.
    trials: Trials | None

    @property
    def ranks(self) -> range:
        return range(1, self.cells.size + 1)

    @property
    def cv_change(self) -> np.ndarray:
        return np.diff(self.cv, prepend=self.existing_cv)

    @property
    def final_cv(self) -> float:
        """Of all sites together."""
        return float(self.cv[-1])

    def rows_among(self, candidates: np.ndarray) -> list[int]:
        """For each chosen site, the first of the candidates that has its cell."""
        candidate_list = candidates.tolist()
        return [candidate_list.index(cell) for cell in self.cells]


def choose_portfolio(
    source: Source,
    candidates: np.ndarray,
    existing: np.ndarray | None,
    settings: PortfolioSettings,
    with_trials: bool,
    progress: Progress,
) -> Portfolio:
    """Choose among the ``candidates`` cells, on the whole record, the sites that best balance any ``existing`` ones.

    ``with_trials`` also tests the method, by choosing again without the end of the record.
    """
    _check_source(source, progress)
    count = int(settings.count)
    pool = SitePool(source.places, candidates, existing, settings.min_mean, settings.min_spacing_km)
    early_steps = _early_step_count(source, settings) if with_trials else 0
    with tempfile.TemporaryFile() as spool:
        series = StoredSeries(source, pool.cells, early_steps, spool, progress.part(0.0, 0.3))
        pool.drop_poor_series(series.whole.moments, progress)
        search_end = 0.65 if with_trials else 1.0
        chosen = _choose_sites(pool, series, count, progress.part(0.3, search_end))
        cv = _cv_as_sites_join(pool, series, chosen)
        existing_cv = _existing_cv(pool, series)
        trials = run_trials(pool, series, count, settings.seed, progress.part(search_end, 1.0)) if with_trials else None
    means = series.whole.moments.mean[chosen]
    own_cv = np.sqrt(series.whole.moments.variance[chosen]) / means
    return Portfolio(
        cells=pool.cells[chosen], means=means, own_cv=own_cv, cv=cv, existing_cv=existing_cv, trials=trials
    )


def _check_source(source: Source, progress: Progress) -> None:
    check_record(source, progress, correlates=False)
    if source.is_deseasonalised:
        raise ChdError("Anomalies have no mean output to compare their variation with; set `DESEASONALISE=false`.")


def _early_step_count(source: Source, settings: PortfolioSettings) -> int:
    early, _ = split_steps(source.steps, settings.hold_out)
    return early.size


def _choose_sites(pool: SitePool, series: StoredSeries, count: int, progress: Progress) -> list[int]:
    """The steadiest sites over the whole record, or an error that says why there are not enough."""
    moments = series.whole.moments
    qualifies = pool.qualifying(moments)
    chosen = steadiest_sites(pool, series, series.whole, count, progress)
    if not chosen:
        raise _too_few_candidates(count, int(qualifies.sum()))
    if (moments.count[qualifies] < moments.count.max()).any():
        progress.warn("In the search a missing value counts as its site's mean; the CV uses the steps that all have.")
    return chosen


def _too_few_candidates(count: int, qualifying_count: int) -> ChdError:
    wanted = counted(count, "site is", "sites are")
    qualifying = counted(qualifying_count, "candidate has", "candidates have")
    if qualifying_count < count:
        return ChdError(
            f"{wanted} wanted, but only {qualifying} data and enough output; "
            "give more candidates, or a lower `COUNT` or `MIN_MEAN` value."
        )
    return ChdError(
        f"{wanted} wanted and {qualifying} data and enough output, but too few are clear of each other and of "
        "the existing sites; give a lower `COUNT` or `MIN_SPACING_KM` value."
    )


def _cv_as_sites_join(pool: SitePool, series: StoredSeries, chosen: list[int]) -> np.ndarray:
    """The CV after each chosen site is added, from the series themselves, over the steps that all its sites have."""
    groups = [pool.existing + chosen[:size] for size in range(1, len(chosen) + 1)]
    cv = np.array([coefficient_of_variation(output) for output in series.equal_share_outputs(groups)])
    if np.isnan(cv[-1]):
        raise ChdError("The chosen sites have no steps in common; set `START` and `END` to a period that all cover.")
    return cv


def _existing_cv(pool: SitePool, series: StoredSeries) -> float:
    if not pool.existing:
        return np.nan
    (output,) = series.equal_share_outputs([pool.existing])
    return coefficient_of_variation(output)
