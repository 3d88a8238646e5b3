"""Choosing what to read: one variable, or two wind components."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..errors import ChdError, NeedsChoice
from ..wording import listing
from .backends.store import Variable

_EAST_TO_NORTH = (("u", "v"), ("eastward", "northward"), ("x_wind", "y_wind"), ("zonal", "meridional"))
_EASTWARD = re.compile(r"^(\d*u|ua|uas|uwnd|ugrd)(\d|_|\b)|[_ ]u$|eastward|x_wind|zonal")
_RESOURCE = re.compile(
    r"wind|wnd|speed|gust|^ws|^si\d|cf(_|$)|capacity|solar|shortwave|irradian|^ssrd$|^fdir$|^sis$|^rsds$|^ghi$"
)


def _northward_spellings(name: str) -> list[str]:
    return [name.lower().replace(east, north, 1) for east, north in _EAST_TO_NORTH if east in name.lower()]


def are_wind_pair(east: str, north: str) -> bool:
    """Judged by name alone, and so strictly: the stations LU and LV are no pair."""
    return bool(_EASTWARD.search(east.lower())) and north.lower() in _northward_spellings(east)


def wind_pairs(variables: Mapping[str, Variable]) -> list[tuple[str, str]]:
    """Eastward and northward components that belong together, by name or else by standard name."""
    by_lower = {name.lower(): name for name in variables}
    pairs = []
    for name, variable in variables.items():
        standard = variable.text("standard_name")
        partners = [by_lower[spelling] for spelling in _northward_spellings(name) if spelling in by_lower]
        if not partners and standard.startswith("eastward_wind"):
            wanted = standard.replace("eastward", "northward")
            partners = [other for other, v in variables.items() if v.text("standard_name") == wanted]
        if len(partners) == 1:
            pairs.append((name, partners[0]))
    return pairs


def choose_variables(input_name: str, variables: Mapping[str, Variable], wanted: str) -> tuple[str, ...]:
    """The names that VARIABLE stands for. If it is empty, the one wind or solar candidate."""
    pairs = wind_pairs(variables)
    known = listing(variables, 40)
    remedy = "set `VARIABLE` to one of them" + (f", or to a wind pair as {','.join(pairs[0])}" if pairs else "")
    names = [name.strip() for name in wanted.split(",") if name.strip()]
    if not names:
        paired = {name for pair in pairs for name in pair}
        singles = [name for name in variables if name not in paired]
        sensible = [*pairs, *((name,) for name in singles if _is_resource(variables[name]))]
        candidates = sensible or [(name,) for name in singles]
        if len(candidates) > 1:
            raise NeedsChoice(
                f"{input_name} has several variables ({known}); {remedy}.", {"variable": ",".join(candidates[0])}
            )
        return candidates[0]

    chosen = []
    for name in names:
        matches = [name] if name in variables else [other for other in variables if other.lower() == name.lower()]
        if len(matches) != 1:
            raise ChdError(f"{input_name} has no gridded series '{name}', only {known}; {remedy}.")
        chosen += matches
    if len(chosen) > 2 or len(set(chosen)) < len(chosen):
        raise ChdError(f"`VARIABLE` is '{wanted}'; name one variable, or two different wind components.")
    return tuple(chosen)


def _is_resource(variable: Variable) -> bool:
    return any(_RESOURCE.search(text.lower()) for text in (variable.name, variable.text("standard_name")))
