"""Whether a record is long enough to give correlations."""

from __future__ import annotations

from ..errors import ChdError
from ..preparation.raw_solar import warn_if_raw_solar
from ..progress import Progress
from ..series.source import Source

#: With fewer steps, unrelated series too often reach a correlation of 0.5 by chance.
LEAST_STEPS = 10
#: With fewer, a correlation's standard error, up to 1 / sqrt(steps), is above 0.1.
_FEW_STEPS = 100
#: What a pair with gaps must share, unless the record is so short that this would rule out most pairs.
_ENOUGH_SHARED_STEPS = 30


def least_shared_steps(steps: int) -> int:
    """How many of a record's steps two series must both have for a correlation: half, but from 10 to 30."""
    return max(LEAST_STEPS, min(_ENOUGH_SHARED_STEPS, steps // 2))


def check_record(source: Source, progress: Progress, correlates: bool = True) -> None:
    """Refuse a record that is too short to correlate, and warn of one that will mislead.

    ``correlates`` says that correlation against distance is the result. Raw solar output and other strong
    cycles then get a warning, since they would swamp the weather.
    """
    if source.steps < LEAST_STEPS:
        raise ChdError(
            f"{source.name} has too few time steps for a correlation ({source.steps}); "
            f"give a record of at least {LEAST_STEPS}, and preferably hundreds."
        )
    if source.steps < _FEW_STEPS:
        progress.warn(f"With only {source.steps} time steps, the correlations are very uncertain.")
    if correlates:
        warn_if_raw_solar(source, progress)
