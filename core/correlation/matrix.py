"""The correlations of all pairs among a modest number of cells."""

from __future__ import annotations

import numpy as np

from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.source import Source
from .centring import Centring
from .record_checks import least_shared_steps
from .sums import CellSums, GapsFound, SixSums, add_pair_sums, factors_of, pearson, zero_pair_sums


def correlation_matrix(source: Source, cells: np.ndarray, progress: Progress) -> np.ndarray:
    """Pearson's correlation as [cell, cell]; NaN where a series is constant, or a pair shares too few steps."""
    try:
        sums = _sum_all_pairs(source, cells, progress, gaps=False)
    except GapsFound:
        sums = _sum_all_pairs(source, cells, progress, gaps=True)
    return pearson(sums, least_shared_steps(source.steps))


def _sum_all_pairs(source: Source, cells: np.ndarray, progress: Progress, gaps: bool) -> SixSums:
    """One pass over the record. x is the series of the matrix's row, and y that of its column."""
    centring = Centring(cells.size, gaps)
    pair_sums = zero_pair_sums((cells.size, cells.size), gaps)
    cell_sums = CellSums.zeros(cells.size)
    for values in stream_cells(source, cells, progress):
        values = centring.admit(values)
        anomaly = values - centring.shift
        factors = factors_of(anomaly, gaps)
        add_pair_sums(pair_sums, factors, factors)
        if not gaps:
            cell_sums.n[:] += len(anomaly)
            cell_sums.x[:] += anomaly.sum(axis=0)
            cell_sums.xx[:] += (anomaly**2).sum(axis=0)

    if gaps:
        return SixSums(**pair_sums)
    return cell_sums.for_pairs(pair_sums["xy"], rows=slice(None), cols=slice(None))
