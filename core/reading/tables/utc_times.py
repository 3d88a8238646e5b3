"""From the times that a table writes to UTC."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import DAY, HOUR, duration_text
from ...wording import counted
from ..options import Reading
from .day_periods import DayPeriods
from .repeated_hour import tell_passes
from .summer_evidence import clock_moments
from .written_times import WrittenTimes
from .zone_choice import choose_zones
from .zone_names import zone_called
from .zones import Zone


@dataclass(frozen=True)
class UtcTimes:
    """For each row. The arrays are filled in zone by zone."""

    seconds: np.ndarray
    #: Where its interval ends, if the table gives both ends.
    end_seconds: np.ndarray | None
    #: The clock never showed its time, and it holds no values either: some tables keep a row for the skipped hour.
    is_void: np.ndarray


def to_utc(written: WrittenTimes, reading: Reading, progress: Progress) -> UtcTimes:
    utc = UtcTimes(
        seconds=written.clock.times.seconds.copy(),
        end_seconds=written.ends.times.seconds.copy() if written.ends else None,
        is_void=np.zeros(written.table.row_count, dtype=bool),
    )
    for part in choose_zones(written, reading, progress):
        _require_real_calendar(part.zone, written)
        rows = part.rows
        if written.periods:
            is_counted = written.periods.are_counted(part.zone, rows, written.has_values)
            _count_from_midnight(written.periods, part.zone, rows[is_counted], written, utc)
            rows = rows[~is_counted]
        _read_the_clock(part.zone, rows, written, utc, progress)
        if utc.end_seconds is not None:
            utc.end_seconds[part.rows] = _ends(part.zone, utc.seconds[part.rows], utc.end_seconds[part.rows])
    _apply_offsets_of_ends(written, utc)
    return utc


def _require_real_calendar(zone: Zone, written: WrittenTimes) -> None:
    if zone.fixed_seconds is None and written.clock.times.calendar != "standard":
        raise ChdError(
            f"{written.table.name} has a model's calendar, in which {zone.name} has no rules; "
            "give an offset, as `TIME_ZONE=+01:00`."
        )


def _count_from_midnight(
    periods: DayPeriods, zone: Zone, rows: np.ndarray, written: WrittenTimes, utc: UtcTimes
) -> None:
    counts = periods.counts(zone, rows)
    is_beyond = periods.numbers[rows] > counts
    faults = np.flatnonzero(is_beyond)[written.has_values(rows[is_beyond])]
    if faults.size:
        row = rows[faults[0]]
        raise ChdError(
            f"{written.table.where(row)}: {periods.column} is {periods.numbers[row]}, but in {zone.name} that day "
            f"has {counts[faults[0]]} periods of {duration_text(periods.length_seconds)}; "
            "set `TIME_ZONE` to the zone whose days the table counts, such as Europe/London."
        )
    utc.is_void[rows[is_beyond]] = True
    since_midnight = written.clock.times.seconds[rows] - periods.midnights[rows]
    utc.seconds[rows] = periods.day_starts(zone, rows) + since_midnight


def _read_the_clock(zone: Zone, rows: np.ndarray, written: WrittenTimes, utc: UtcTimes, progress: Progress) -> None:
    table = written.table
    clock = written.clock.times
    if zone.fixed_seconds is not None:
        utc.seconds[rows] -= zone.fixed_seconds
        return
    moments = clock_moments(zone, written, rows)
    skipped = rows[moments.is_skipped]
    _refuse_skipped(skipped[written.has_values(skipped)], zone, written)
    utc.is_void[skipped] = True

    passes = tell_passes(table, rows, clock.seconds[rows], moments.is_repeated, written.time_columns)
    utc.seconds[rows] = np.where(passes.is_second, moments.later, moments.earlier)
    if passes.is_second.any():
        progress.info(f"In {table.name}, the hour that the clocks repeat in autumn is told apart by the rows' order.")
    guessed = rows[passes.is_guessed]
    if guessed.size:
        progress.warn(
            f"{table.where(guessed[0])}: clocks in {zone.name} showed {clock.text(guessed[0])} twice, and the table "
            f"has it once. It counts as the first, in summer time ({counted(guessed.size, 'such row')})."
        )


def _refuse_skipped(rows: np.ndarray, zone: Zone, written: WrittenTimes) -> None:
    if not rows.size:
        return
    clock = written.clock.times
    winter_hours = zone.offsets(clock.seconds[rows[:1]] - DAY)[0] / HOUR
    raise ChdError(
        f"{written.table.where(rows[0])}: {clock.text(rows[0])} does not exist in {zone.name}, where the clocks "
        f"skipped it; if the table keeps one offset all year, give that, as `TIME_ZONE={winter_hours:+g}`."
    )


def _ends(zone: Zone, start_seconds: np.ndarray, clock_end_seconds: np.ndarray) -> np.ndarray:
    """An end is read by the clock of its start if that ran until then, and otherwise by the clock after the change."""
    start_offsets = zone.offsets(start_seconds)
    ends = clock_end_seconds - start_offsets
    ran_until_then = (ends > start_seconds) & (zone.offsets(ends - 1) == start_offsets)
    later_offsets = zone.offsets(np.maximum(ends, start_seconds + HOUR))
    return np.where(ran_until_then, ends, clock_end_seconds - later_offsets)


def _apply_offsets_of_ends(written: WrittenTimes, utc: UtcTimes) -> None:
    """An end that has an offset of its own keeps it."""
    if written.ends is None or utc.end_seconds is None:
        return
    for label, rows in written.ends.rows_by_zone.items():
        zone = zone_called(label, beside=written.ends.rows_by_zone) if label else None
        if zone and zone.fixed_seconds is not None:
            utc.end_seconds[rows] = written.ends.times.seconds[rows] - zone.fixed_seconds
