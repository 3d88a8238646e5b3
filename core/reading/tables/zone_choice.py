"""Which zone each row's time is in.

A zone in the time's own cell always holds. For the other rows ``TIME_ZONE`` comes first, then what the table states,
and lastly UTC.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import HOUR
from ...wording import listing
from ..options import Reading
from .day_periods import BRITISH_ZONE
from .stated_zone import Statement, stated_zones
from .summer_evidence import follows_summer_time, likely_local_zone
from .written_times import WrittenTimes
from .zone_names import user_zone, zone_called
from .zones import UTC, Zone

#: The database's zones of these names have summer time, while those called EST and MST have none.
_USUALLY_CHANGING = ("WET", "CET", "EET")
#: The length of a time in our own series tables: 2020-01-31 13:00:00.
_SERIES_TABLE_STAMP = len("2020-01-31 13:00:00")


class FurtherReading(Reading):
    """The options for a file beside the main input. Its ``time_zone`` yields to any zone that the file states."""


@dataclass(frozen=True)
class ZonedRows:
    zone: Zone
    rows: np.ndarray


def choose_zones(written: WrittenTimes, reading: Reading, progress: Progress) -> list[ZonedRows]:
    """The zones, each with its rows. The log says which they are, and why."""
    name = written.table.name
    asked = user_zone(reading.time_zone) if reading.time_zone else None
    labelled = _zones_in_cells(written, asked)
    rows = np.arange(written.table.row_count)
    for part in labelled:
        rows = np.setdiff1d(rows, part.rows, assume_unique=True)
    if not rows.size:
        zones = listing(dict.fromkeys(part.zone.name for part in labelled))
        unused = ", and `TIME_ZONE` does not apply" if asked else ""
        progress.info(f"The times of {name} state their own zone ({zones}){unused}.")
        return labelled
    if written.are_dates:
        if asked:
            progress.info(f"{name} has dates without times of day, which `TIME_ZONE` leaves as they are.")
        return [*labelled, ZonedRows(UTC, rows)]

    statements = stated_zones(written.table, written.columns, written.has_local_twin)
    statements = statements or _implied_by_other_cells(written, labelled)
    is_stated = bool(statements) and all(statement.zone for statement in statements)
    if asked and not (is_stated and isinstance(reading, FurtherReading)):
        zone = _as_meant(asked, written, rows, progress)
        _report_asked(zone, statements, written, reading, progress)
        return [*labelled, ZonedRows(zone, rows)]
    parts = _stated_parts(statements, written, rows, progress) if statements else [_unstated(written, rows, progress)]
    _warn_of_summer_time(parts, written, progress)
    return labelled + parts


def _zones_in_cells(written: WrittenTimes, asked: Zone | None) -> list[ZonedRows]:
    """A zone that cannot be read is left to ``asked``, and refused if there is none."""
    labels = written.clock.rows_by_zone
    parts = []
    for label, rows in labels.items():
        zone = zone_called(label, beside=labels) if label else None
        if zone:
            parts.append(ZonedRows(zone, rows))
        elif label and not asked:
            raise ChdError(
                f"{written.table.where(rows[0])}: '{label.upper()}' does not tell which time zone is meant; "
                "name it, as `TIME_ZONE=America/Chicago` or `TIME_ZONE=+05:30`."
            )
    return parts


def _implied_by_other_cells(written: WrittenTimes, labelled: Sequence[ZonedRows]) -> list[Statement]:
    """Some tables label only the times around a change of the clocks, as CET and CEST."""
    if not labelled:
        return []
    text = "/".join(label.upper() for label in written.clock.rows_by_zone if label)
    return [Statement(zone_called(text), text, "some of its times")]


def _report_asked(
    zone: Zone, statements: Sequence[Statement], written: WrittenTimes, reading: Reading, progress: Progress
) -> None:
    name = written.table.name
    for statement in statements:
        if _contradicts(statement, zone, written.clock.times.seconds):
            progress.warn(
                f"The times of {name} are read as {zone.name}, since `TIME_ZONE` says so, although it has "
                f"'{statement.text}' in {statement.place}; leave `TIME_ZONE` unset to follow the table."
            )
            return
    if isinstance(reading, FurtherReading) and zone != UTC and _could_be_series_table(written):
        progress.warn(
            f"The times of {name} are read as {zone.name}, as `TIME_ZONE` says. If it is a series table from this "
            "toolbox, they are in UTC; then call its first column time_utc."
        )
    else:
        progress.info(f"The times of {name} are read as {zone.name}, as `TIME_ZONE` says.")


def _contradicts(statement: Statement, zone: Zone, clock_seconds: np.ndarray) -> bool:
    """Whether the statement puts any of its times at a moment when this zone's clock showed another."""
    if statement.zone is None:
        return False
    seconds = clock_seconds if statement.rows is None else clock_seconds[statement.rows]
    meanings = [statement.zone, Zone(statement.zone.region)] if statement.zone.region else [statement.zone]
    for meaning in meanings:
        moments = meaning.moments(seconds)
        agrees = moments.earlier + zone.offsets(moments.earlier) == seconds
        if (agrees | moments.is_skipped).all():
            return False
    return True


def _could_be_series_table(written: WrittenTimes) -> bool:
    table = written.table
    return table.header[0] == "time" and not table.notes and len(table.column(0)[0]) == _SERIES_TABLE_STAMP


def _stated_parts(
    statements: Sequence[Statement], written: WrittenTimes, rows: np.ndarray, progress: Progress
) -> list[ZonedRows]:
    name = written.table.name
    rows_of_zone: dict[Zone, list[np.ndarray]] = {}
    for statement in statements:
        own_rows = rows if statement.rows is None else np.intersect1d(rows, statement.rows, assume_unique=True)
        rows_of_zone.setdefault(statement.zone or UTC, []).append(own_rows)
    parts = []
    for zone, row_lists in rows_of_zone.items():
        own_rows = np.sort(np.concatenate(row_lists))
        if own_rows.size:
            parts.append(ZonedRows(_as_meant(zone, written, own_rows, progress), own_rows))

    unreadable = [statement for statement in statements if statement.zone is None]
    if unreadable:
        progress.warn(
            f"{name} has '{unreadable[0].text}' in {unreadable[0].place}, which does not settle its time zone, so "
            "those times count as UTC; if they are not, set `TIME_ZONE`, as Europe/Berlin or +01:00."
        )
    if len(unreadable) < len(statements):
        zones = listing(part.zone.name for part in parts)
        progress.info(f"The times of {name} are read as {zones}, as stated in {statements[0].place}.")
    return parts


def _unstated(written: WrittenTimes, rows: np.ndarray, progress: Progress) -> ZonedRows:
    name = written.table.name
    if not (written.periods and written.periods.are_british):
        progress.info(f"{name} states no time zone, so its times count as UTC; `TIME_ZONE` sets another.")
        return ZonedRows(UTC, rows)
    follows = follows_summer_time(BRITISH_ZONE, written, rows)
    zone = UTC if follows is False else BRITISH_ZONE
    is_doubtful = follows is None and zone.offsets(written.clock.times.seconds).any()
    report = progress.warn if is_doubtful or follows is False else progress.info
    report(
        f"{name} states no time zone, so its settlement periods count from midnight in {zone.name}; "
        "`TIME_ZONE` sets another."
    )
    return ZonedRows(zone, rows)


def _as_meant(zone: Zone, written: WrittenTimes, rows: np.ndarray, progress: Progress) -> Zone:
    """An abbreviation such as CET may be meant strictly, or for the clock that becomes CEST. The times may show it."""
    if not zone.region:
        return zone
    strict = replace(zone, region="")
    changing = Zone(zone.region)
    seconds = written.clock.times.seconds[rows]
    if (changing.offsets(seconds) == zone.fixed_seconds).all():
        return strict
    follows = follows_summer_time(changing, written, rows)
    if follows is None:
        follows = zone.name in _USUALLY_CHANGING
        hours = (zone.fixed_seconds or 0) / HOUR
        taken = f"the time of {changing.name}" if follows else f"UTC{hours:+g} all year"
        other = f"{hours:+g}" if follows else changing.name
        progress.warn(
            f"Nothing in {written.table.name} shows whether {zone.name} changes with the season. It is read as "
            f"{taken}; if that is wrong, set `TIME_ZONE={other}`."
        )
    return changing if follows else strict


def _warn_of_summer_time(parts: Sequence[ZonedRows], written: WrittenTimes, progress: Progress) -> None:
    if len(parts) != 1 or parts[0].zone.fixed_seconds is None:
        return
    likely = likely_local_zone(written.clock.times.seconds)
    if likely:
        progress.warn(
            f"{written.table.name} lacks just the hour that the clocks skip in spring in {likely.name}; "
            "if its times are local, set `TIME_ZONE` to their zone."
        )
