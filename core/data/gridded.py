"""A source that reads one variable, or the speed of two components, from a grid file."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..errors import ChdError
from ..progress import Progress
from .axes import find_axes, read_layout
from .chunked import StoredSeries, in_lengths
from .formats.store import Store, Variable
from .places import Window
from .source import Memory, Slab, Source
from .variables import choose_variables, wind_pairs
from .wind import metres_per_second


class GridSource(Source):
    def __init__(self, store: Store, wanted: str, memory: Memory, progress: Progress) -> None:
        found = {name: axes for name, v in store.variables.items() if (axes := find_axes(store, v))}
        if not found:
            raise ChdError(
                f"{store.name} has no variable with time, latitude and longitude axes; "
                "give series on a regular latitude-longitude grid."
            )
        gridded = {name: store.variables[name] for name in found}
        names = choose_variables(store.name, gridded, wanted)
        self._store, self._axes = store, found[names[0]]
        self._variables = [gridded[name] for name in names]
        self._dims = (self._axes.time_dim, self._axes.row_dim, self._axes.col_dim)
        if found[names[-1]] != self._axes:
            raise ChdError(f"{' and '.join(names)} lie on different grids; name components that share one.")
        for variable in self._variables:
            self._refuse_extra_dimensions(variable)
        self._layout = read_layout(store, self._axes)
        self._series = [
            StoredSeries(store, v, self._dims, self._layout, {dim: 0 for dim in v.dims if dim not in self._dims})
            for v in self._variables
        ]
        self.chunk_steps = self._series[0].chunks[0]

        first = self._variables[0]
        self.name, self.places, self.memory = store.name, self._layout.grid, memory
        self.steps = first.shape[first.dims.index(self._axes.time_dim)]
        self.units = first.text("units")
        self.record = {"variable": ",".join(names), "reader": store.reader}
        _check_components(self._variables, wind_pairs(gridded), progress)

    def _refuse_extra_dimensions(self, variable: Variable) -> None:
        for dim, size in zip(variable.dims, variable.shape):
            if dim not in self._dims and size != 1:
                raise ChdError(
                    f"{variable.name} in {self._store.name} also varies along {dim} ({size} values); "
                    "save one of them to a file of its own."
                )

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        length = self.memory.slab_steps(window.size)
        runs = [in_lengths(series.read(window, steps, self.memory, progress), length) for series in self._series]
        for start, values in zip(range(0, steps.size, length), zip(*runs)):
            yield Slab(steps[start : start + length], values[0] if len(values) == 1 else np.hypot(*values))


def _check_components(chosen: list[Variable], pairs: list[tuple[str, str]], progress: Progress) -> None:
    names = [variable.name for variable in chosen]
    if len(chosen) == 1:
        for pair in pairs:
            if names[0] in pair:
                progress.warn(f"{names[0]} is one component of the wind; for speed, name {','.join(pair)}.")
        return
    factors = {metres_per_second(variable.text("units") or "m/s") for variable in chosen}
    if None in factors or len(factors) > 1:
        described = " and ".join(f"{v.name} ({v.text('units') or 'no units'})" for v in chosen)
        raise ChdError(f"{described} are not wind components in one unit; name one variable, or a pair.")
    if pairs and set(names) not in map(set, pairs):
        progress.warn(f"{' and '.join(names)} do not look like a wind pair; {','.join(pairs[0])} is one.")
