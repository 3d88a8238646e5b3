"""The four series of a supply mix: telling them apart by name, and joining them on time."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from ..series.named_series import Series
from ..series.times import Times
from ..wording import listing
from .requirements import only_column

#: In capitals, each is also the parameter that names its column.
ROLES = ("wind", "solar", "load", "baseload")
#: Patterns for names in lower case. No letter may come before "load", so that "baseload" does not match.
_USUAL_NAMES = {
    "wind": re.compile(r"wind"),
    "solar": re.compile(r"solar|(?<![a-z])pv(?![a-z])"),
    "load": re.compile(r"(?<![a-z])load|demand"),
}


@dataclass(frozen=True)
class SupplyAndLoad:
    """Series [step] without missing values. The baseload is in the load's units; wind and solar may have their own."""

    times: Times
    wind: np.ndarray
    solar: np.ndarray
    load: np.ndarray
    #: Supply that is neither scaled nor curtailed, such as nuclear power.
    baseload: np.ndarray


def name_for(role: str, names: Sequence[str]) -> str:
    """The one column that is named as wind, solar or load usually is.

    Failing that, a column whose name suggests no role will do for the load, and for any role if it is the only column.
    """
    found = [name for name in names if _is_named_as(role, name)]
    if not found and (role == "load" or len(names) == 1):
        found = [name for name in names if not _suggests_a_role(name)]
    if len(found) != 1:
        raise ChdError(f"Cannot tell which series is the {role}; set `{role.upper()}` to one of {listing(names)}.")
    return found[0]


def columns_by_role(given: Mapping[str, str], names: Sequence[str]) -> dict[str, str]:
    """The column of one table for each role in ``given``: the one given there or, where that is empty, ``name_for``.

    A column that was found by its name may serve no second role, since a series trivially meets itself.
    """
    columns = {role: column or name_for(role, names) for role, column in given.items()}
    for role, column in columns.items():
        roles = [other for other in columns if columns[other] == column]
        if len(roles) > 1 and not given[role]:
            raise ChdError(
                f"The series {column} would serve as {listing(roles[:-1])} and {roles[-1]} at once. Give a table with "
                "a column for each and name them in `WIND`, `SOLAR` and `LOAD`, or give the others' files in "
                "`SOLAR_INPUT` and `LOAD_INPUT`."
            )
    return columns


def _is_named_as(role: str, name: str) -> bool:
    return _USUAL_NAMES[role].search(name.lower()) is not None


def _suggests_a_role(name: str) -> bool:
    return any(_is_named_as(role, name) for role in _USUAL_NAMES)


def join_roles(given: Mapping[str, Series], progress: Progress) -> SupplyAndLoad:
    """The series of each role, at the times that all of them have. Without a baseload, that is zero."""
    times = given["load"].times
    _require_one_step(given, times.step_seconds)
    columns = {role: only_column(series.at(times), role, role.upper()) for role, series in given.items()}
    columns.setdefault("baseload", np.zeros(len(times)))
    is_complete = _complete_steps(columns, times, progress)
    joined = SupplyAndLoad(
        times=times[is_complete],
        wind=columns["wind"][is_complete],
        solar=columns["solar"][is_complete],
        load=columns["load"][is_complete],
        baseload=columns["baseload"][is_complete],
    )
    if (joined.load < 0).any() or not joined.load.any():
        raise ChdError("The load is negative or zero; set `LOAD` to the right column.")
    joined = _without_negative_output(joined, progress)
    if not (joined.wind.any() or joined.solar.any()):
        raise ChdError("Wind and solar are zero throughout; set `WIND` and `SOLAR` to the right columns.")
    return joined


def _require_one_step(given: Mapping[str, Series], load_step_seconds: int) -> None:
    for role, series in given.items():
        if series.times.step_seconds != load_step_seconds:
            raise ChdError(
                f"The {role} and the load have different time steps; set `AGGREGATE` to bring them to the same one."
            )


def _complete_steps(columns: Mapping[str, np.ndarray], times: Times, progress: Progress) -> np.ndarray:
    """A mask [step] of the steps at which every column has a value."""
    is_incomplete = np.isnan(list(columns.values())).any(axis=0)
    if is_incomplete.all():
        raise ChdError("Wind, solar and load have no time in common; give them for the same period.")
    if is_incomplete.any():
        first = times.text(int(is_incomplete.argmax()))
        progress.warn(f"{is_incomplete.sum():,} steps lack a value and are left out, the first at {first}.")
    return ~is_incomplete


def _without_negative_output(joined: SupplyAndLoad, progress: Progress) -> SupplyAndLoad:
    negative_count = np.count_nonzero(joined.wind < 0) + np.count_nonzero(joined.solar < 0)
    if negative_count:
        progress.info(f"{negative_count:,} negative values of wind or solar (the plants' own use) count as zero.")
    return replace(joined, wind=np.maximum(joined.wind, 0.0), solar=np.maximum(joined.solar, 0.0))
