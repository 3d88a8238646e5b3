"""Each cell's series in a few numbers, so that clustering the cells is quick."""

from __future__ import annotations

import numpy as np

from ..product import product
from .strata import deviations_from_mean_series

#: The share that "Solar irradiance monitoring network design using the variance quadtree algorithm" (2015),
#: doi:10.1186/s40807-014-0001-x, keeps before its k-means.
KEPT_VARIANCE = 0.9


def principal_scores(series: np.ndarray) -> np.ndarray:
    """From [cell, step] to [cell, component], for the fewest components that keep 90% of the variance between cells.

    With X the series minus their mean over the cells, and V the leading eigenvectors of X'X, the scores are X V.

    With no more cells than steps, X X' is the smaller matrix. It has the same leading eigenvalues lambda, and its
    eigenvectors U give the same scores as U sqrt(lambda).
    """
    centred = deviations_from_mean_series(series)
    cell_count, step_count = centred.shape
    if cell_count > step_count:
        _, eigenvectors = _leading_eigenpairs(product(centred.T, centred))
        return product(centred, eigenvectors.astype(series.dtype))
    eigenvalues, eigenvectors = _leading_eigenpairs(product(centred, centred.T))
    return (eigenvectors * np.sqrt(eigenvalues)).astype(series.dtype)


def _leading_eigenpairs(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The largest eigenvalues, as many as make up ``KEPT_VARIANCE`` of the sum, and their eigenvectors as columns."""
    eigenvalues, eigenvectors = np.linalg.eigh(matrix.astype(float))
    # They come smallest first, and rounding can take the smallest below zero.
    eigenvalues = np.maximum(eigenvalues[::-1], 0.0)
    eigenvectors = eigenvectors[:, ::-1]
    count = int(np.searchsorted(np.cumsum(eigenvalues), KEPT_VARIANCE * eigenvalues.sum())) + 1
    return eigenvalues[:count], eigenvectors[:, :count]
