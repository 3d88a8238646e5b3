"""A factor that a column's name or description gives apart from its units."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...series.units import split_scale

#: A factor below 1 can only be meant to multiply the stored numbers, as in CF.
_PLAIN_FACTOR = re.compile(r"scal(e|ing)[ _]factor( of| is)?[ :=]*(?P<factor>0\.0*1)(?!\d)", re.IGNORECASE)
_UNITS = r"(m/s|s-1|kts?|knots|mph|km/h|m\^?2|m²)"
_POWER_OF_TEN = r"(10+|0\.0*1)(?![\d.]*\d| ?(m\b|min))"
#: Some providers mean by these what was done to the values, and others what is to be done.
_UNCLEAR_FACTOR = re.compile(
    rf"""
      {_UNITS} [)\]]? [ ]? [*x×/] [ ]? (?-x:{_POWER_OF_TEN})
    | (?<![\d.]) 10+ [ ]? [*x×] [ ]? {_UNITS}
    | (scal(e|ing)[ _]factor([ ]of|[ ]is)? | (multiplied|divided|scaled)[ ]by) [ :=]* (?-x:{_POWER_OF_TEN})
    """,
    re.IGNORECASE | re.VERBOSE,
)


def with_noted_factor(units: str, descriptions: Sequence[str]) -> str:
    """The units with any plain factor: "0.1 m/s" for "m/s" and "scale factor 0.1"."""
    found = _PLAIN_FACTOR.search("; ".join(descriptions))
    if found and units and split_scale(units)[0] == 1.0:
        return f"{found['factor']} {units}"
    return units


def unclear_factor(units: str, descriptions: Sequence[str]) -> str:
    """The words that tell of a factor which these units lack, such as "m/s * 10"; empty if there are none."""
    text = "; ".join(descriptions)
    found = _UNCLEAR_FACTOR.search(text)
    if found and split_scale(units)[0] == 1.0 and (units or re.search(_UNITS, found[0], re.IGNORECASE)):
        return found[0]
    return ""
