"""The correlations of all pairs among a modest number of cells."""

from __future__ import annotations

import numpy as np

from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.source import Source
from .record_checks import least_shared_steps
from .sums import Centring, GapsFound, add_pair_sums, pearson, sums_per_pair


def correlation_matrix(source: Source, cells: np.ndarray, progress: Progress, gaps: bool = False) -> np.ndarray:
    sums, own = np.zeros((sums_per_pair(gaps), cells.size, cells.size)), np.zeros((3, cells.size))
    centring = Centring(cells.size, gaps)
    try:
        for run in stream_cells(source, cells, progress):
            values = centring.admit(run)
            factors = centring.factors(values - centring.shift)
            add_pair_sums(sums, factors, factors)
            own += [np.full(cells.size, len(values)), factors[0].sum(axis=0), (factors[0] ** 2).sum(axis=0)]
    except GapsFound:
        return correlation_matrix(source, cells, progress, gaps=True)
    count, x, xx = own
    return pearson(
        list(sums) if gaps else [sums[0], count[0], x[:, None], x, xx[:, None], xx], least_shared_steps(source.steps)
    )
