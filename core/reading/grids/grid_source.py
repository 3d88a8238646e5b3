"""A source that reads one variable, or the speed of two components, from grid files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.memory import Memory
from ...series.source import RawSource
from ...series.units import metres_per_second
from ...space.window import Window
from ...wording import listing
from ..backends.store import Store, Variable
from ..missing_marks import warn_of_marks
from ..variables import choose_variables, wind_pairs
from .axes import Axes, find_axes
from .joined import JoinedSeries
from .layout import read_layout, same_grid


class GridSource(RawSource):
    watches_marks = True

    def __init__(
        self,
        name: str,
        stores: Sequence[Store],
        wanted: str,
        select: Mapping[str, str],
        memory: Memory,
        progress: Progress,
    ) -> None:
        holders: dict[str, list[tuple[Store, Axes]]] = {}
        for store in stores:
            for variable in store.variables.values():
                if axes := find_axes(store, variable):
                    holders.setdefault(variable.name, []).append((store, axes))
        if not holders:
            raise ChdError(
                f"{name} has no variable with a time axis and a grid that can be placed; give gridded series with "
                "latitudes and longitudes, or with a grid mapping."
            )
        gridded = {key: files[0][0].variables[key] for key, files in holders.items()}
        store, axes = next(iter(holders.values()))[0]
        if axes.lat and axes.time_dim in axes.lat.dims:  # a moving grid is refused before a variable is asked for
            read_layout(store, axes, next(iter(gridded.values())))
        names = choose_variables(name, gridded, wanted)
        _check_components([gridded[key] for key in names], wind_pairs(gridded), progress)
        used = {id(store) for key in names for store, _ in holders[key]}
        if unused := [store.name for store in stores if id(store) not in used]:
            progress.info(f"Passed over, for lack of {' or '.join(names)}: {listing(unused)}.")

        self._series = [JoinedSeries(key, holders[key], select, memory, progress) for key in names]
        first, last = self._series[0], self._series[-1]
        if not same_grid(first.grid, last.grid):
            files = " and ".join(f"{key} in {holders[key][0][0].name}" for key in names)
            raise ChdError(f"{files} lie on different grids; give components that share one.")
        shared, *self._steps = np.intersect1d(first.times.seconds, last.times.seconds, True, return_indices=True)
        if not shared.size:
            raise ChdError(f"{' and '.join(names)} have no time in common; give both for the same period.")
        if lone := len(first.times) + len(last.times) - 2 * shared.size:
            progress.warn(f"{lone:,} steps have only one of {' and '.join(names)}, and are left out.")

        self.name, self.places, self.memory, self.chunk_steps = name, first.grid, memory, first.chunk_steps
        self.times, self.units = first.times[self._steps[0]], first.variable.text("units")
        self.description = " ".join((names[0], first.variable.text("long_name"), first.variable.text("standard_name")))
        self.description += f" at {first.height} m" * bool(first.height)
        self.offered = {key: (variable.text("units"), variable.text("long_name")) for key, variable in gridded.items()}
        self.variable = ",".join(names)
        self.has_components = len(names) == 2
        self.record = {"variable": self.variable, "reader": store.reader}
        if "synthetic" in store.attrs:
            self.record["synthetic"] = str(store.attrs["synthetic"])

    def components(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[tuple[np.ndarray, ...]]:
        for values in zip(
            *(series.read(window, own[steps], progress) for series, own in zip(self._series, self._steps))
        ):
            # Marks come in patches or whole fields, so a sample of each slab finds them at little cost.
            if self.watches_marks and warn_of_marks(self.name, values[0][::3, ::5], progress):
                self.watches_marks = False
            yield values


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
