"""A table with a row for each day and a column for each of its hours, as one with a row for each hour."""

from __future__ import annotations

import re

from .numbers import is_missing
from .table import Table

#: "HE1", "HE 01", "Hour 24", "hour_ending_7". Bare numbers, and H1 to H24, may be stations.
_HOUR_NAME = re.compile(r"(he|hr|hour|stunde|hora)[ _]?(ending)?[ _]?(?P<number>\d\d?)", re.IGNORECASE)
_HOURS_PER_DAY = 24


def with_hours_down(table: Table, anchor_column: int) -> tuple[Table, int]:
    """The table with the columns "hour ending" and "value" in place of its hours, and where its anchor then is.

    Any other table is given back as it is. Columns beside the hours stay only if they come before them, since those
    after them are totals.
    """
    matches = {position: _HOUR_NAME.fullmatch(name) for position, name in enumerate(table.header)}
    hours = {position: int(match["number"]) for position, match in matches.items() if match}
    if not set(range(1, _HOURS_PER_DAY)) <= set(hours.values()) or anchor_column > min(hours):
        return table, anchor_column
    cells = [
        (row, position)
        for row in range(table.row_count)
        for position, hour in hours.items()
        if hour <= _HOURS_PER_DAY or not is_missing(table.column(position)[row])
    ]
    kept = range(min(hours))
    columns = [[table.column(position)[row] for row, _ in cells] for position in kept]
    columns.append([str(hours[position]) for _, position in cells])
    columns.append([table.column(position)[row] for row, position in cells])
    hour_name = "hour" if 0 in hours.values() else "hour ending"
    header = [*table.header[: len(kept)], hour_name, "value"]
    return table.rearranged(header, columns, [row for row, _ in cells]), anchor_column
