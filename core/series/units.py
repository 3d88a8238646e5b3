"""The units of wind speed and sunlight, however they are spelled."""

from __future__ import annotations

import re

_SPEEDS = (
    (r"m(et(er|re)s?)?(/|per)s(ec(ond)?)?|m(et(er|re)s?)?s(ec(ond)?)?-1|mps|ms", 1.0),
    (r"k(no)?ts?|kn", 1852.0 / 3600.0),
    (r"km(/|per)h(r|our)?|kmh(r|our)?(-1)?|kph", 1.0 / 3.6),
    (r"mph|mi(les?)?(/|per)h(r|our)?", 0.44704),
    (r"cm/s|cms-1", 0.01),
)
_ENERGIES = {"j": 1.0, "kj": 1e3, "mj": 1e6, "wh": 3600.0, "kwh": 3.6e6, "ws": 1.0}


def _plain(units: str) -> str:
    return re.sub(r"[\s*^._{}]", "", units.lower()).translate(str.maketrans("⁻¹²", "-12"))


def metres_per_second(units: str) -> float | None:
    """What one of these units is in m/s, or None if they are not a speed."""
    return next((factor for pattern, factor in _SPEEDS if re.fullmatch(pattern, _plain(units))), None)


def is_irradiance(units: str) -> bool:
    return bool(re.fullmatch(r"w(/m2|m-2)", _plain(units)))


def joules_per_square_metre(units: str) -> float | None:
    match = re.fullmatch(r"(\w+?)(/m2|m-2)", _plain(units))
    return _ENERGIES.get(match[1]) if match else None


def is_unit(text: str) -> bool:
    """One that wind, sunlight or output is given in."""
    is_known = metres_per_second(text) or is_irradiance(text) or joules_per_square_metre(text)
    return bool(is_known) or text in ("kW", "MW", "GW", "kWh", "MWh", "%")


def same_units(one: str, other: str) -> bool:
    """Also true if either is unknown."""
    for size in (metres_per_second, joules_per_square_metre, is_irradiance):
        if size(one) and size(one) == size(other):
            return True
    return not one or not other or _plain(one) == _plain(other)
