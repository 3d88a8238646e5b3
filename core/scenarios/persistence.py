"""How long the wind persists: its autocorrelation, and the rate at which that decays (Jain 2022, section 4.2)."""

from __future__ import annotations

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..series.times import HOUR, Times

#: Jain also uses the lags up to 10.
_MOST_LAGS = 10
#: The logarithm of a weaker correlation is mostly sampling noise.
_LEAST_CORRELATION = 0.2


def autocorrelation(values: np.ndarray, times: Times, lag: int) -> float:
    """Pearson's correlation of x(t) with x(t + lag steps), for values [step].

    Only pairs that are exactly that far apart in time count, so gaps do no harm. It is NaN if there are too few pairs,
    or if either side of them is constant.
    """
    earlier_steps, later_steps = times.pairs(lag)
    has_both = ~np.isnan(values[earlier_steps] + values[later_steps])
    earlier = values[earlier_steps[has_both]]
    later = values[later_steps[has_both]]
    if earlier.size < LEAST_STEPS or np.ptp(earlier) == 0 or np.ptp(later) == 0:
        return np.nan
    return float(np.corrcoef(earlier, later)[0, 1])


def decay_per_hour(scores: np.ndarray, times: Times) -> float:
    """The rate theta in rho(t) = exp(-theta t) (Jain's equation 4.7), for normal scores [step] and lags t in hours.

    The fit is ours: least squares on ln rho, through the origin.

        theta = -sum(t ln rho(t)) / sum(t^2)

    It takes the first lag, and the following ones until rho becomes weak. theta is NaN if the first lag has no
    correlation, and infinite if that is not positive, since the series then has no memory at all.
    """
    correlations = np.array([autocorrelation(scores, times, lag) for lag in range(1, _MOST_LAGS + 1)])
    if np.isnan(correlations[0]):
        return np.nan
    if correlations[0] <= 0:
        return np.inf
    is_strong_so_far = np.logical_and.accumulate(correlations > _LEAST_CORRELATION)
    lag_count = max(1, int(is_strong_so_far.sum()))
    lag_hours = np.arange(1, lag_count + 1) * times.step_seconds / HOUR
    return float(-lag_hours @ np.log(correlations[:lag_count]) / (lag_hours @ lag_hours))
