"""Zones as people write them: Europe/Berlin, +01:00, UTC-7, 3600, CET, CET/CEST, Eastern Standard Time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...errors import ChdError
from ...series.times import HOUR, MINUTE
from .zone_wording import tells_of_a_shift
from .zones import UTC, Zone, fixed_zone, named_zone


class _Region(NamedTuple):
    """A zone with summer time, its hours east of UTC in winter, and its abbreviations."""

    name: str
    winter_hours: float
    winter: str
    summer: str
    #: Those that stand for whichever time is in force.
    all_year: tuple[str, ...] = ()


_REGIONS = (
    _Region("Europe/London", 0, "GMT", "BST"),
    _Region("Europe/Lisbon", 0, "WET", "WEST"),
    _Region("Europe/Brussels", 1, "CET", "CEST"),
    _Region("Europe/Berlin", 1, "MEZ", "MESZ"),
    _Region("Europe/Athens", 2, "EET", "EEST"),
    _Region("America/New_York", -5, "EST", "EDT", ("EPT", "ET")),
    _Region("America/Chicago", -6, "CST", "CDT", ("CPT", "CT")),
    _Region("America/Denver", -7, "MST", "MDT", ("MPT", "MT")),
    _Region("America/Los_Angeles", -8, "PST", "PDT", ("PPT", "PT")),
    _Region("America/Anchorage", -9, "AKST", "AKDT"),
    _Region("Australia/Adelaide", 9.5, "ACST", "ACDT"),
    _Region("Australia/Sydney", 10, "AEST", "AEDT"),
    _Region("Pacific/Auckland", 12, "NZST", "NZDT"),
)
_HOURS_WITHOUT_SUMMER_TIME = {"HST": -10, "BRT": -3, "SAST": 2, "AWST": 8, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9}
_NAMES_OF_UTC = ("UTC", "GMT", "UT", "Z")
#: Several zones share each of these, so it counts only beside that of the other season, as in CST/CDT.
_SHARED = ("CST", "BST", "IST", "AST")


def _abbreviations() -> dict[str, Zone]:
    zones = {name: Zone(name, hours * HOUR) for name, hours in _HOURS_WITHOUT_SUMMER_TIME.items()}
    for region in _REGIONS:
        winter_seconds = round(region.winter_hours * HOUR)
        zones[region.winter] = Zone(region.winter, winter_seconds, region.name)
        zones[region.summer] = Zone(region.summer, winter_seconds + HOUR, region.name)
        zones.update(dict.fromkeys(region.all_year, Zone(region.name)))
    zones.update(dict.fromkeys(_NAMES_OF_UTC, UTC))
    return zones


_ZONE_OF_ABBREVIATION = _abbreviations()
#: Names in full, less the word "time", and their abbreviations.
_FULL_NAMES = {
    "universal": "UTC",
    "greenwich mean": "UTC",
    "british summer": "BST",
    "western european": "WET",
    "western european summer": "WEST",
    "central european": "CET",
    "central european summer": "CEST",
    "eastern european": "EET",
    "eastern european summer": "EEST",
    "australian western standard": "AWST",
    "australian central standard": "ACST",
    "australian eastern standard": "AEST",
    "australian eastern daylight": "AEDT",
    **{
        f"{part}{season}": f"{part[0].upper()}{letter}T"
        for part in ("eastern", "central", "mountain", "pacific")
        for season, letter in ((" standard", "S"), (" daylight", "D"), (" prevailing", "P"), ("", "P"))
    },
}

#: No zone on Earth is further from UTC.
_MOST_OFFSET_SECONDS = 14 * HOUR
#: Every zone's offset today is a whole number of these, so any other bare number is no offset.
_OFFSET_STEP_SECONDS = 15 * MINUTE
_UNIT_SECONDS = {"h": HOUR, "m": MINUTE, "s": 1}
#: +01:00, -0530, 5:30
_CLOCK_OFFSET = re.compile(r"(?P<sign>[+-]|(?=\d\d?:))(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)(:00)?( ?h\w*)?")
#: -7, 5.5 h, 3600
_COUNTED_OFFSET = re.compile(r"(?P<count>[+-]?\d{1,5}([.,]\d{1,6})?) ?(?P<unit>h|hrs?|hours?|min|minutes|s|seconds)?")
_DATABASE_NAME = re.compile(r"[a-z]+(/[a-z][\w+-]*){1,2}", re.IGNORECASE | re.ASCII)

#: The offset after UTC in running text. A dash between spaces is a minus only if no further words follow.
_OFFSET_IN_TEXT = r" ?[+-](?:\d| \d(?=[\d:.]*(?: ?h| ?[),;]|$))|(?<=\+) \d)\d{0,3}(?:[:.]\d\d?)?(?!\d)"
_CONTINENTS = "Africa|America|Antarctica|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US"
#: Abbreviations of two letters are too often something else, such as PT for Portugal.
_LONG_ABBREVIATIONS = "|".join(name for name in (*_ZONE_OF_ABBREVIATION, *_SHARED) if len(name) > 2)
_MENTION = re.compile(
    rf"""
      (?<![/\w]) (?P<name> (?:{_CONTINENTS}) (?:/[A-Z][\w+-]*){{1,2}} )
    | (?i:utc|gmt) :? (?P<offset> (?-x:{_OFFSET_IN_TEXT}) )
    | (?i: \b (?P<full_name> (?-x:{"|".join(_FULL_NAMES)}) ) [ ]time )
    | (?<![A-Za-z]) (?P<abbreviation> {_LONG_ABBREVIATIONS} | UT | (?i:utc|gmt) ) (?![A-Za-z]|[ _](?i:offset))
    """,
    re.VERBOSE | re.ASCII,
)


def user_zone(text: str) -> Zone:
    """The zone that the user has asked for."""
    zone = zone_called(text)
    if zone is None:
        raise ChdError(
            f"'{text}' is not the name of one time zone; give a name, as `TIME_ZONE=Europe/Berlin`, "
            "or an offset from UTC, as `TIME_ZONE=+01:00`."
        )
    return zone


def zone_called(text: str, unit: str = "", beside: Iterable[str] = ()) -> Zone | None:
    """The one zone that a whole cell or value names; None if it names none, or several.

    ``unit`` is "h", "m" or "s" where the unit of a bare number is known. ``beside`` are the other cells of its column.
    """
    text = text.replace("\N{MINUS SIGN}", "-").strip("()[]'\" ")
    offset = _offset_zone(text, unit)
    if offset:
        return offset
    words = text.upper().split("/")
    if all(word in _ZONE_OF_ABBREVIATION for word in words):
        return _agreed(_abbreviated(words, [*words, *map(str.upper, beside)]))
    if _DATABASE_NAME.fullmatch(text):
        return named_zone(text)
    return zone_in_text(text)


def zone_in_text(text: str) -> Zone | None:
    """The one zone that running text mentions, perhaps in several ways; None if it mentions none, or several."""
    zones: list[Zone | None] = []
    abbreviations = []
    for mention in _mentions(text):
        if mention["name"]:
            zones.append(named_zone(mention["name"]))
        elif mention["offset"]:
            zones.append(_offset_zone(mention["offset"].replace(" ", ""), "h"))
        elif mention["full_name"]:
            zones.append(_ZONE_OF_ABBREVIATION[_FULL_NAMES[mention["full_name"].lower()]])
        else:
            abbreviations.append(mention["abbreviation"].upper())
    zone = _agreed(zones + _abbreviated(abbreviations, abbreviations))
    return None if zone == UTC and tells_of_a_shift(text) else zone


def mention_starts(text: str) -> list[int]:
    """Where the text mentions a zone, whether or not that can be read."""
    return [mention.start() for mention in _mentions(text)]


def _mentions(text: str) -> list[re.Match[str]]:
    return list(_MENTION.finditer(text.replace("\N{MINUS SIGN}", "-")))


def _abbreviated(words: Sequence[str], context: Sequence[str]) -> list[Zone | None]:
    """The zone of each abbreviation. Those of both seasons together stand for the zone that changes between them."""
    for region in _REGIONS:
        if region.winter in words and region.summer in words:
            return [Zone(region.name)]
    pairs = [(region.winter, region.summer) for region in _REGIONS]
    paired = {word for pair in pairs if set(pair) <= set(context) for word in pair}
    return [_ZONE_OF_ABBREVIATION[word] if word in paired or word not in _SHARED else None for word in words]


def _agreed(zones: Sequence[Zone | None]) -> Zone | None:
    """The zone that all of these mean, as in "Europe/Berlin (UTC+1)" or "CST (UTC-6)"."""
    readable = [zone for zone in zones if zone]
    changing = {zone for zone in readable if zone.fixed_seconds is None}
    offsets = {zone.fixed_seconds for zone in readable}
    if changing:
        # Beside plain UTC, as in "UTC; the site is in Europe/Berlin", a name need not be that of the times.
        return changing.pop() if len(changing) == 1 and UTC not in readable else None
    if len(offsets) != 1 or (None in zones and UTC in readable):
        return None
    # An offset says more than an abbreviation, which may be meant loosely.
    return min(readable, key=lambda zone: zone.region)


def _offset_zone(text: str, unit: str) -> Zone | None:
    seconds = _offset_seconds(text.lower(), unit)
    if seconds is None or abs(seconds) > _MOST_OFFSET_SECONDS:
        return None
    is_whole_step = seconds % _OFFSET_STEP_SECONDS == 0
    if not (is_whole_step or (seconds % MINUTE == 0 and _CLOCK_OFFSET.fullmatch(text))):
        return None
    return fixed_zone(round(seconds))


def _offset_seconds(text: str, unit: str) -> float | None:
    clock = _CLOCK_OFFSET.fullmatch(text)
    if clock and unit in ("", "h") and int(clock["hours"]) * HOUR <= _MOST_OFFSET_SECONDS:
        seconds = int(clock["hours"]) * HOUR + int(clock["minutes"]) * MINUTE
        return -seconds if clock["sign"] == "-" else seconds
    counted = _COUNTED_OFFSET.fullmatch(text)
    if not counted:
        return None
    count = float(counted["count"].replace(",", "."))
    evident_unit = "s" if abs(count) >= HOUR else "h"
    return count * _UNIT_SECONDS[(counted["unit"] or unit or evident_unit)[0]]
