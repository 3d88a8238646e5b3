"""Keeping the end of a record back for testing."""

from __future__ import annotations

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..errors import ChdError


def split_steps(steps: int, hold_out: float) -> tuple[np.ndarray, np.ndarray]:
    """The early steps, and the last ``hold_out`` share of the steps.

    The record is cut in one place, because steps held out from among the others would share their weather.
    """
    early_count = round(steps * (1 - hold_out))
    if early_count < LEAST_STEPS:
        raise ChdError(
            f"Holding out {hold_out:g} of {steps:,} steps leaves too few before the test period; "
            "give a smaller `HOLD_OUT` or a longer record."
        )
    if early_count >= steps:
        raise ChdError(
            f"Holding out {hold_out:g} of {steps:,} steps leaves too few to test on; "
            "give a larger `HOLD_OUT` or a longer record."
        )
    return np.arange(early_count), np.arange(early_count, steps)
