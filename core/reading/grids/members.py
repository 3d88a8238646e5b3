"""Dimensions beyond time and space: levels, ensemble members and ERA5's expver.

A position along such a dimension is known by its label, which is its coordinate's value as text, such as "850".
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ...errors import ChdError, NeedsChoice
from ...series.labels import label_of
from ...wording import listing
from ..backends.store import Store, Variable
from .coordinates import read_coordinate

#: The labels along each further dimension, by its name.
Labels = Mapping[str, list[str]]

#: Along this dimension lie ERA5 and its early release. Each is missing where the other is not, so both are read.
_MERGED_DIM = "expver"
#: The words that SELECT takes for a dimension whatever a file calls it, and the names that each stands for.
_GENERAL_NAMES = {
    "level": re.compile(r"lev|isobaric|height|depth|pressure", re.IGNORECASE),
    "member": re.compile(r"number|member|realization", re.IGNORECASE),
    "number": re.compile(r"number|member|realization", re.IGNORECASE),
}


def further_labels(store: Store, variable: Variable, main_dims: Collection[str]) -> Labels:
    """The labels that one file has. A scalar level or member counts too, since files may be split by it."""
    dims = [dim for dim in variable.dims if dim not in main_dims]
    scalars = [name for name in variable.text("coordinates").split() if _is_scalar_level_or_member(store, name)]
    return {dim: _read_labels(store, dim, variable.size_along(dim)) for dim in (*dims, *scalars)}


def _is_scalar_level_or_member(store: Store, name: str) -> bool:
    is_scalar = name in store.variables and not store.variables[name].dims
    return is_scalar and any(pattern.search(name) for pattern in _GENERAL_NAMES.values())


def _read_labels(store: Store, dim: str, size: int) -> list[str]:
    """A dimension without a coordinate is labelled 0, 1, 2 and so on."""
    coordinate = store.variables.get(dim)
    if coordinate is None or len(coordinate.dims) > 1:
        return [label_of(index) for index in range(size)]
    values = read_coordinate(store, coordinate) if coordinate.is_numeric else store.read(dim)
    if values.dtype.kind == "m":  # a forecast's leads, as xarray has decoded them
        values = values / np.timedelta64(1, "h")
    return [label_of(value) for value in values.ravel().tolist()]


def choose_members(name: str, files: Sequence[Labels], select: Mapping[str, str]) -> dict[str, str]:
    """The label that SELECT chooses for each dimension that it names, from the labels of all the variable's files.

    Raises ``NeedsChoice`` if it leaves out a dimension that has several.
    """
    offered = _all_labels(files)
    chosen = {}
    for word, value in select.items():
        dim = _dimension_called(word, name, offered)
        if label_of(value) not in offered[dim]:
            raise ChdError(f"{name} has no {dim} {value}; set `SELECT` to one of {listing(offered[dim])}.")
        chosen[dim] = label_of(value)
    _require_nothing_left_to_choose(name, offered, chosen)
    return chosen


def _all_labels(files: Sequence[Labels]) -> Labels:
    """Each label once, in the order in which the files bring them."""
    with_repeats: dict[str, list[str]] = {}
    for file in files:
        for dim, labels in file.items():
            with_repeats.setdefault(dim, []).extend(labels)
    return {dim: list(dict.fromkeys(labels)) for dim, labels in with_repeats.items()}


def _dimension_called(word: str, variable_name: str, offered: Labels) -> str:
    """The dimension of that very name, or else the first of the kind that the word stands for."""
    matches = [dim for dim in offered if dim.lower() == word]
    if not matches and word in _GENERAL_NAMES:
        matches = [dim for dim in offered if _GENERAL_NAMES[word].search(dim)]
    if not matches:
        remedy = f"choose from {listing(offered)}" if offered else "leave it unset"
        raise ChdError(f"The option `SELECT` names {word}, but {variable_name} has no such dimension; {remedy}.")
    return matches[0]


def _require_nothing_left_to_choose(variable_name: str, offered: Labels, chosen: Mapping[str, str]) -> None:
    for dim, labels in offered.items():
        if dim in chosen or dim.lower() == _MERGED_DIM or len(labels) == 1:
            continue
        suggested = {**chosen, dim: labels[0] if labels else ""}
        example = ", ".join(f"{key}={label}" for key, label in suggested.items())
        raise NeedsChoice(
            f"{variable_name} varies along {dim} ({listing(labels)}); choose one, as with `SELECT={example}`.",
            {"select": example},
        )


def slices_to_read(file: Labels, chosen: Mapping[str, str]) -> list[dict[str, int]]:
    """The slices of one file to read and merge, each as an index along every further dimension.

    There is usually one. There are two for expver, and none if the file lacks what was chosen.
    """
    choices = []
    for dim, labels in file.items():
        indices = [index for index, label in enumerate(labels) if dim not in chosen or label == chosen[dim]]
        choices.append([(dim, index) for index in indices])
    return [dict(combination) for combination in itertools.product(*choices)]


def height_label(file: Labels, chosen: Mapping[str, str]) -> str:
    """The height in metres of what is read, if a coordinate gives it; else empty."""
    for dim, labels in file.items():
        if "height" in dim.lower() and labels:
            return chosen.get(dim, labels[0])
    return ""
