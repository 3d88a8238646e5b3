"""The standard error of an estimate, from leaving out parts of the data."""

from __future__ import annotations

import numpy as np


def jackknife_sigma(estimates: np.ndarray) -> float:
    """Tukey's jackknife: the standard error from m estimates, of which θ_i leaves out part i of the data.

        σ = sqrt((m - 1) / m · Σ (θ_i - mean θ)²) = sqrt((m - 1) · variance of θ)

    The estimates share most of their data and so differ little; the factor m - 1 makes up for that.
    ``estimates`` is [part], and σ has their units. It is NaN if there are fewer than two, or if any is NaN.
    """
    if estimates.size < 2:
        return np.nan
    return float(np.sqrt((estimates.size - 1) * estimates.var()))
