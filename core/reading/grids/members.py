"""Dimensions beyond time and space: levels, ensemble members and ERA5's expver."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ...errors import ChdError, NeedsChoice
from ...series.labels import label_of
from ...wording import listing
from ..backends.store import Store, Variable
from .axes import Axes
from .layout import read_coordinate

#: Slices along this dimension are ERA5 and its early release, and each is missing where the other is not.
_COMPLETING = "expver"
_LEVEL = re.compile(r"lev|isobaric|height|depth|pressure", re.IGNORECASE)
_MEMBER = re.compile(r"number|member|realization", re.IGNORECASE)


def further_labels(store: Store, variable: Variable, axes: Axes) -> dict[str, list[str]]:
    """The values along each further dimension. A scalar level counts too, since files may be split by it."""
    sizes = {dim: n for dim, n in zip(variable.dims, variable.shape) if dim not in (axes.time_dim, *axes.space_dims)}
    for name in variable.text("coordinates").split():
        if name in store.variables and not store.variables[name].dims and (_LEVEL.search(name) or _MEMBER.search(name)):
            sizes[name] = 1
    labels = {}
    for dim, size in sizes.items():
        coordinate = store.variables.get(dim)
        if coordinate is None or len(coordinate.dims) > 1:
            values = list(range(size))
        else:
            values = (read_coordinate(store, coordinate) if coordinate.is_numeric else store.read(dim)).ravel().tolist()
        labels[dim] = [label_of(value) for value in values]
    return labels


def _is_named(dim: str, name: str) -> bool:
    return dim.lower() == name or any(
        word == name and kind.search(dim) for word, kind in (("level", _LEVEL), ("member", _MEMBER))
    )


def choose_members(name: str, files: Sequence[Mapping[str, list[str]]], select: Mapping[str, str]) -> dict[str, str]:
    """The label to read along each dimension that offers several, over all the files."""
    offered: dict[str, dict[str, None]] = {}
    for labels in files:
        for dim, values in labels.items():
            offered.setdefault(dim, {}).update(dict.fromkeys(values))
    chosen = {}
    for key, value in select.items():
        dim = next((dim for dim in sorted(offered, key=lambda dim: dim.lower() != key) if _is_named(dim, key)), "")
        if not dim:
            remedy = f"choose from {listing(offered)}" if offered else "clear `SELECT`"
            raise ChdError(f"`SELECT` names {key}, but {name} has no such dimension; {remedy}.")
        if label_of(value) not in offered[dim]:
            raise ChdError(f"{name} has no {dim} {value}; set `SELECT` to one of {listing(offered[dim])}.")
        chosen[dim] = label_of(value)
    for dim, known in offered.items():
        if dim not in chosen and dim.lower() != _COMPLETING and len(known) != 1:
            example = ", ".join(f"{key}={value}" for key, value in {**chosen, dim: next(iter(known), "")}.items())
            raise NeedsChoice(
                f"{name} varies along {dim} ({listing(known)}); choose one with `SELECT`, as {example}.",
                {"select": example},
            )
    return chosen


def positions(labels: Mapping[str, list[str]], chosen: Mapping[str, str]) -> list[dict[str, int]]:
    """The slices of one file to read and merge; none if it lacks what was chosen."""
    slices: list[dict[str, int]] = [{}]
    for dim, values in labels.items():
        wanted = [index for index, value in enumerate(values) if value == chosen.get(dim, value)]
        slices = [{**fixed, dim: index} for fixed in slices for index in wanted]
    return slices
