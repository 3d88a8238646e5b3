"""The words around a zone's name: whether they say that times are in UTC, or only compare the times with it."""

from __future__ import annotations

import re

_UTC = r"(?:utc|gmt|ut|z|(?:coordinated )?universal time(?: coordinated)?|greenwich mean time)"
#: Words or a signed number that move the times: "GMT minus 5", "add 10 hours to UTC", "UTC = time + 7 h".
_SHIFT = re.compile(
    rf"""
      \b (ahead|behind|plus|minus|add(ed|ing)?|subtract\w*|earlier|later) \b
    | \b (east[ ]of|west[ ]of|from|not|not[ ]in|to[ ]get|to[ ]obtain) [ ] (?-x:{_UTC}) \b
    | (\+ | (?<![\w)])- | (?<=time)-) [ ]? 0?[1-9]\d? ([:.]?\d\d?)? [ ]? (h\b|hrs?\b|hours?\b(?![ ]\w)|[);,]|$)
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: A clause that leads from the times to local time, as in "Times in UTC; add 1 hour for local time".
_WAY_TO_LOCAL_TIME = re.compile(r"[;,.(][^;,.(]*\b(for|to get|to obtain) (the )?local\b[^;,.]*", re.IGNORECASE)
#: "in UTC", "Time: GMT", "(UTC)", with nothing after it that qualifies it, as "in winter" would.
_PLAINLY_UTC = re.compile(
    rf"""
    ( ^ | [-:=,;.(\[/|\t'"]
    | \b (in|en|em|im|is|are|as|ist|sind|use[sd]?|using|always|all|zone|\w*times?|\w*stamps?|dates?|hours?|zeit|tijd
         |heures?|hora|hh:?mm(:?ss)?|(converted|refers?|referenced|set|according|time)[ ]to|based[ ]on)
    )
    [ ]* (?-x:{_UTC}) [ ]*
    ( $ | [-:,;.()\[\]/|\t'"]
    | \b (time\w*|zone|zeit|dates?|hours|format|and|at|as|for|with(out|[ ]no)|throughout|unless|all|is[ ]used|yyyy\w*
         |angegeben) \b
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: "Timestamps in Beijing time", "Times are in MSK", "Times are local"; but not "Times in Unix time" or "in ISO 8601".
_UNKNOWN_ZONE = re.compile(
    r"""
    (?i: \b (times?|time[ ]?stamps?|dates?|hours|clock|data) \b ([ ]\w+){0,3}? ([ ](in|are|is|to)[ ]|:[ ]?|[ ]?\() )
    (?! (?i:unix|posix|epoch|iso|real|date|start|end|valid|observation|the|yy|dd|mm|hh|excel|julian|csv|ascii|utf) )
    ( ([A-Z][\w.]+[ ]){1,3} [Tt]ime\b | (MSK|WIB|WITA?|(?!GMT)[A-Z]{1,3}[SD]T|[A-Z]{2}T(?<!GMT)) [).]?$ | local[).]?$ )
    """,
    re.VERBOSE,
)


def tells_of_a_shift(text: str) -> bool:
    """Whether the text has the times some way off the zone that it mentions."""
    return bool(_SHIFT.search(_WAY_TO_LOCAL_TIME.sub("", text).replace("\N{MINUS SIGN}", "-")))


def is_plainly_utc(text: str) -> bool:
    """Whether the text mentions UTC in one of the usual ways of saying that times are in it."""
    return bool(_PLAINLY_UTC.search(text))


def names_unknown_zone(text: str) -> bool:
    """Whether the text has the form of saying what zone the times are in, whatever zone that is."""
    return bool(_UNKNOWN_ZONE.search(text))
