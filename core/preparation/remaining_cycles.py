"""Noticing a strong daily or yearly cycle in what is about to be correlated.

A cycle that all places share adds to every correlation, however far apart they are, and so lengthens the CHD.
Its strength is the share of a series' variance that it explains. With d the time in days and y in years, the terms
are the products of one from each row::

    1, cos(2 pi j d), sin(2 pi j d)    for j = 1, 2
    1, cos(2 pi y), sin(2 pi y)        if the record is long enough

and with n steps and p independent terms, fitted by least squares::

    share = 1 - (sum of squared residuals / (n - p)) / (sum of squared deviations / (n - 1))
"""

from __future__ import annotations

import math

import numpy as np

from ..progress import Progress
from ..series.source import Source
from ..series.times import DAY, Times
from .value_sample import scattered_steps

#: In a year of ERA5's hourly clearness over Europe the share is 0.16 to 0.23, and the latter adds 80% to the CHD.
_STRONG_SHARE_OF_CLEARNESS = 0.1
#: Real wind in Europe has up to 0.1, and a fleet's output in America 0.33. Raw sunlight has 0.6 to 0.9.
_STRONG_SHARE = 0.4
#: Clearness is missing at night and has the finer threshold, so its sample takes this many times the usual steps.
_DENSITY_FOR_CLEARNESS = 4
#: In a shorter record, the weather itself would pass for the cycle.
_LEAST_DAYS_FOR_DAILY = 7
_LEAST_DAYS_FOR_YEARLY = 150
_LEAST_STEPS_PER_TERM = 4
_DAILY_HARMONICS = (1, 2)
#: Enough for a median. They bound the work for large tables.
_MOST_SERIES = 24
_MOST_STEPS = 4000
#: Terms that the record's times cannot tell apart better than this count as one.
_LEAST_SINGULAR_SHARE = 1e-3


def warn_if_cycles_remain(source: Source, progress: Progress) -> None:
    """Warn if the cycles make up much of the variance of the typical series."""
    if source.is_deseasonalised:
        return
    share = cycle_share(source, progress)
    if share > (_STRONG_SHARE_OF_CLEARNESS if source.conversion == "clearness" else _STRONG_SHARE):
        progress.warn(
            f"Daily and yearly cycles make up about {share:.0%} of the variance here. They correlate places at any "
            "distance, and so lengthen the CHD; set `DESEASONALISE=true` to correlate the weather alone."
        )


def cycle_share(source: Source, progress: Progress) -> float:
    """The median share, from 0 to 1, over a sample of the series. It is 0 if the record is too short to tell."""
    span_days = (source.times.seconds[-1] - source.times.seconds[0]) / DAY
    if not source.times.is_known or span_days < _LEAST_DAYS_FOR_DAILY:
        return 0.0
    sample = scattered_steps(source, _DENSITY_FOR_CLEARNESS if source.conversion == "clearness" else 1, progress)
    # Chosen at random, since an even stride could meet the same hours each day.
    rows = np.random.default_rng(0).permutation(sample.steps.size)[:_MOST_STEPS]
    terms = _terms(sample.times[rows], has_years=span_days >= _LEAST_DAYS_FOR_YEARLY)
    stride = math.ceil(sample.cells.size / _MOST_SERIES)
    shares = [_explained_share(terms, series) for series in sample.values[rows, ::stride].T]
    known = [share for share in shares if share is not None]
    return float(np.median(known)) if known else 0.0


def _terms(times: Times, has_years: bool) -> np.ndarray:
    """[step, term]"""
    daily = _waves(times.seconds % DAY / DAY, _DAILY_HARMONICS)
    yearly = _waves(times.years % 1.0, (1,) if has_years else ())
    return np.column_stack([of_day * of_year for of_day in daily for of_year in yearly])


def _waves(turns: np.ndarray, harmonics: tuple[int, ...]) -> list[np.ndarray]:
    """The constant, and a cosine and a sine for each harmonic."""
    waves = [np.ones(turns.size)]
    for harmonic in harmonics:
        waves += [np.cos(2 * np.pi * harmonic * turns), np.sin(2 * np.pi * harmonic * turns)]
    return waves


def _explained_share(terms: np.ndarray, series: np.ndarray) -> float | None:
    """By the formula above. None if the series is constant, or has too few values."""
    is_known = np.isfinite(series)
    values = series[is_known]
    if not values.size or values.min() == values.max():
        return None
    weights, _, term_count, _ = np.linalg.lstsq(terms[is_known], values, rcond=_LEAST_SINGULAR_SHARE)
    if values.size < _LEAST_STEPS_PER_TERM * term_count:
        return None
    residuals = values - (terms[is_known] * weights).sum(axis=1)
    return float(1 - (residuals**2).sum() / (values.size - term_count) / values.var(ddof=1))
