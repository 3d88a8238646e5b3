"""The terms from which a record's daily and yearly cycles are built. They depend on its times alone.

The steps are put in groups by their hour of the day, and each group has its own terms: a constant and three
harmonics of the year. ``cycles`` gives the whole model.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..series.times import Times

#: Periods of 12, 6 and 4 months follow the seasons, and are too slow to follow the weather.
_HARMONICS = 3
#: The constant, and a cosine and a sine for each harmonic.
TERMS = 1 + 2 * _HARMONICS
#: With fewer steps for each term, the fit would take over a fifth of the weather's variance with it.
LEAST_STEPS_PER_TERM = 5
#: A combination of harmonics whose root mean square over the record is less than this hardly shows in it, and its
#: coefficient would fit weather. Over a whole year, each harmonic has sqrt(1/2).
LEAST_AMPLITUDE = 0.1

_HOURS_PER_DAY = 24
#: The numbers of hours that divide a day into two or more equal groups.
_GROUP_WIDTHS_HOURS = (1, 2, 3, 4, 6, 8, 12)
#: A group is full with this many steps. The mean of fewer would be mostly weather.
_LEAST_GROUP_STEPS = 4
#: The share of all steps that must lie in full groups. Below 1, a few readings at odd hours do not widen every group.
_LEAST_SHARE_IN_FULL_GROUPS = 0.8


@dataclass(frozen=True)
class HourGroup:
    """Those of some steps that belong to one group."""

    number: int
    #: For each of the steps, whether it belongs to the group.
    is_member: np.ndarray
    #: [member, term]
    terms: np.ndarray


@dataclass(frozen=True)
class CycleBasis:
    """For each step of a record, its group and the values of that group's terms."""

    group_of_step: np.ndarray
    group_count: int
    #: 1, unless the record is so short that hours had to be pooled.
    hours_per_group: int
    #: [step, term]. Over the steps of one group, the columns are those of ``seasonal_terms``.
    terms: np.ndarray

    def terms_of_group(self, number: int) -> np.ndarray:
        """[step, term], at all of the group's steps."""
        return self.terms[self.group_of_step == number]

    def groups_among(self, steps: np.ndarray) -> Iterator[HourGroup]:
        """These steps, group by group."""
        numbers = self.group_of_step[steps]
        for number in np.unique(numbers).tolist():
            is_member = numbers == number
            yield HourGroup(number, is_member, self.terms[steps[is_member]])


def cycle_basis(times: Times) -> CycleBasis:
    """Group the steps by their hour, and work out each group's terms."""
    group_of_step, hours_per_group = hour_groups(times.hours)
    group_count = int(group_of_step.max()) + 1
    years = times.years
    terms = np.zeros((len(times), TERMS))
    for number in range(group_count):
        is_member = group_of_step == number
        terms[is_member] = seasonal_terms(years[is_member])
    return CycleBasis(group_of_step, group_count, hours_per_group, terms)


def hour_groups(hours: np.ndarray) -> tuple[np.ndarray, int]:
    """Each step's group, numbered from 0, and the groups' width in hours. ``hours`` is each step's hour of the day.

    The day is cut into the narrowest equal parts for which most steps lie in full parts. Each full part is a group,
    and the steps of any other part join the nearest group.
    """
    for width_hours in _GROUP_WIDTHS_HOURS:
        part_count = _HOURS_PER_DAY // width_hours
        part_of_step = hours // width_hours
        steps_in_part = np.bincount(part_of_step, minlength=part_count)
        full_parts = np.flatnonzero(steps_in_part >= _LEAST_GROUP_STEPS)
        if steps_in_part[full_parts].sum() >= _LEAST_SHARE_IN_FULL_GROUPS * hours.size:
            group_of_part = _nearest_round_the_clock(full_parts, part_count)
            return group_of_part[part_of_step], width_hours
    return np.zeros(hours.size, dtype=int), _HOURS_PER_DAY


def _nearest_round_the_clock(full_parts: np.ndarray, part_count: int) -> np.ndarray:
    """For each part of the day, the index of the nearest of ``full_parts``, which may lie across midnight."""
    within_day = np.abs(np.arange(part_count)[:, None] - full_parts)
    across_midnight = part_count - within_day
    return np.minimum(within_day, across_midnight).argmin(axis=1)


def seasonal_terms(years: np.ndarray) -> np.ndarray:
    """[step, term]: the constant and the yearly harmonics at n times y (in years), made orthonormal.

    The first column is 1 / sqrt(n). For the others, the waves cos(2 pi k y) and sin(2 pi k y) lose their means and
    are decomposed as U S V'. A column of U is a combination of the waves, whose root mean square over the record is
    its singular value / sqrt(n). Those above ``LEAST_AMPLITUDE`` are kept, and the remaining columns are zero.

    A whole year keeps all six. Within a few weeks the waves are nearly alike, so one or none is kept.
    """
    step_count = years.size
    terms = np.zeros((step_count, TERMS))
    terms[:, 0] = 1 / math.sqrt(max(step_count, 1))

    affordable_terms = step_count // LEAST_STEPS_PER_TERM
    harmonics = min(_HARMONICS, (affordable_terms - 1) // 2)
    if harmonics <= 0:
        return terms

    phase = 2 * np.pi * (years % 1.0)[:, None] * np.arange(1, harmonics + 1)
    waves = np.hstack([np.cos(phase), np.sin(phase)])
    combinations, singular_values, _ = np.linalg.svd(waves - waves.mean(axis=0), full_matrices=False)
    kept_count = int((singular_values > LEAST_AMPLITUDE * math.sqrt(step_count)).sum())
    terms[:, 1 : 1 + kept_count] = combinations[:, :kept_count]
    return terms
