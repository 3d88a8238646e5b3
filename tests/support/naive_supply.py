"""The best supply mix, by trying every pair of weights."""

import numpy as np


def best_share_met(given, cap_percent, wind_weights, solar_weights):
    """``given`` has the attributes wind, solar, load and baseload."""
    wind = np.asarray(given.wind)
    solar = np.asarray(given.solar)
    load = np.asarray(given.load)
    baseload = np.asarray(given.baseload)
    best = 0.0
    for wind_weight in wind_weights:
        output = wind_weight * wind + solar_weights[:, None] * solar  # [solar weight, step]
        curtailed = np.maximum(output + baseload - load, 0).sum(axis=1)
        is_within_cap = curtailed <= cap_percent / 100 * output.sum(axis=1)
        share_met = np.minimum(output + baseload, load).sum(axis=1) / load.sum()
        best = share_met[is_within_cap].max(initial=best)
    return best
