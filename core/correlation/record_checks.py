"""Whether a record can give correlations at all."""

from __future__ import annotations

from ..errors import ChdError
from ..preparation.solar import warn_if_raw_solar
from ..progress import Progress
from ..series.source import Source

LEAST_STEPS = 10
_FEW_STEPS = 100


def least_shared_steps(steps: int) -> int:
    """A pair with fewer steps in common has no correlation."""
    return max(LEAST_STEPS, min(30, steps // 2))


def check_record(source: Source, progress: Progress, correlates: bool = True) -> None:
    """Refuse a record that is too short to correlate, and warn of one that will mislead."""
    if source.steps < LEAST_STEPS:
        raise ChdError(
            f"{source.name} has too few time steps for a correlation ({source.steps}); "
            f"give a record of at least {LEAST_STEPS}, and preferably hundreds."
        )
    if source.steps < _FEW_STEPS:
        progress.warn(f"With only {source.steps} time steps, the correlations are very uncertain.")
    if correlates:
        warn_if_raw_solar(source, progress)
