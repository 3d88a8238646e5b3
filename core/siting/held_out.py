"""Keeping the end of a record back for testing."""

from __future__ import annotations

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..errors import ChdError


def split_steps(steps: int, hold_out: float) -> tuple[np.ndarray, np.ndarray]:
    """The early steps and the held-out ones. Interleaved steps would not be new weather."""
    first = round(steps * (1 - hold_out))
    if first < LEAST_STEPS or first >= steps:
        raise ChdError(
            f"`HOLD_OUT` {hold_out:g} of {steps:,} steps leaves too few on one side; change it, or give more."
        )
    return np.arange(first), np.arange(first, steps)
