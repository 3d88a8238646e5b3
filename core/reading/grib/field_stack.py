"""Sorting a file's fields into variables, each on one grid and stacked by time, level and member."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...series.limits import require_within
from .headers import Field, GridHeader, Packing, Timing, Unsupported
from .parameter_names import Parameter, parameter_of

#: In ``FieldStack.positions``, where the file has no field.
NO_FIELD = -1
#: The statistics that CF's cell_methods can name.
_CF_STATISTICS = ("point", "mean", "sum", "maximum", "minimum")

_parameter_of = lru_cache(maxsize=4096)(parameter_of)  # a file's thousands of fields share a few parameters


@dataclass(frozen=True)
class UsableField:
    field: Field
    timing: Timing
    packing: Packing


@dataclass(frozen=True)
class FieldStack:
    """One variable."""

    parameter: Parameter
    grid: GridHeader
    fields: list[UsableField]
    #: The timing of each step. A time that the file repeats, as forecasts that overlap do, has a step for each.
    steps: list[Timing]
    levels: np.ndarray
    members: np.ndarray
    #: [step, level, member]: an index into ``fields``, or NO_FIELD.
    positions: np.ndarray

    @property
    def statistic(self) -> str:
        """What a value is of its period, as CF spells it; empty if that is unknown."""
        statistic = self.parameter.statistic or self.steps[-1].statistic
        return statistic if statistic in _CF_STATISTICS else ""

    @property
    def period_starts(self) -> list[int] | None:
        """When each step's period starts, if the headers say so for all and some period is not empty."""
        starts = [timing.start for timing in self.steps if timing.start is not None and timing.start <= timing.valid]
        has_length = any(timing.start != timing.valid for timing in self.steps)
        return starts if len(starts) == len(self.steps) and has_length else None


@dataclass(frozen=True)
class SortedFields:
    stacks: dict[str, FieldStack]
    #: The variables that we cannot read, by name.
    unsupported: dict[str, Unsupported]


def sort_fields(file_name: str, fields: list[Field]) -> SortedFields:
    """A parameter that lies on several grids is a variable on each: u10, u10_grid2 and so on."""
    grouped: dict[tuple[str, GridHeader], list[UsableField]] = {}
    parameters: dict[str, Parameter] = {}
    unsupported: dict[str, Unsupported] = {}
    for field in fields:
        statistic = field.timing.statistic if isinstance(field.timing, Timing) else "point"
        parameter = _parameter_of(field.code, field.level, statistic, field.variant)
        parameters.setdefault(parameter.name, parameter)
        if isinstance(field.grid, Unsupported):
            unsupported.setdefault(parameter.name, field.grid)
        elif isinstance(field.timing, Unsupported):
            unsupported.setdefault(parameter.name, field.timing)
        elif isinstance(field.packing, Unsupported):
            unsupported.setdefault(parameter.name, field.packing)
        else:
            usable = UsableField(field, field.timing, field.packing)
            grouped.setdefault((parameter.name, field.grid), []).append(usable)

    stacks = {}
    grids_so_far: Counter[str] = Counter()
    for (name, grid), own_fields in grouped.items():
        if name in unsupported:  # reading only some of its steps would shorten the record unnoticed
            continue
        grids_so_far[name] += 1
        own_name = name if grids_so_far[name] == 1 else f"{name}_grid{grids_so_far[name]}"
        stacks[own_name] = _stack(file_name, replace(parameters[name], name=own_name), grid, own_fields)
    return SortedFields(stacks, unsupported)


def _stack(file_name: str, parameter: Parameter, grid: GridHeader, fields: list[UsableField]) -> FieldStack:
    level_of_field = [_level_along_axis(usable.field) for usable in fields]
    member_of_field = _member_numbers(fields, level_of_field)
    levels, level_index = np.unique(level_of_field, return_inverse=True)
    members, member_index = np.unique(member_of_field, return_inverse=True)

    # A step is a time, and how often the file has had that time before at the same level and member.
    times_seen: Counter[tuple[int, float, int]] = Counter()
    step_of_field = []
    timings: dict[tuple[int, int], Timing] = {}
    for usable, level, member in zip(fields, level_of_field, member_of_field):
        place = (usable.timing.valid, level, member)
        step = (usable.timing.valid, times_seen[place])
        times_seen[place] += 1
        step_of_field.append(step)
        timings.setdefault(step, usable.timing)
    step_index = {step: index for index, step in enumerate(sorted(timings))}

    require_within(file_name, len(step_index) * levels.size * members.size, "fields of one variable")
    positions = np.full((len(step_index), levels.size, members.size), NO_FIELD)
    positions[[step_index[step] for step in step_of_field], level_index, member_index] = np.arange(len(fields))
    return FieldStack(parameter, grid, fields, [timings[step] for step in step_index], levels, members, positions)


def _level_along_axis(field: Field) -> float:
    """A height is part of the variable's name, and not of its axis of levels."""
    return 0.0 if field.level.kind == "height" else field.level.value


def _member_numbers(fields: list[UsableField], level_of_field: list[float]) -> list[int]:
    """Each field's member as its header gives it.

    Some centres' headers give none that we know. If such a file has every field several times over, with the same
    timing, those are members too, and are numbered in their order. A stray repeat is then a repeated time.
    """
    if any(usable.field.member is not None for usable in fields):
        return [usable.field.member or 0 for usable in fields]
    places = [(usable.timing, level) for usable, level in zip(fields, level_of_field)]
    member_count = min(Counter(places).values())
    seen: Counter[tuple[Timing, float]] = Counter()
    numbers = []
    for place in places:
        numbers.append(seen[place] % member_count)
        seen[place] += 1
    return numbers
