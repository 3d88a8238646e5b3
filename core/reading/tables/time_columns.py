"""The times of a table's rows, from one column or several."""

from __future__ import annotations

import re
from typing import Callable

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.times import DAY, HOUR, Times
from .dates import CLOCK, is_stamp, parse_times
from .numbers import looks_numeric
from .table import Table

TIME_NAME = re.compile(r"time|date|datum|zeit|fecha|tijd|(?<![a-z])(m?utc|mtu|epoch|yyyymmdd)(?![a-z])", re.IGNORECASE)
YEAR_NAME = r"year|yr|yyyy|jahr"
_DATE_PARTS = (YEAR_NAME, r"month|mo|mon|mm|monat", r"day|dy|dd|date|tag")
_HOUR_NAME, _MINUTE_NAME = r"hour|hr|hh|uur|stunde|time|hhmm", r"minute|min|mn"
_ZONE = re.compile(r"(?:utc|gmt) ?([+-])(\d\d?)(?::?(\d\d))?")
_EXCEL_EPOCH_DAYS = 25_569


def _mostly(table: Table, position: int, test: Callable[[str], object]) -> bool:
    sample = table.column(position)[:20]
    return 2 * sum(bool(test(text)) for text in sample) > len(sample)


def _named(table: Table, form: str) -> str:
    return next((name for name in table.header if re.fullmatch(form, name.lower())), "")


def _whole_numbers(table: Table, name: str, default: int) -> np.ndarray:
    values = table.numbers(name) if name else np.full(len(table.lines), default)
    if wrong := np.flatnonzero(~(np.abs(values) < 1e9) | (values != np.round(values))).tolist():
        raise ChdError(f"{table.where(wrong[0])}: {name} is not a whole number; mend the line.")
    return values.astype(int)


def _clock(table: Table, dates: list[str], has_parts: bool) -> tuple[list[str], set[str]]:
    """Each row's time of day from columns beside the date, and those columns; nothing if there are none."""
    for position, name in enumerate(table.header):
        if _mostly(table, position, CLOCK.fullmatch):
            return list(table.column(position)), {name}
    hour, minute = _named(table, _HOUR_NAME), _named(table, _MINUTE_NAME)
    is_whole = hour and all(re.fullmatch(r"\d{1,4}", text, re.ASCII) for text in set(table.texts(hour)))
    # Beside daily dates, HR is more likely Croatia.
    if not is_whole or (hour.lower() == "hr" and not has_parts and len(set(dates)) == len(dates)):
        return [], set()
    hours, minutes = _whole_numbers(table, hour, 0), _whole_numbers(table, minute, 0)
    if max(map(len, table.texts(hour))) > 2:
        hours, minutes = np.divmod(hours, 100)
    return [f"{h:02}:{m:02}" for h, m in zip(hours.tolist(), minutes.tolist())], {hour, minute}


def read_times(table: Table, anchor: int, date_order: str, progress: Progress) -> tuple[Times, set[str]]:
    """And the columns that hold times or parts of them. ``anchor`` is a column that is known to."""
    header = table.header
    # Eight digits may be a date or a reading, so away from the anchor they need a name that says which.
    stamps = [
        name
        for at, name in enumerate(header)
        if _mostly(table, at, is_stamp)
        and (at == anchor or TIME_NAME.search(name) or not _mostly(table, at, looks_numeric))
    ]
    parts = [_named(table, form) for form in _DATE_PARTS]
    has_parts = bool(parts[0] and parts[1])
    used = {header[anchor], *stamps, *(name for at, name in enumerate(header) if _mostly(table, at, CLOCK.fullmatch))}
    if has_parts:
        used |= {*parts, _named(table, _HOUR_NAME), _named(table, _MINUTE_NAME)}
    if stamps:
        chosen = min(stamps, key=lambda name: (not re.search("utc|gmt", name.lower()), "local" in name.lower()))
        if len(stamps) > 1:
            progress.info(f"The times of {table.name} are taken from {chosen}.")
        texts = list(table.column(header.index(chosen)))
    elif has_parts:
        chosen = ""
        texts = [
            "{:04}-{}-{}".format(*row) for row in zip(*(_whole_numbers(table, name, 1).tolist() for name in parts))
        ]
    else:
        return _from_numbers(table, header[anchor], progress), used | set(filter(TIME_NAME.search, header))

    dates = [re.sub(r"[ T]00:00(:00)?$", "", text) for text in texts]
    if not any(":" in text for text in dates) and not re.fullmatch(r"\d{10,}", dates[0]):
        clock, columns = _clock(table, dates, has_parts)
        if clock:
            texts, used, chosen = (
                [f"{date} {time}" for date, time in zip(dates, clock)],
                used | columns,
                f"{chosen} {columns}",
            )
    zone = _ZONE.search(chosen.lower())
    offset = int(f"{zone[1]}1") * (int(zone[2]) * HOUR + int(zone[3] or 0) * 60) if zone else 0
    return parse_times(texts, date_order, table.where, progress, offset), used


def _from_numbers(table: Table, name: str, progress: Progress) -> Times:
    values = table.numbers(name)
    for kind, low, high, seconds in (
        ("spreadsheet day numbers", 10_000, 80_000, (values - _EXCEL_EPOCH_DAYS) * DAY),
        ("Unix seconds", 1e8, 5e9, values),
        ("Unix milliseconds", 1e11, 5e12, values / 1000),
    ):
        if ((values > low) & (values < high)).all():
            times = Times(np.round(seconds).astype(np.int64))
            progress.warn(f"In {table.name}, {name} is read as {kind}, so that it starts at {times.text(0)}.")
            return times
    raise ChdError(f"In {table.name}, {name} holds numbers and no dates; write times as 2020-01-31 13:00.")
