"""The units of wind speed and sunlight, however they are spelled."""

from __future__ import annotations

import re

#: For each unit of speed, a pattern of its plain spellings (see ``_plain``), and what it is in m/s.
_SPEEDS = {
    r"m(et(er|re)s?)?(/|per|pro)s(ec(ond)?|ek(unde?)?)?": 1.0,  # m/s, metres per second
    r"m(et(er|re)s?)?s(ec(ond)?)?-1": 1.0,  # m s-1, meter second-1
    r"mps|ms": 1.0,
    r"k(no)?ts?|kn|knts?|knoten": 1852.0 / 3600.0,  # a knot is a nautical mile an hour
    r"km(/|per)h(r|our)?|kmh(r|our)?(-1)?|km?ph": 1.0 / 3.6,
    r"mph|mi(les?)?(/|per)h(r|our)?": 0.44704,
    r"cm/s|cms-1": 0.01,
}
#: What each unit of energy is in joules, by its plain spelling.
_ENERGIES = {"j": 1.0, "kj": 1e3, "mj": 1e6, "wh": 3600.0, "kwh": 3.6e6, "ws": 1.0, "w-hr": 3600.0, "kw-hr": 3.6e6}
#: An energy on an area, which may say that it is a day's: "j/cm2", "kw-hr/m2/day", "mjm-2d-1".
_ENERGY_ON_AREA = re.compile(r"(?P<energy>[a-z-]+?)(/(?P<over>c?m)2|(?P<times>c?m)-2)(/d(ay)?|d(ay)?-1)?")
#: The square metres in each unit of area, by its side.
_AREAS = {"m": 1.0, "cm": 1e-4}
#: A factor before the units: the "0.1" of "0.1 m/s", the "1/10" of "1/10 kt", or "tenths of".
_SCALED = re.compile(
    r"""
    \s* (?: 1/(?P<divisor>10+) | (?P<factor>0[.,]0*[1-9]\d*) | (?P<tenths>tenths?(?:\sof)?(?:\sa)?) )
    \s* [*x×]? \s* (?P<units>[a-z].*)
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: What a plant's or a fleet's output is given in.
_OUTPUT_UNITS = ("kW", "MW", "GW", "kWh", "MWh", "%")

_PUNCTUATION = re.compile(r"[\s*^._{}()·]")
_SUPERSCRIPTS = str.maketrans({"⁻": "-", "¹": "1", "²": "2"})


def _plain(units: str) -> str:
    """In lower case and without punctuation, so that "m s**-1", "m.s^{-1}" and "M s⁻¹" all give "ms-1"."""
    squared = re.sub(r"m\*m\b", "m2", units.lower())
    return _PUNCTUATION.sub("", squared).translate(_SUPERSCRIPTS)


def split_scale(units: str) -> tuple[float, str]:
    """The factor and the units proper: (0.1, "m/s") for "0.1 m/s", and (1, "kn") for "kn"."""
    scaled = _SCALED.fullmatch(units)
    if not scaled:
        return 1.0, units
    if scaled["factor"]:
        return float(scaled["factor"].replace(",", ".")), scaled["units"]
    return 1.0 / float(scaled["divisor"] or 10), scaled["units"]


def metres_per_second(units: str) -> float | None:
    """What one of these units is in m/s, or None if they are not a speed."""
    scale, unscaled = split_scale(units)
    spelling = _plain(unscaled)
    for pattern, factor in _SPEEDS.items():
        if re.fullmatch(pattern, spelling):
            return scale * factor
    return None


def is_irradiance(units: str) -> bool:
    """Whether these units are W/m²."""
    return bool(re.fullmatch(r"w(atts?)?(/m2|m-2|/sqm|persquaremet(er|re))", _plain(units)))


def joules_per_square_metre(units: str) -> float | None:
    """What one of these units is in J/m², or None if they are not an energy on an area."""
    scale, unscaled = split_scale(units)
    match = _ENERGY_ON_AREA.fullmatch(_plain(unscaled))
    if not match or match["energy"] not in _ENERGIES:
        return None
    return scale * _ENERGIES[match["energy"]] / _AREAS[match["over"] or match["times"]]


def is_speed_or_sunlight(units: str) -> bool:
    """Whether these are units of speed or of sunlight, perhaps with a factor."""
    _, unscaled = split_scale(units)
    return bool(metres_per_second(unscaled) or is_irradiance(unscaled) or joules_per_square_metre(unscaled))


def is_unit(text: str) -> bool:
    """Whether the text is a unit that wind, sunlight or output is given in."""
    return is_speed_or_sunlight(text) or text in _OUTPUT_UNITS


def same_units(one: str, other: str) -> bool:
    """Whether two spellings mean the same. Units that are not stated agree with any."""
    if not one or not other:
        return True
    if is_irradiance(one) and is_irradiance(other):
        return True
    for size_of in (metres_per_second, joules_per_square_metre):
        size = size_of(one)
        if size is not None and size == size_of(other):
            return True
    return _plain(one) == _plain(other)
