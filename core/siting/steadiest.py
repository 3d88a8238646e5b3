"""The search for the sites whose total output has the lowest coefficient of variation (CV). The method is ours.

It adds the best site until there are enough, and then swaps sites for better ones. That can stall short of the
optimum, so it starts several times. It needs the covariances of the sites that it holds with all the others, but never
the whole matrix.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from .site_pool import SitePool
from .stored_series import Span, StoredSeries

#: With up to this many candidates, the search starts from each one.
_MOST_FOR_EVERY_START = 60
#: With more, it starts from this many, spread from the best single site towards the worst.
_FEW_STARTS = 3
#: A swap must lower the CV by this share. Rounding could otherwise swap two equal sites for ever.
_LEAST_GAIN = 1e-5
#: A pass over the series costs about the same for this many sites as for one.
_SITES_PER_PASS = 24
#: Covariances are kept for reuse until they number this many, which is 100 MB.
_MOST_KEPT_COVARIANCES = 25_000_000


@dataclass(frozen=True, order=True)
class _Outcome:
    """Where one start ends. Outcomes compare by their CV first."""

    cv: float
    sites: list[int]


def steadiest_sites(pool: SitePool, series: StoredSeries, span: Span, count: int, progress: Progress) -> list[int]:
    """The ``count`` sites that are steadiest over ``span`` together with the existing ones; none if too few qualify.

    They come in order: each is the one that gives the lowest CV with those before it.
    """
    search = _Search(pool, series, span, progress)
    allowed = pool.qualifying(span.moments)
    starts = _starting_sites(search.cv_with_each([], allowed))
    outcomes = []
    for done, start in enumerate(starts, start=1):
        chosen = search.add_greedily([start], count, allowed)
        if len(chosen) == count:
            outcomes.append(search.swap_until_settled(chosen, allowed))
        progress.update(done / len(starts))
    if not outcomes:
        return []
    is_winner = np.isin(np.arange(allowed.size), min(outcomes).sites)
    return search.add_greedily([], count, allowed=is_winner)


def _starting_sites(cv_as_first_site: np.ndarray) -> list[int]:
    possible_count = int(np.isfinite(cv_as_first_site).sum())
    best_first = np.argsort(cv_as_first_site)[:possible_count]
    if possible_count <= _MOST_FOR_EVERY_START:
        return best_first.tolist()
    stride = math.ceil(possible_count / _FEW_STARTS)
    return best_first[::stride].tolist()


class _Search:
    """The moves of the search. The existing sites count in every CV, but are never among the ``chosen``."""

    def __init__(self, pool: SitePool, series: StoredSeries, span: Span, progress: Progress) -> None:
        self._pool = pool
        self._series = series
        self._span = span
        self._progress = progress
        self._means = np.nan_to_num(span.moments.mean)
        self._variances = span.filled_variances
        self._covariances_by_site: dict[int, np.ndarray] = {}

    def cv_with_each(self, chosen: Sequence[int], allowed: np.ndarray) -> np.ndarray:
        """By site, the CV of the total output if that site is added; infinite for one that cannot be.

        With H the existing and chosen sites, and k the added one::

            variance = (sum over i and j in H of cov_ij) + 2 (sum over i in H of cov_ik) + cov_kk
            mean     = (sum over i in H of mean_i) + mean_k
            CV       = sqrt(variance) / mean
        """
        self._progress.check()
        held = [*self._pool.existing, *chosen]
        self._fetch_covariances(held)
        covariance_with_held = np.zeros(self._means.size)
        for site in held:
            covariance_with_held += self._covariances_by_site[site]
        variance = covariance_with_held[held].sum() + 2 * covariance_with_held + self._variances
        mean = self._means[held].sum() + self._means
        with np.errstate(invalid="ignore", divide="ignore"):
            cv = np.sqrt(np.maximum(variance, 0.0)) / mean
        can_be_added = self._pool.free_beside(chosen, allowed) & (mean > 0)
        return np.where(can_be_added, cv, np.inf)

    def add_greedily(self, start: list[int], count: int, allowed: np.ndarray) -> list[int]:
        """Add the site that gives the lowest CV, until there are ``count`` or none can be added."""
        chosen = list(start)
        while len(chosen) < count:
            cv = self.cv_with_each(chosen, allowed)
            if not np.isfinite(cv.min()):
                break
            chosen.append(self._take_best(cv, chosen))
        return chosen

    def swap_until_settled(self, chosen: list[int], allowed: np.ndarray) -> _Outcome:
        """Replace each site in turn by the best one for its place, until a whole round changes none."""
        settled_count = 0
        current_cv = np.inf
        while settled_count < len(chosen):
            site, *others = chosen
            cv = self.cv_with_each(others, allowed)
            if cv.min() < cv[site] * (1 - _LEAST_GAIN):
                site = self._take_best(cv, others)
                settled_count = 0
            chosen = [*others, site]
            settled_count += 1
            current_cv = float(cv[site])
        return _Outcome(current_cv, chosen)

    def _take_best(self, cv: np.ndarray, chosen: Sequence[int]) -> int:
        """The site with the lowest CV. The pass for its covariances brings those of the runners-up, for later."""
        leaders = np.argsort(cv)[:_SITES_PER_PASS].tolist()
        best = leaders[0]
        self._fetch_covariances([*self._pool.existing, *chosen, best], likely_next=leaders)
        return best

    def _fetch_covariances(self, needed: Sequence[int], likely_next: Sequence[int] = ()) -> None:
        """Make one pass over the series if any ``needed`` site's covariances are not at hand."""
        known = self._covariances_by_site
        if all(site in known for site in needed):
            return
        if len(known) * self._means.size > _MOST_KEPT_COVARIANCES:
            known.clear()
        without_repeats = dict.fromkeys([*needed, *likely_next])
        unknown = [site for site in without_repeats if site not in known]
        known.update(zip(unknown, self._series.covariances(unknown, self._span, self._progress)))
