"""The search for the sites whose sum has the lowest coefficient of variation: greedy choice, then swaps.

It needs only the covariances of the sites it holds with all candidates, never the whole matrix.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..progress import Progress

#: A pass over the series costs about the same for this many sites as for one.
_FETCHED_AT_ONCE = 24
_EVERY_START, _FEW_STARTS = 60, 3


class Search:
    def __init__(
        self,
        means: np.ndarray,
        variances: np.ndarray,
        covariances: Callable[[list[int]], np.ndarray],
        too_close: Callable[[int], np.ndarray],
        progress: Progress,
    ) -> None:
        """``covariances`` gives [site, candidate], and ``too_close`` the candidates that a site rules out."""
        self._means, self._variances, self._progress = means, variances, progress
        self._fetch, self._too_close = covariances, too_close
        self._rows: dict[int, np.ndarray] = {}
        self._barred: dict[int, np.ndarray] = {}

    def _know(self, sites: Sequence[int], likely_next: Sequence[int] = ()) -> None:
        if unknown := [site for site in sites if site not in self._rows]:
            if len(self._rows) * self._means.size > 25_000_000:
                self._rows, self._barred, unknown = {}, {}, list(sites)
            wanted = list(dict.fromkeys([*unknown, *(site for site in likely_next if site not in self._rows)]))
            self._rows.update(zip(wanted, self._fetch(wanted)))

    def with_each(self, held: Sequence[int], allowed: np.ndarray | None = None) -> np.ndarray:
        """The CV of ``held`` with each candidate added; infinite where that is not ``allowed``."""
        self._progress.check()
        self._know(held)
        cross = sum((self._rows[site].astype(float) for site in held), np.zeros(self._means.size))
        variance, mean = (
            cross[list(held)].sum() + 2 * cross + self._variances,
            self._means[list(held)].sum() + self._means,
        )
        with np.errstate(invalid="ignore", divide="ignore"):
            cv = np.where(mean > 0, np.sqrt(np.maximum(variance, 0.0)) / mean, np.inf)
        return cv if allowed is None else np.where(self.free(held, allowed), cv, np.inf)

    def free(self, held: Sequence[int], allowed: np.ndarray) -> np.ndarray:
        free = allowed.copy()
        for site in held:
            if site not in self._barred:
                self._barred[site] = self._too_close(site)
            free[self._barred[site]] = free[site] = False
        return free

    def _take(self, cv: np.ndarray, held: Sequence[int]) -> int:
        best = np.argsort(cv)[:_FETCHED_AT_ONCE].tolist()
        self._know([*held, best[0]], best)
        return int(best[0])

    def greedy(self, fixed: list[int], start: list[int], count: int, allowed: np.ndarray) -> list[int]:
        """Fewer than ``count`` if the candidates run out."""
        chosen = list(start)
        while len(chosen) < count and np.isfinite((cv := self.with_each(fixed + chosen, allowed)).min()):
            chosen.append(self._take(cv, fixed + chosen))
        return chosen

    def _swapped(self, fixed: list[int], chosen: list[int], allowed: np.ndarray) -> tuple[float, list[int]]:
        """Replaces one site at a time by the best there is, until a whole round changes none."""
        unchanged, now = 0, np.inf
        while unchanged < len(chosen):
            site, rest = chosen[0], chosen[1:]
            cv = self.with_each(fixed + rest, allowed)
            if cv.min() < cv[site] * (1 - 1e-5):
                site, unchanged = self._take(cv, fixed + rest), 0
            chosen, unchanged, now = [*rest, site], unchanged + 1, float(cv[site])
        return now, chosen

    def best(self, fixed: list[int], count: int, allowed: np.ndarray) -> list[int]:
        """In the order in which each adds most. Swaps can stall, so it starts several times."""
        first = self.with_each(fixed, allowed)
        order = np.argsort(first)[: int(np.isfinite(first).sum())]
        starts = order if order.size <= _EVERY_START else order[:: -(-order.size // _FEW_STARTS)]
        found = []
        for done, start in enumerate(starts.tolist(), 1):
            chosen = self.greedy(fixed, [start], count, allowed)
            if len(chosen) == count:
                found.append(self._swapped(fixed, chosen, allowed))
            self._progress.update(done / starts.size)
        return self.greedy(fixed, [], count, np.isin(np.arange(allowed.size), min(found)[1])) if found else []
