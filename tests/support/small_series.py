"""Small series for the scenarios' tests, in memory or as CSV files."""

import numpy as np
import pandas as pd
from scipy import stats
from scipy.signal import lfilter

from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times


def hourly_times(steps):
    """From 1 January 1970."""
    return Times(3600 * np.arange(steps))


def hourly(**columns):
    """A ``Series`` with these names and values."""
    values = np.column_stack(list(columns.values()))
    return Series(hourly_times(len(values)), list(columns), values)


def frame_of(freq="60min", **columns):
    """A DataFrame with these columns, from 1 January 2020."""
    frame = pd.DataFrame(columns)
    return frame.set_index(pd.date_range("2020", periods=len(frame), freq=freq, name="time"))


def saved_csv(frame, path):
    frame.to_csv(path)
    return str(path)


def read_series(path):
    """A series table as a DataFrame indexed by time."""
    return pd.read_csv(path, index_col=0, parse_dates=True)


def persistent_wind(steps, seed=0, correlation=0.9):
    """Weibull speeds of shape 2 and scale 8, whose normal scores have this correlation from one step to the next."""
    shocks = np.random.default_rng(seed).standard_normal(steps) * np.sqrt(1 - correlation**2)
    scores = lfilter([1], [1, -correlation], shocks)
    return stats.weibull_min.ppf(stats.norm.cdf(scores), 2, scale=8)


def sunshine(steps):
    """Hourly, from 0 to 1: half a sine wave each day, and nothing at night."""
    return np.maximum(np.sin(np.arange(steps) * np.pi / 12), 0)
