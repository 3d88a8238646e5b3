"""Interpolating whole series, with weights that follow which sites have data at each step."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..progress import Progress
from .weights import Neighbourhoods

MEANS = ("idw", "kriging", "overall")


def by_presence(values: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The steps of [step, site] at which the same sites have data, and those sites as a mask."""
    present, groups = ~np.isnan(values), dict[bytes, list[int]]()
    for step, bits in enumerate(np.packbits(present, axis=1)):
        groups.setdefault(bits.tobytes(), []).append(step)
    for steps in groups.values():
        progress.check()
        yield np.array(steps), present[steps[0]]


class SeriesInterpolator:
    """Kriging works on each site's anomalies, and adds an interpolated mean back."""

    def __init__(self, near: Neighbourhoods, method: str, site_means: np.ndarray, mean_method: str = "idw") -> None:
        self.near, self._method = near, method
        self.weights = near.weights(method)
        self._variance, self._tally = near.variance(self.weights), np.zeros((2, len(near.sites)))
        self._site_means, self._target_means = np.zeros(site_means.size), np.zeros(len(near.sites))
        if method == "kriging":
            self._site_means = site_means
            if mean_method == "overall":
                self._target_means = site_means[near.sites].mean(axis=1)
            else:
                self._target_means = near.combine(
                    near.weights("idw" if mean_method == "idw" else "ordinary"), site_means
                )

    @property
    def variance(self) -> np.ndarray:
        """Each target's error variance as a share of a site's, on average over the steps so far."""
        return self._tally[0] / np.maximum(self._tally[1], 1)

    def __call__(self, values: np.ndarray, progress: Progress) -> np.ndarray:
        """From [step, site] to [step, target]."""
        estimates = np.empty((len(values), len(self.weights)))
        anomalies = np.nan_to_num(values - self._site_means)
        for steps, has_data in by_presence(values, progress):
            present, weights, variance = has_data[self.near.sites], self.weights, self._variance
            if (touched := np.flatnonzero(~present.all(axis=1))).size:
                weights, variance, some = weights.copy(), variance.copy(), self.near.only(touched)
                weights[touched] = some.weights(self._method, present[touched])
                variance[touched] = some.variance(weights[touched])
            self._tally += steps.size * np.array([np.nan_to_num(variance), np.isfinite(variance)])
            estimates[steps] = self.near.combine(weights, anomalies[steps])
        return estimates + self._target_means
