"""Column names: their plain spelling, and those that stand for a time or a coordinate."""

from __future__ import annotations

import re
from collections.abc import Iterable

#: A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe stands before it.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

#: Found in the name of a column of times: "valid_time", "Datum", "MTU (CET)"; but not in "Time Zone" or "utc_offset".
TIME_NAME = re.compile(
    r"(time|date|datum|zeit|fecha|tijd|(?<![a-z])(m?utc|mtu|epoch|yyyymmdd)(?![a-z]))(?![ _-]?(zone|offset))",
    re.IGNORECASE,
)
#: The whole name of a column of years, in lower case.
YEAR_NAME = re.compile(r"year|yr|#?yy(yy)?|jahr")

#: The whole name of a coordinate in lower case, perhaps with its units: "lat", "station_latitude", "lon (deg e)".
_COORDINATE_NAMES = {
    "lat": re.compile(r"(cell_|site_|station_)?(lat|latitude|breite|geobreite)([ _]*[(\[]?(deg|°|dd|n\b).*)?"),
    "lon": re.compile(
        r"(cell_|site_|station_)?(lon|long|lng|longitude|laenge|länge|geolaenge)([ _]*[(\[]?(deg|°|dd|e\b).*)?"
    ),
}
_WORD = re.compile(r"[^\W_]+")
_CAPITAL_IN_WORD = re.compile(r"(?<=[a-z])(?=[A-Z])")


def is_coordinate_name(name: str, axis: str) -> bool:
    """Whether the name stands for this ``axis``, which is "lat" or "lon"."""
    return bool(_COORDINATE_NAMES[axis].fullmatch(name.lower()))


def coordinate_column(names: Iterable[str], axis: str) -> str | None:
    """The first of the names that stands for this ``axis``, which is "lat" or "lon"."""
    for name in names:
        if is_coordinate_name(name, axis):
            return name
    return None


def name_words(name: str) -> list[str]:
    """The words of a name in lower case: "PeriodEnd_UTC" has period, end and utc."""
    return [word.lower() for word in _WORD.findall(_CAPITAL_IN_WORD.sub(" ", name))]


def plain_name(name: str) -> str:
    """The name on one line, and without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    if name.startswith("'") and name[1:].startswith(FORMULA_STARTS):
        name = name[1:]
    return " ".join(name.split())
