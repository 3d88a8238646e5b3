"""The yearly and daily cycle of wind speed, as factors on the speed. This is our addition to Jain's process."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..series.times import Times
from .calendar_means import HOURS_IN_DAY, MONTHS_IN_YEAR, mean_by_hour, mean_by_month, month_indices


@dataclass(frozen=True)
class SpeedCycle:
    """speed(t) = monthly[month of t] × hourly[hour of t] × a speed without cycles"""

    #: [12], from January.
    monthly: np.ndarray
    #: [24], from 00:00 UTC.
    hourly: np.ndarray

    @classmethod
    def flat(cls) -> SpeedCycle:
        """No cycle: every factor is 1."""
        return cls(monthly=np.ones(MONTHS_IN_YEAR), hourly=np.ones(HOURS_IN_DAY))

    def factors_at(self, times: Times) -> np.ndarray:
        """The product of the two factors at each step."""
        return self.monthly[month_indices(times)] * self.hourly[times.hours]


def fit_cycle(name: str, speeds: np.ndarray, times: Times, progress: Progress) -> SpeedCycle:
    """The cycle of the speeds s [step] of the series ``name``:

        monthly[m] = mean(s in month m) / mean(s)
        hourly[h]  = mean(s / monthly, at hour h) / mean(s)

    A month without wind gets the factor 1. An hour without wind, as in 6-hourly data, is interpolated round the clock.
    """
    if np.nansum(speeds) <= 0:
        return SpeedCycle.flat()
    times.require_known("Keeping the cycles (`CYCLES=true`)")
    mean_speed = np.nanmean(speeds)

    monthly = mean_by_month(speeds, times) / mean_speed
    lacks_wind = ~(monthly > 0)  # calm throughout, or without data
    if lacks_wind.any():
        progress.warn(f"{name} has no wind in {lacks_wind.sum()} of the months; they get the record's mean.")
    monthly[lacks_wind] = 1.0

    hourly = mean_by_hour(speeds / monthly[month_indices(times)], times) / mean_speed
    windy_hours = np.flatnonzero(hourly > 0)
    hourly = np.interp(np.arange(HOURS_IN_DAY), windy_hours, hourly[windy_hours], period=HOURS_IN_DAY)
    return SpeedCycle(monthly=monthly, hourly=hourly)
