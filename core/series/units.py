"""The units of wind speed and sunlight, however they are spelled."""

from __future__ import annotations

import re

#: For each unit of speed, a pattern of its plain spellings (see ``_plain``), and what it is in m/s.
_SPEEDS = {
    r"m(et(er|re)s?)?(/|per)s(ec(ond)?)?": 1.0,  # m/s, metres per second
    r"m(et(er|re)s?)?s(ec(ond)?)?-1": 1.0,  # m s-1, meter second-1
    r"mps|ms": 1.0,
    r"k(no)?ts?|kn": 1852.0 / 3600.0,  # a knot is a nautical mile an hour
    r"km(/|per)h(r|our)?|kmh(r|our)?(-1)?|kph": 1.0 / 3.6,
    r"mph|mi(les?)?(/|per)h(r|our)?": 0.44704,
    r"cm/s|cms-1": 0.01,
}
#: What each unit of energy is in joules, by its plain spelling.
_ENERGIES = {"j": 1.0, "kj": 1e3, "mj": 1e6, "wh": 3600.0, "kwh": 3.6e6, "ws": 1.0}
_PER_SQUARE_METRE = re.compile(r"(?P<unit>\w+?)(/m2|m-2)")
#: What a plant's or a fleet's output is given in.
_OUTPUT_UNITS = ("kW", "MW", "GW", "kWh", "MWh", "%")

_PUNCTUATION = re.compile(r"[\s*^._{}]")
_SUPERSCRIPTS = str.maketrans({"⁻": "-", "¹": "1", "²": "2"})


def _plain(units: str) -> str:
    """In lower case and without punctuation, so that "m s**-1", "m.s^{-1}" and "M s⁻¹" all give "ms-1"."""
    return _PUNCTUATION.sub("", units.lower()).translate(_SUPERSCRIPTS)


def metres_per_second(units: str) -> float | None:
    """What one of these units is in m/s, or None if they are not a speed."""
    spelling = _plain(units)
    for pattern, factor in _SPEEDS.items():
        if re.fullmatch(pattern, spelling):
            return factor
    return None


def is_irradiance(units: str) -> bool:
    """Whether these units are W/m²."""
    return _plain(units) in ("w/m2", "wm-2")


def joules_per_square_metre(units: str) -> float | None:
    """What one of these units is in J/m², or None if they are not an energy on an area."""
    match = _PER_SQUARE_METRE.fullmatch(_plain(units))
    if not match:
        return None
    return _ENERGIES.get(match["unit"])


def is_unit(text: str) -> bool:
    """Whether the text is a unit that wind, sunlight or output is given in."""
    is_speed = metres_per_second(text) is not None
    is_sunlight = is_irradiance(text) or joules_per_square_metre(text) is not None
    return is_speed or is_sunlight or text in _OUTPUT_UNITS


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
