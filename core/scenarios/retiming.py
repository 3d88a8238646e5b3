"""A series' values at the time steps of another."""

from __future__ import annotations

import numpy as np

from ..series.times import Times


def onto_steps(values: np.ndarray, times: Times, wanted: Times) -> np.ndarray:
    """The values [step] at the wanted times, interpolated between the steps t0 <= t <= t1 on either side:

        x(t) = x(t0) + (t - t0) / (t1 - t0) × (x(t1) - x(t0))

    Unlike ``np.interp``, it gives NaN where t0 and t1 are more than the usual step apart, and outside the record.
    """
    after = np.clip(np.searchsorted(times.seconds, wanted.seconds), 0, len(times) - 1)
    is_on_a_step = times.seconds[after] == wanted.seconds
    before = np.where(is_on_a_step, after, np.maximum(after - 1, 0))

    start_seconds = times.seconds[before]
    end_seconds = times.seconds[after]
    span_seconds = end_seconds - start_seconds
    share = (wanted.seconds - start_seconds) / np.maximum(span_seconds, 1)  # on a step, the span is 0
    interpolated = values[before] + share * (values[after] - values[before])

    is_inside = (start_seconds <= wanted.seconds) & (wanted.seconds <= end_seconds)
    is_in_gap = span_seconds > times.step_seconds
    return np.where(is_inside & ~is_in_gap, interpolated, np.nan)
