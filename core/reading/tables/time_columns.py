"""The times of a table's rows, from one column or several.

They are taken from the first of these that the table has:

1. a column of stamps, such as 2020-01-31 13:00, or of intervals;
2. columns of years and months, and perhaps days;
3. a column of numbers that count days or seconds.

If the first two give only dates, the time of day or the number of a period may stand in further columns.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import ChdError
from ...progress import Progress, muted
from ...series.times import DAY, HOUR, Times, duration_text
from ..options import Reading
from .column_names import TIME_NAME
from .counted_times import times_from_counts
from .date_column import ClockTimes, parse_times
from .day_periods import DayPeriods, numbered_periods, period_columns
from .hours_across import with_hours_down
from .interval_cells import is_time
from .interval_columns import intervals_beside, intervals_between, other_side, side_of
from .numbers import looks_numeric
from .stated_zone import zone_columns
from .table import Table
from .time_parts import (
    PartNames,
    TimeTexts,
    bare_dates,
    clock_positions,
    clocks_from_parts,
    clocks_in_columns,
    count_from_one,
    dates_from_parts,
    hours_in_column,
    mostly,
    part_names,
)
from .utc_times import UtcTimes, to_utc
from .written_times import WrittenTimes

#: Found in the name of a column of times that are in UTC, or at a stated offset from it: "time_utc".
_UTC_IN_NAME = re.compile(r"utc|gmt", re.IGNORECASE)


@dataclass(frozen=True)
class TimedTable:
    """A table, and the time of each of its rows in UTC."""

    table: Table
    times: Times
    #: The columns that hold times or parts of them, and so are no series.
    time_columns: set[str]
    #: [row, (start, end)] in the seconds of ``times``, if the table says what interval each row covers.
    intervals: np.ndarray | None = None


def with_times(table: Table, anchor_column: int, reading: Reading, progress: Progress) -> TimedTable:
    """Read each row's time. ``anchor_column`` is the position of a column that is known to hold times or a part."""
    table, anchor_column = with_hours_down(table, anchor_column)
    stamp_columns = _stamp_columns(table, anchor_column)
    chosen = _preferred_column(table, stamp_columns, progress) if stamp_columns else ""
    # An end is read from its start, which settles the clock that it goes by.
    start_name = other_side(chosen, stamp_columns) if side_of(chosen) == "end" else ""
    written = _written_times(table, table.header[anchor_column], stamp_columns, start_name or chosen, reading, progress)
    utc = to_utc(written, reading, progress)

    seconds = utc.end_seconds if start_name and utc.end_seconds is not None else utc.seconds
    real_rows = np.flatnonzero(~utc.is_void)
    if not real_rows.size:
        raise ChdError(f"{table.name} has no values; fill them in.")
    if utc.is_void.any():
        table.keep(real_rows)
    times = Times(seconds[real_rows], written.clock.times.calendar)
    return TimedTable(table, times, written.time_columns, _intervals(written, utc, real_rows))


def _stamp_columns(table: Table, anchor_column: int) -> list[str]:
    names = []
    for position, name in enumerate(table.header):
        cells = table.column(position)
        if position == anchor_column:
            # However many of its times are missing, that is the fault to report.
            holds_stamps = mostly([text for text in cells if text], is_time)
        elif TIME_NAME.search(name) or side_of(name):
            holds_stamps = mostly(cells, is_time)
        else:
            # 20200131 may be a date or a reading, and this column's name does not say that it is a date.
            holds_stamps = mostly(cells, is_time) and not mostly(cells, looks_numeric)
        if holds_stamps:
            names.append(name)
    return names


def _preferred_column(table: Table, names: list[str], progress: Progress) -> str:
    """Of several columns of stamps, one that is named as UTC comes first, and one that is named as local last."""
    in_utc = [name for name in names if _UTC_IN_NAME.search(name)]
    candidates = in_utc or names
    not_local = [name for name in candidates if not _is_local(name)]
    chosen = (not_local or candidates)[0]
    if len(names) > 1:
        progress.info(f"The times of {table.name} are taken from {chosen}.")
    return chosen


def _is_local(name: str) -> bool:
    return "local" in name.lower()


def _written_times(
    table: Table, anchor_name: str, stamp_columns: list[str], chosen: str, reading: Reading, progress: Progress
) -> WrittenTimes:
    """The times in the ``chosen`` column of stamps; if there is none, in columns of parts or of counts."""
    parts = part_names(table)
    time_columns = {anchor_name, *stamp_columns, *zone_columns(table)}
    time_columns.update(table.header[position] for position in clock_positions(table))
    if parts.give_dates:
        time_columns.update([parts.year, parts.month, parts.day, parts.day_of_year, parts.hour, parts.minute])

    if chosen:
        stamps = TimeTexts(list(table.column(table.position(chosen))), [chosen])
    elif parts.give_dates:
        stamps = dates_from_parts(table, parts)
    else:
        time_columns.update(name for name in table.header if TIME_NAME.search(name))
        return WrittenTimes(table, times_from_counts(table, anchor_name, progress), [anchor_name], time_columns)

    stamps, hour_numbers = _with_time_of_day(stamps, table, parts)
    parsed = parse_times(stamps.texts, reading.date_order, table.where, progress)
    columns = [name for name in stamps.columns if name]
    end_name = other_side(chosen, stamp_columns) if columns == [chosen] else ""
    written = WrittenTimes(
        table=table,
        clock=parsed.starts,
        columns=columns,
        time_columns=time_columns.union(columns),
        ends=parsed.ends or _ends_in_column(table, end_name, parsed.date_order, progress),
        marks_ends=_named_side(columns) == "end",
        has_local_twin=not _is_local(chosen) and _has_local_twin(table, stamps, stamp_columns),
    )
    return _with_periods(written, hour_numbers, progress)


def _has_local_twin(table: Table, stamps: TimeTexts, stamp_columns: Sequence[str]) -> bool:
    first_cells = [table.column(table.position(name))[0] for name in stamp_columns if _is_local(name)]
    return any(":" in text and text != stamps.texts[0] for text in first_cells)


def _with_time_of_day(stamps: TimeTexts, table: Table, parts: PartNames) -> tuple[TimeTexts, list[int] | None]:
    """If the stamps are only dates, join them with the time of day that other columns give.

    Hours that count from 1 are no times of day. They are given back beside the dates.
    """
    dates = bare_dates(stamps.texts)
    if dates is None:
        return stamps, None
    positions = clock_positions(table)
    hours = None if positions else hours_in_column(table, parts, dates)
    if positions:
        clocks = clocks_in_columns(table, positions)
    elif hours is None:
        return stamps, None
    elif count_from_one(hours, parts):
        return TimeTexts(dates, [*stamps.columns, parts.hour]), hours
    else:
        clocks = clocks_from_parts(table, parts, hours)
    texts = [f"{date} {clock}" for date, clock in zip(dates, clocks.texts)]
    return TimeTexts(texts, stamps.columns + clocks.columns), None


def _ends_in_column(table: Table, name: str, date_order: str, progress: Progress) -> ClockTimes | None:
    """None without such a column, or if it has gaps or faults: the starts are enough to go on."""
    if not name:
        return None
    try:
        return parse_times(list(table.texts(name)), date_order, table.where, muted(progress)).starts
    except ChdError:
        return None


def _with_periods(written: WrittenTimes, hour_numbers: list[int] | None, progress: Progress) -> WrittenTimes:
    """Where dates have numbered periods beside them: a period stands at its start, and an hour at its end."""
    table = written.table
    midnights = written.clock.times.seconds
    names = period_columns(table)
    if hour_numbers is not None:
        periods = DayPeriods(written.columns[-1], midnights, np.array(hour_numbers), HOUR)
        seconds = midnights + periods.numbers * HOUR
    elif names and not (midnights % DAY).any() and (found := numbered_periods(table, names[0], midnights)):
        periods = found
        seconds = midnights + (periods.numbers - 1) * periods.length_seconds
        progress.info(f"In {table.name}, {names[0]} counts periods of {duration_text(periods.length_seconds)}.")
    else:
        return written
    times = replace(written.clock.times, seconds=seconds)
    return replace(
        written,
        # A British settlement date is a local day, even where it is written as a midnight in UTC.
        clock=ClockTimes.without_zones(times) if periods.are_british else replace(written.clock, times=times),
        columns=list(dict.fromkeys([*written.columns, periods.column])),
        time_columns={*written.time_columns, periods.column},
        ends=None,
        periods=periods,
        marks_ends=hour_numbers is not None,
    )


def _named_side(columns: Sequence[str]) -> str:
    return next(filter(None, map(side_of, columns)), "")


def _intervals(written: WrittenTimes, utc: UtcTimes, rows: np.ndarray) -> np.ndarray | None:
    """What these rows cover, if the table says so. A plain column of hours from 1 to 24 may as well hold instants."""
    if utc.end_seconds is not None:
        return intervals_between(utc.seconds[rows], utc.end_seconds[rows])
    if written.periods and not written.marks_ends:
        return intervals_beside(utc.seconds[rows], "start", written.periods.length_seconds)
    side = _named_side(written.columns)
    return intervals_beside(utc.seconds[rows], side) if side else None
