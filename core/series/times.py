"""The times of a record, in any CF calendar."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ChdError

HOUR, DAY = 3600, 86_400
_MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
_LEAP_MONTH_DAYS = [31, 29, *_MONTH_DAYS[2:]]
#: The month lengths of each calendar's cycle, which starts in January 1970.
_CYCLES = {
    "standard": np.diff(np.arange("1970-01", "2370-02", dtype="M8[M]").astype("M8[D]")).astype(np.int64),
    "julian": np.array(_MONTH_DAYS * 2 + _LEAP_MONTH_DAYS + _MONTH_DAYS),
    "noleap": np.array(_MONTH_DAYS),
    "all_leap": np.array(_LEAP_MONTH_DAYS),
    "360_day": np.full(12, 30),
}
_STARTS = {calendar: np.append(0, np.cumsum(lengths, dtype=np.int64)) for calendar, lengths in _CYCLES.items()}
CALENDARS = tuple(_CYCLES)


def day_number(year: ArrayLike, month: ArrayLike, day: ArrayLike, calendar: str = "standard") -> np.ndarray:
    """Days since 1 January 1970. Months past 12 and days past the month's end run on."""
    starts = _STARTS[calendar]
    cycles, within = np.divmod((np.asarray(year, dtype=np.int64) - 1970) * 12 + np.asarray(month) - 1, starts.size - 1)
    return cycles * starts[-1] + starts[within] + np.asarray(day) - 1


def is_date(year: ArrayLike, month: ArrayLike, day: ArrayLike, calendar: str = "standard") -> np.ndarray:
    month, day = np.asarray(month), np.asarray(day)
    length = day_number(year, month + 1, 1, calendar) - day_number(year, month, 1, calendar)
    return (month >= 1) & (month <= 12) & (day >= 1) & (day <= length)


@dataclass(frozen=True)
class Times:
    #: Since 1970 in the calendar, in UTC.
    seconds: np.ndarray
    calendar: str = "standard"
    #: False if the input has steps but does not say when they are.
    is_known: bool = True

    def __len__(self) -> int:
        return self.seconds.size

    def __getitem__(self, steps: np.ndarray | slice) -> Times:
        return replace(self, seconds=self.seconds[steps])

    def require_known(self, purpose: str) -> None:
        if not self.is_known:
            raise ChdError(f"{purpose} needs dates, and the input's time axis has none; give it CF time units.")

    def dates(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Year, month and day."""
        starts = _STARTS[self.calendar]
        cycles, days = np.divmod(self.seconds // DAY, starts[-1])
        within = np.searchsorted(starts, days, side="right") - 1
        years, month = np.divmod(cycles * (starts.size - 1) + within, 12)
        return 1970 + years, month + 1, days - starts[within] + 1

    @property
    def hours(self) -> np.ndarray:
        return self.seconds % DAY // HOUR

    @property
    def years(self) -> np.ndarray:
        """Mean years since 1970, whose fraction is the season."""
        starts = _STARTS[self.calendar]
        return self.seconds / (DAY * float(starts[-1]) * 12 / (starts.size - 1))

    @property
    def step_seconds(self) -> int:
        """The commonest step; 0 for a single time."""
        steps, counts = np.unique(np.diff(self.seconds), return_counts=True)
        return int(steps[counts.argmax()]) if steps.size else 0

    def breaks(self) -> np.ndarray:
        """The steps that do not follow their predecessor by the usual step. Months count as equal."""
        slack = 3 * DAY if self.step_seconds >= 28 * DAY else 0
        return np.flatnonzero(np.abs(np.diff(self.seconds) - self.step_seconds) > slack) + 1

    def pairs(self, lag: int) -> tuple[np.ndarray, np.ndarray]:
        """The steps that have another exactly ``lag`` usual steps later, and those others."""
        _, before, after = np.intersect1d(self.seconds + lag * self.step_seconds, self.seconds, True, True)
        return before, after

    def texts(self) -> list[str]:
        if not self.is_known:
            return [f"step {step + 1}" for step in (self.seconds // HOUR).tolist()]
        parts = (*self.dates(), self.hours, self.seconds % HOUR // 60, self.seconds % 60)
        return ["{:04}-{:02}-{:02} {:02}:{:02}:{:02}".format(*row) for row in zip(*(part.tolist() for part in parts))]

    def text(self, step: int) -> str:
        return self[np.array([step])].texts()[0]


def duration_text(seconds: float) -> str:
    size, unit = next(
        (pair for pair in ((DAY, "day"), (HOUR, "hour"), (60, "minute")) if seconds >= pair[0]), (1, "second")
    )
    return f"{seconds / size:.4g} {unit}{'s' * bool(seconds != size)}"
