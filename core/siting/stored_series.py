"""The series of a portfolio's possible sites, read once and gone through many times."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO

import numpy as np

from ..product import add_product
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.moments import Moments
from ..series.source import Source
from ..series.spool import Spooled

_BYTES_PER_VALUE = np.dtype(np.float32).itemsize


@dataclass(frozen=True)
class Span:
    """The first ``steps`` of the record, and each site's moments over them."""

    steps: int
    moments: Moments

    @property
    def most_present(self) -> float:
        """The number of steps of the site with the fewest gaps. It divides all covariances."""
        return self.moments.count.max(initial=1)

    @property
    def filled_variances(self) -> np.ndarray:
        """Each site's variance when a missing value counts as its mean, as it does in the covariances."""
        return self.moments.variance * self.moments.count / self.most_present

    @property
    def has_gaps(self) -> bool:
        """Whether any site has some of the steps, but not all."""
        counts = self.moments.count
        return bool(((counts > 0) & (counts < self.steps)).any())


@dataclass(frozen=True)
class _Run:
    """Consecutive steps of all sites, in memory or on disk."""

    start: int
    length: int
    stored: np.ndarray | Spooled

    def before(self, step: int) -> np.ndarray:
        """[step, site], for the run's steps that come before this step of the record."""
        return self.stored[0 : min(self.length, step - self.start)]


class StoredSeries:
    """The series at ``cells``, in memory if they fit and otherwise in the file ``spool``. A site is an index into them.

    ``whole`` describes the whole record, and ``early`` its first ``early_steps``.
    """

    def __init__(
        self, source: Source, cells: np.ndarray, early_steps: int, spool: IO[bytes], progress: Progress
    ) -> None:
        self.times = source.times
        self.whole = Span(source.steps, Moments(cells.size))
        self.early = Span(early_steps, Moments(cells.size))
        self._runs: list[_Run] = []
        fits_in_memory = _BYTES_PER_VALUE * cells.size * source.steps <= source.memory.sums_bytes
        start = 0
        for values in stream_cells(source, cells, progress):
            values = values.astype(np.float32, copy=False)
            self.whole.moments.add(values)
            self.early.moments.add(values[: max(early_steps - start, 0)])
            stored = values if fits_in_memory else Spooled(spool, values)
            self._runs.append(_Run(start, len(values), stored))
            start += len(values)

    def covariances(self, sites: list[int], span: Span, progress: Progress) -> np.ndarray:
        """Of these sites with all sites, as [given site, site]. A missing value counts as its site's mean.

        With x the values, m their means and T the number of steps::

            cov_ij = sum over t of (x_ti - m_i) (x_tj - m_j) / T

        Taking the mean from all sites would copy the whole record, so it is taken only from the given few::

            cov_ij = (sum over t of (x_ti - m_i) x_tj  -  m_j sum over t of (x_ti - m_i)) / T

        The second sum would be zero but for rounding.
        """
        means = np.nan_to_num(span.moments.mean).astype(np.float32)
        has_gaps = span.has_gaps
        product_sums = np.zeros((len(sites), means.size), dtype=np.float32)
        anomaly_sums = np.zeros(len(sites))
        for run in self._runs:
            progress.check()
            if run.start >= span.steps:
                break
            values = run.before(span.steps)
            if has_gaps:
                values = np.where(np.isnan(values), means, values)
            anomalies = values[:, sites] - means[sites]
            add_product(product_sums, anomalies.T, values)
            anomaly_sums += anomalies.sum(axis=0, dtype=float)
        correction = anomaly_sums.astype(np.float32)[:, None] * means
        return (product_sums - correction) / np.float32(span.most_present)

    def equal_share_outputs(self, groups: list[list[int]]) -> np.ndarray:
        """[group, step]: the mean of each group of sites over the whole record. NaN where one of them lacks data."""
        parts = []
        for run in self._runs:
            values = run.before(self.whole.steps)
            parts.append([values[:, sites].mean(axis=1, dtype=float) for sites in groups])
        return np.concatenate(parts, axis=1)
