"""Choosing what to read: one variable, or two wind components."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..errors import ChdError, NeedsChoice
from ..progress import Progress
from ..series.units import metres_per_second
from ..wording import listing
from .backends.store import Store, Variable

#: The part of an eastward component's name that differs in its northward partner's.
_EAST_TO_NORTH = {"u": "v", "eastward": "northward", "x_wind": "y_wind", "zonal": "meridional"}
#: A u that is a word of its own, as the last letter of surface_wind_u is and the second is not.
_LONE_U = re.compile(r"(?<![a-z])u(?![a-z])")
_EASTWARD_NAME = re.compile(
    r"""
    ^(\d*u|ua|uas|uwnd|ugrd)(\d|_|\b)  # u, u100, 10u, uas, ugrd_10m
    | [_ ]u$                           # wind_u
    | eastward | x_wind | zonal
    """,
    re.VERBOSE,
)
_WIND_OR_SOLAR_NAME = re.compile(
    r"""
    wind | wnd | speed | gust | ^ws | ^si\d                                      # wind
    | cf(_|$) | capacity                                                         # capacity factors
    | solar | shortwave | irradian | ^ssrd$ | ^fdir$ | ^sis$ | ^rsds$ | ^ghi$    # sunlight
    """,
    re.VERBOSE,
)
#: wind_direction, wind_from_direction, winddir: named for the wind, but no measure of its strength.
_DIRECTION_NAME = re.compile(r"direction|wi?nd_?dir")
_MOST_LISTED_VARIABLES = 40


def are_wind_pair(east: str, north: str) -> bool:
    """Whether two names are those of an eastward and a northward wind component.

    There are only the names to go by, so the first must look eastward: the stations LU and LV are no pair.
    """
    return bool(_EASTWARD_NAME.search(east.lower())) and north.lower() in _northward_spellings(east)


def _northward_spellings(name: str) -> list[str]:
    """What the partner would be called, in lower case, if this were an eastward component."""
    name = name.lower()
    if _LONE_U.search(name):
        return [_LONE_U.sub("v", name, count=1)]
    return [name.replace(east, north, 1) for east, north in _EAST_TO_NORTH.items() if east in name]


def wind_pairs(variables: Mapping[str, Variable]) -> list[tuple[str, str]]:
    """The names of the eastward and northward components that belong together.

    A grid's variables are no stations, so unlike in ``are_wind_pair``, a u for a v is enough: 10u and 10v, WU and WV.
    """
    pairs = []
    for name in variables:
        partners = _partners_by_name(name, variables) or _partners_by_standard_name(name, variables)
        if len(partners) == 1:
            pairs.append((name, partners[0]))
    return pairs


def _partners_by_name(name: str, variables: Mapping[str, Variable]) -> list[str]:
    by_lower_case = {other.lower(): other for other in variables}
    return [by_lower_case[spelling] for spelling in _northward_spellings(name) if spelling in by_lower_case]


def _partners_by_standard_name(name: str, variables: Mapping[str, Variable]) -> list[str]:
    eastward = variables[name].text("standard_name")
    if not eastward.startswith("eastward_wind"):
        return []
    northward = eastward.replace("eastward", "northward")
    return [other for other, variable in variables.items() if variable.text("standard_name") == northward]


def _names_in(wanted: str) -> list[str]:
    return [name.strip() for name in wanted.split(",") if name.strip()]


def with_todays_names(
    wanted: str, variables: Mapping[str, Variable], stores: Sequence[Store], progress: Progress
) -> str:
    """The text of VARIABLE, such that it means what it did when a released version named the variables otherwise."""
    names = _names_in(wanted)
    if not names:
        return _former_only_candidate(variables, stores, progress)
    known = {name.lower() for name in variables}
    if all(name.lower() in known for name in names):
        return wanted
    todays_names = {former: name for former, name in _former_names(stores).items() if former not in known}
    for name in names:
        if name.lower() in todays_names:
            progress.info(f"{name} is called {todays_names[name.lower()]} here.")
    return ",".join(todays_names.get(name.lower(), name) for name in names)


def _former_names(stores: Sequence[Store]) -> dict[str, str]:
    """From former names to today's. Asking a file opens it, so only those that bring a new variable are asked."""
    former_names: dict[str, str] = {}
    seen: set[str] = set()
    for store in stores:
        if not seen.issuperset(store.variables):
            seen.update(store.variables)
            former_names = {**store.former_names(), **former_names}
    return former_names


def _former_only_candidate(variables: Mapping[str, Variable], stores: Sequence[Store], progress: Progress) -> str:
    """What an empty VARIABLE took, where today's names show more wind or sun than the former did; else empty.

    GDAL calls ERA5's fdir 228_21, for one, so that ssrd was the only sunlight in a file with both.
    """
    if len(_candidates(variables)) == 1:
        return ""
    todays_names = {former: name for former, name in _former_names(stores).items() if name in variables}
    if set(todays_names.values()) != set(variables):
        return ""
    as_formerly = {former: replace(variables[name], name=former) for former, name in todays_names.items()}
    candidates = _candidates(as_formerly)
    if len(candidates) > 1:
        return ""
    chosen = ",".join(todays_names[former] for former in candidates[0])
    progress.info(f"Taking {chosen} of {listing(variables)}; `VARIABLE` names another.")
    return chosen


def refuse_unreadable(wanted: str, stores: Sequence[Store], progress: Progress) -> None:
    """Refuse a named variable that any file holds in a form that we cannot read. If none is named, warn of them."""
    names = {name.lower() for name in _names_in(wanted)}
    messages: dict[str, str] = {}
    for store in stores:
        for name, message in store.unreadable.items():
            messages.setdefault(name.lower(), message)
    for name in names & set(messages):
        raise ChdError(messages[name])
    if messages and not names:
        progress.warn(f"Passing over {listing(messages)}. {next(iter(messages.values()))}")


def choose_variables(input_name: str, variables: Mapping[str, Variable], wanted: str) -> tuple[str, ...]:
    """The one or two variables that ``wanted``, the text of VARIABLE, names. If it is empty, the only candidate."""
    names = _names_in(wanted)
    if not names:
        return _only_candidate(input_name, variables)
    chosen = tuple(_spelled_as_in_input(name, input_name, variables) for name in names)
    if len(chosen) > 2 or len(set(chosen)) < len(chosen):
        raise ChdError(f"Cannot use `VARIABLE={wanted}`; name one variable, or two different wind components.")
    return chosen


def check_components(chosen: tuple[str, ...], variables: Mapping[str, Variable], progress: Progress) -> None:
    """Refuse two variables that can give no speed, and warn of half a wind pair or of halves of two pairs."""
    pairs = wind_pairs(variables)
    if len(chosen) == 1:
        for pair in pairs:
            if chosen[0] in pair:
                progress.warn(f"{chosen[0]} is one component of the wind; for speed, set `VARIABLE={','.join(pair)}`.")
        return
    _require_one_unit_of_speed([variables[name] for name in chosen])
    is_known_pair = any(set(chosen) == set(pair) for pair in pairs)
    if pairs and not is_known_pair:
        progress.warn(f"{' and '.join(chosen)} do not look like a wind pair; {','.join(pairs[0])} is one.")


def _require_one_unit_of_speed(components: list[Variable]) -> None:
    factors = {metres_per_second(component.text("units") or "m/s") for component in components}
    if None in factors or len(factors) > 1:
        with_units = [f"{component.name} ({component.text('units') or 'no units'})" for component in components]
        raise ChdError(f"{' and '.join(with_units)} are not wind components in one unit; name one variable, or a pair.")


def _only_candidate(input_name: str, variables: Mapping[str, Variable]) -> tuple[str, ...]:
    candidates = _candidates(variables)
    if len(candidates) > 1:
        known = listing(variables, _MOST_LISTED_VARIABLES)
        raise NeedsChoice(
            f"{input_name} has several variables ({known}); {_how_to_choose(variables)}.",
            {"variable": ",".join(candidates[0])},
        )
    return candidates[0]


def _candidates(variables: Mapping[str, Variable]) -> list[tuple[str, ...]]:
    """The wind pairs and the other variables of wind or sun; failing those, every variable."""
    pairs = wind_pairs(variables)
    paired = {name for pair in pairs for name in pair}
    singles = [name for name in variables if name not in paired]
    wind_or_solar = [(name,) for name in singles if _is_wind_or_solar(variables[name])]
    if pairs or wind_or_solar:
        return [*pairs, *wind_or_solar]
    return [(name,) for name in singles]


def _is_wind_or_solar(variable: Variable) -> bool:
    names = (variable.name, variable.text("standard_name"))
    if any(_DIRECTION_NAME.search(name.lower()) for name in names):
        return False
    return any(_WIND_OR_SOLAR_NAME.search(name.lower()) for name in names)


def _spelled_as_in_input(name: str, input_name: str, variables: Mapping[str, Variable]) -> str:
    """The variable of this name, in any letter case as long as only one matches."""
    if name in variables:
        return name
    matches = [other for other in variables if other.lower() == name.lower()]
    if len(matches) != 1:
        known = listing(variables, _MOST_LISTED_VARIABLES)
        raise ChdError(f"{input_name} has no gridded series '{name}', only {known}; {_how_to_choose(variables)}.")
    return matches[0]


def _how_to_choose(variables: Mapping[str, Variable]) -> str:
    remedy = "set `VARIABLE` to one of them"
    pairs = wind_pairs(variables)
    if pairs:
        remedy += f", or to a wind pair as `VARIABLE={','.join(pairs[0])}`"
    return remedy
