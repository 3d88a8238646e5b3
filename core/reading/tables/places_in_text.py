"""Places, and angles as people write them."""

from __future__ import annotations

import re
from typing import NamedTuple

#: A station's coordinates may change by this much, about 10 km, as rounding or a new mast changes them.
MOST_DRIFT_DEGREES = 0.1

#: An angle in lower case: "-6.25", "6,25 w", "w 6.25", "6°15'w", "6d15'30"w", "+56:52:00", "6 deg west".
_ANGLE = re.compile(
    r"""
    (?P<side_before>[nsew]?) [ ]?
    (?P<sign>[-+\u2212]?)
    (?P<degrees>\d+(?:[.,]\d+)?) [ ]?
    (?:
        (?: deg(?:rees?)?[._]? | [°ºd] | :(?=\d) ) [ ]?
        (?:
            (?P<minutes>\d+(?:[.,]\d+)?) (?: ['\u2032\u2019:] [ ]? | (?<=:\d\d) )
            (?: (?P<seconds>\d+(?:[.,]\d+)?) (?: ["\u2033\u201d] | '' | (?<=:\d\d) ) )?
        )?
    )?
    [ ]? (?: (?P<side_after>[nsew]) (?:orth|outh|ast|est)? \b )?
    """,
    re.VERBOSE,
)


class Place(NamedTuple):
    """In degrees north and east."""

    lat: float
    lon: float

    def is_near(self, other: Place) -> bool:
        """Whether both may be one station's."""
        east_degrees = (self.lon - other.lon + 180) % 360 - 180
        return max(abs(self.lat - other.lat), abs(east_degrees)) <= MOST_DRIFT_DEGREES


def leading_degrees(text: str) -> float | None:
    """The angle at the start of the text, negative to the south and west; None if there is none."""
    return _degrees(_ANGLE.match(text.strip().lower()))


def whole_degrees(text: str) -> float | None:
    """The angle that is all of the text; None if it is none."""
    return _degrees(_ANGLE.fullmatch(text.strip().lower()))


def _degrees(angle: re.Match[str] | None) -> float | None:
    if not angle:
        return None
    degrees = _number(angle["degrees"]) + _number(angle["minutes"]) / 60 + _number(angle["seconds"]) / 3600
    has_minus = angle["sign"] not in ("", "+")
    side = angle["side_before"] or angle["side_after"]
    return -degrees if has_minus or side in ("s", "w") else degrees


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
