"""The standard error of an estimate, from leaving out parts of the data."""

from __future__ import annotations

import numpy as np


def jackknife_sigma(estimates: np.ndarray) -> float:
    """The standard error from estimates that each leave out one block (Tukey's jackknife)."""
    return float(np.sqrt((estimates.size - 1) * estimates.var())) if estimates.size > 1 else np.nan
