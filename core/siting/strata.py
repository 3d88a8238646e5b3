"""Strata are groups of cells with like series. Each has a centre, and the cell nearest to it gets the station.

A division into strata is an array of labels, which gives each cell's stratum, numbered from 0.
"""

from __future__ import annotations

import numpy as np


def stratum_centres(points: np.ndarray, labels: np.ndarray, count: int) -> np.ndarray:
    """The mean of each stratum's points, from [point, axis] to [stratum, axis]. An empty stratum gets zeros.

    All the sums come from one product with a sparse [stratum, point] matrix, which has a 1 for each member.
    """
    from scipy import sparse

    ones = np.ones(labels.size, points.dtype)
    column_starts = np.arange(labels.size + 1)
    membership = sparse.csc_matrix((ones, labels, column_starts), (count, labels.size))
    sizes = np.maximum(np.bincount(labels, minlength=count), 1).astype(points.dtype)
    return (membership @ points) / sizes[:, None]


def central_members(points: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each stratum that is not empty, which of the [point, axis] is the member nearest to its centre."""
    centres = stratum_centres(points, labels, labels.max() + 1)
    off_centre = np.linalg.norm(points - centres[labels], axis=1)
    by_stratum_then_distance = np.lexsort((off_centre, labels))
    _, first_of_stratum = np.unique(labels[by_stratum_then_distance], return_index=True)
    return by_stratum_then_distance[first_of_stratum]


def deviations_from_mean_series(series: np.ndarray) -> np.ndarray:
    """[cell, step] minus the cells' mean at each step. The mean is summed in float64, and the type is kept."""
    return series - series.mean(axis=0, dtype=float).astype(series.dtype)
