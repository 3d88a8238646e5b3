"""A station's place from the notes above a table's header."""

from __future__ import annotations

import re

import numpy as np

from .column_names import is_coordinate_name
from .table import Table

_ANGLE = (
    r"([nsew]?) ?([-+\u2212]?)(\d+(?:[.,]\d+)?) ?"
    r"(?:[°d] ?(?:(\d+(?:\.\d+)?)['\u2032] ?(?:(\d+(?:\.\d+)?)[\"\u2033])?)?)? ?([nsew]\b)?"
)


def _degrees(text: str) -> float:
    """From -6.25, 6,25 W or 6°15'W; NaN from anything else."""
    match = re.match(_ANGLE, text.strip().lower())
    if not match:
        return np.nan
    size = sum(float(part.replace(",", ".")) / 60**rank for rank, part in enumerate(match.group(3, 4, 5)) if part)
    return -size if match[2] not in ("", "+") or (match[1] or match[6]) in ("s", "w") else size


def noted_place(table: Table, column: str) -> tuple[float, float] | None:
    """From rows called lat and lon, a BADC-CSV location line, or words such as "Latitude: 53.4"."""
    position = table.header.index(column)
    rows = [
        next((cells for cells in (note.cells for note in table.notes) if is_coordinate_name(cells[0], axis)), [])
        for axis in ("lat", "lon")
    ]
    location = next(
        (cells[2:4] for cells in (note.cells for note in table.notes) if cells[:2] == ["location", "G"]), []
    )
    if all(sum(map(bool, cells)) > 2 or (cells and len(table.header) == 2) for cells in rows):
        texts = [cells[position] if position < len(cells) else "" for cells in rows]
    elif len(location) == 2:
        texts = location
    else:
        notes = "\n".join((table.separator or " ").join(cells) for cells in (note.cells for note in table.notes))
        found = (
            re.search(rf"\b{word}(?: ?\([^)]*\))?[\s:=,;|'\"]+(.+)", notes, re.I)
            for word in ("lat(?:itude)?", "lon(?:gitude)?")
        )
        texts = [match[1] if match else "" for match in found]
    lat, lon = map(_degrees, texts)
    return None if np.isnan(lat + lon) else (lat, lon)
