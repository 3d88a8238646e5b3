"""Interpolating whole series, with weights that follow which sites have data at each step."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..progress import Progress
from .weights import Neighbourhoods

#: The ways in which kriging can get a target's mean from the means of its neighbours.
MEAN_METHODS = ("idw", "kriging", "overall")


def steps_by_presence(values: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Group the steps of [step, site] by which sites have data. Yields each group's steps and its mask of sites."""
    present = ~np.isnan(values)
    steps_by_pattern: dict[bytes, list[int]] = {}
    for step, pattern in enumerate(np.packbits(present, axis=1)):
        steps_by_pattern.setdefault(pattern.tobytes(), []).append(step)
    for steps in steps_by_pattern.values():
        progress.check()
        yield np.array(steps), present[steps[0]]


def _means_at_targets(near: Neighbourhoods, site_means: np.ndarray, mean_method: str) -> np.ndarray:
    """By inverse distance, by ordinary kriging, or ("overall") as the plain average of each target's neighbours."""
    if mean_method == "overall":
        return site_means[near.sites].mean(axis=1)
    weights = near.weights("idw" if mean_method == "idw" else "ordinary_kriging")
    return near.weighted_sum(weights, site_means)


class SeriesInterpolator:
    """Carries the sites' series to some targets, a run of steps at a time.

    With z_j(t) the value at site j, m_j its mean, and w_j the weights of the sites that have data at step t::

        nearest, idw:  z_0(t) = sum over j of w_j z_j(t)
        kriging:       z_0(t) = m_0 + sum over j of w_j (z_j(t) - m_j)

    Kriging the anomalies and adding a mean back follows McClave 2018, equation 2, whose m_0 is the plain average of the
    m_j. Here ``mean_method`` says how m_0 is found. ``near`` must hold correlations.
    """

    def __init__(self, near: Neighbourhoods, method: str, site_means: np.ndarray, mean_method: str = "idw") -> None:
        self._near = near
        self._method = method
        self._weights_without_gaps = near.weights(method)
        self._share_without_gaps = near.error_share(self._weights_without_gaps)
        if method == "kriging":
            self._site_means = site_means
            self._target_means = _means_at_targets(near, site_means, mean_method)
        else:
            self._site_means = np.zeros(site_means.size)
            self._target_means = np.zeros(len(near))
        self._total_share = np.zeros(len(near))
        self._steps_estimated = np.zeros(len(near))

    @property
    def mean_error_share(self) -> np.ndarray:
        """Each target's error variance as a share of a site's variance, averaged over the steps estimated so far."""
        return self._total_share / np.maximum(self._steps_estimated, 1)

    def interpolate(self, values: np.ndarray, progress: Progress) -> np.ndarray:
        """From [step, site] to [step, target]. NaN where none of a target's neighbours has data."""
        estimates = np.empty((len(values), len(self._near)))
        # A missing value has no weight, but as NaN it would still spoil the sum.
        anomalies = np.nan_to_num(values - self._site_means)
        for steps, has_data in steps_by_presence(values, progress):
            weights, error_share = self._weights_and_error_share(has_data)
            estimates[steps] = self._near.weighted_sum(weights, anomalies[steps])
            self._total_share += steps.size * np.nan_to_num(error_share)
            self._steps_estimated[np.isfinite(error_share)] += steps.size
        return estimates + self._target_means

    def _weights_and_error_share(self, has_data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For a step at which only these sites have data. Only the targets that miss a neighbour are solved again."""
        present = has_data[self._near.sites]
        affected = np.flatnonzero(~present.all(axis=1))
        if not affected.size:
            return self._weights_without_gaps, self._share_without_gaps
        near_affected = self._near.only(affected)
        weights = self._weights_without_gaps.copy()
        weights[affected] = near_affected.weights(self._method, present[affected])
        error_share = self._share_without_gaps.copy()
        error_share[affected] = near_affected.error_share(weights[affected])
        return weights, error_share
