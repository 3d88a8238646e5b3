"""The variance quadtree: split the stratum whose series differ most into four, again and again.

It is the method of "Solar irradiance monitoring network design using the variance quadtree algorithm" (2015),
doi:10.1186/s40807-014-0001-x.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from .strata import deviations_from_mean_series


@dataclass(frozen=True)
class QuadtreeStage:
    #: Each cell's stratum.
    labels: np.ndarray
    #: The largest Q among the strata.
    largest_variance: float


def stratum_variance(series: np.ndarray) -> float:
    """Q for the n cells of [cell, step], in the values' units: the root of the sum of all pairs' semivariances::

        Q^2 = sum over cells i and j of (mean over the T steps of (z_it - z_jt)^2 / 2)

    With m_t the cells' mean at step t, the same sum needs no pairs, and so takes linear time::

        Q^2 = n (sum over i and t of (z_it - m_t)^2) / T

    This definition is ours, since the excerpt of the network paper that we had lacks one.
    """
    cell_count, step_count = series.shape
    deviations = deviations_from_mean_series(series)
    sum_of_squares = np.einsum("ct,ct->c", deviations, deviations).sum(dtype=float)
    return float(np.sqrt(cell_count * sum_of_squares / step_count))


def variance_quadtree(series: np.ndarray, positions: np.ndarray, progress: Progress) -> Iterator[QuadtreeStage]:
    """The strata before the first split and after each, until none is left to split.

    ``series`` is [cell, step], and ``positions`` is [cell, 2]: rows and columns, or latitudes and longitudes. After i
    splits there are 3i + 1 strata, or fewer where a quarter was empty.
    """
    labels = np.zeros(len(series), dtype=int)
    variances = [stratum_variance(series)]
    while True:
        progress.check()
        yield QuadtreeStage(labels.copy(), max(variances))
        if max(variances) == 0:
            return
        most_varied = int(np.argmax(variances))
        first_quarter, *other_quarters = _quarters(np.flatnonzero(labels == most_varied), positions)
        if not other_quarters:
            # Stations that share a place cannot be split, so their stratum must not be chosen again.
            variances[most_varied] = 0.0
            continue
        variances[most_varied] = stratum_variance(series[first_quarter])
        for cells in other_quarters:
            labels[cells] = len(variances)
            variances.append(stratum_variance(series[cells]))


def _quarters(cells: np.ndarray, positions: np.ndarray) -> list[np.ndarray]:
    """The cells in each quarter of the box around them, without the empty quarters."""
    own = positions[cells]
    middle = (own.min(axis=0) + own.max(axis=0)) / 2
    upper = own[:, 0] > middle[0]
    right = own[:, 1] > middle[1]
    quarters = (~upper & ~right, ~upper & right, upper & ~right, upper & right)
    return [cells[quarter] for quarter in quarters if quarter.any()]
