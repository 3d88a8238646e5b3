"""How far estimates miss, measured by estimating each site from the others."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..series.moments import Moments


@dataclass(frozen=True)
class LeaveOneOut:
    """With e_it the estimate for site i at step t from the other sites, minus the measured value."""

    #: sqrt(mean over i and t of e_it^2): the error of a single value, in the values' units.
    step_rmse: float
    #: mean over i of (mean over t of e_it)^2: the squared error of a site's mean.
    mean_squared_bias: float

    @classmethod
    def from_errors(cls, errors: Moments) -> LeaveOneOut:
        """From the moments of each site's errors, whose mean square is their variance plus their squared mean."""
        is_tested = errors.count > 0
        if not is_tested.any():
            raise ChdError("The sites have no steps in common; give records that overlap.")
        squared_bias = errors.mean[is_tested] ** 2
        mean_squares = errors.variance[is_tested] + squared_bias
        step_rmse = np.sqrt(np.average(mean_squares, weights=errors.count[is_tested]))
        return cls(float(step_rmse), float(np.mean(squared_bias)))

    def __str__(self) -> str:
        mean_rmse = np.sqrt(self.mean_squared_bias)
        return f"Leave-one-out RMSE: {self.step_rmse:.4g} at a step, and {mean_rmse:.4g} for a site's mean."
