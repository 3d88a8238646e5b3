"""One variable over many files, in order of time, with each step counted once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within
from ...series.memory import Memory
from ...series.slabs import in_lengths
from ...series.times import Times
from ...series.units import same_units
from ...space.window import Window
from ..backends.store import Store
from .axes import Axes
from .chunked import StoredSeries
from .layout import Layout, read_layout, same_grid
from .members import choose_members, further_labels, positions
from .time_axis import read_times


@dataclass(frozen=True)
class _Part:
    #: Slices of one file that complete each other.
    slices: list[StoredSeries]
    times: Times

    @property
    def name(self) -> str:
        return self.slices[0].store.name

    def read(self, window: Window, steps: np.ndarray, memory: Memory, progress: Progress) -> Iterator[np.ndarray]:
        for values, *others in zip(*(series.read(window, steps, memory, progress) for series in self.slices)):
            for other in others:
                values = np.where(np.isnan(values), other, values)
            yield values


class JoinedSeries:
    def __init__(
        self,
        name: str,
        holders: Sequence[tuple[Store, Axes]],
        select: Mapping[str, str],
        memory: Memory,
        progress: Progress,
    ) -> None:
        self._memory = memory
        labels = [further_labels(store, store.variables[name], axes) for store, axes in holders]
        chosen = choose_members(name, labels, select)
        heights = (
            chosen.get(dim, values[0]) for dim, values in labels[0].items() if "height" in dim.lower() and values
        )
        #: In metres, if a coordinate gives it.
        self.height = next(heights, "")
        self._parts: list[_Part] = []
        layout: Layout | None = None
        for (store, axes), own in zip(holders, labels):
            progress.check()
            variable, slices = store.variables[name], positions(own, chosen)
            if slices:
                layout = read_layout(store, axes, variable, layout)
                steps = dict(zip(variable.dims, variable.shape)).get(axes.time_dim, 1)
                require_within(store.name, steps, "time steps")
                series = [StoredSeries(store, variable, (axes.time_dim, *layout.dims), layout, at) for at in slices]
                self._parts.append(_Part(series, read_times(store, axes.time, steps)))
        self._parts = [part for part in self._parts if len(part.times)]
        if not self._parts:
            raise ChdError(f"The input holds no time steps of {name}; check the download and `SELECT`.")
        first = self._parts[0].slices[0]
        self.variable, self.grid, self.chunk_steps = first.variable, first.layout.grid, first.chunks[0]
        self._require_alike()

        everything = np.concatenate([part.times.seconds for part in self._parts])
        seconds, kept = np.unique(everything, return_index=True)
        require_within("The input", seconds.size, "time steps")
        self.times = Times(seconds, self._parts[0].times.calendar, self._parts[0].times.is_known)
        owner = np.concatenate([np.full(len(part.times), index) for index, part in enumerate(self._parts)])
        position = np.concatenate([np.arange(len(part.times)) for part in self._parts])
        self._owner, self._position = owner[kept], position[kept]
        repeats = np.setdiff1d(np.arange(everything.size), kept)
        #: For a step that several files hold, the others: (part, position).
        self._spares: dict[int, list[tuple[int, int]]] = {}
        for repeat, step in zip(repeats.tolist(), np.searchsorted(seconds, everything[repeats]).tolist()):
            self._spares.setdefault(step, []).append((int(owner[repeat]), int(position[repeat])))
        if repeats.size:
            progress.info(f"{repeats.size:,} repeated steps of {name} are counted once.")
            step = int(np.searchsorted(seconds, everything[repeats[0]]))
            self._compare_repeat(step, self._parts[owner[repeats[0]]], position[repeats[:1]], progress)

    def _require_alike(self) -> None:
        first = self._parts[0]
        for part in self._parts[1:]:
            series = part.slices[0]
            if not same_grid(self.grid, series.layout.grid):
                raise ChdError(
                    f"{part.name} ({series.layout.grid}) is not on the grid of {first.name} ({self.grid}); "
                    "give files of one grid."
                )
            if not same_units(series.variable.text("units"), self.variable.text("units")):
                raise ChdError(
                    f"{part.name} and {first.name} give {self.variable.name} in different units; convert one."
                )
            for times in (first.times, part.times):
                times.require_known("Joining files")
            if part.times.calendar != first.times.calendar:
                raise ChdError(f"{part.name} and {first.name} use different calendars; give files of one calendar.")

    def _compare_repeat(self, step: int, part: _Part, position: np.ndarray, progress: Progress) -> None:
        """Files that repeat a time with other values may be different runs or levels."""
        kept = next(self.read(self.grid.whole, np.array([step]), progress))
        other = next(part.read(self.grid.whole, position, self._memory, progress))
        spread = np.fmax.reduce(kept, axis=None) - np.fmin.reduce(kept, axis=None)
        if (np.abs(kept - other) > 0.01 * spread).any():
            progress.warn(
                f"{part.name} repeats {self.times.text(step)} of {self.variable.name} with other values; those of "
                f"{self._parts[self._owner[step]].name} are used. Check that the files belong together."
            )

    def read(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        """Runs of a slab's length."""
        stretches = np.split(steps, np.flatnonzero(np.diff(self._owner[steps])) + 1)
        runs = (
            values
            for own in stretches
            for values in self._parts[self._owner[own[0]]].read(window, self._position[own], self._memory, progress)
        )
        done = 0
        for values in in_lengths(runs, self._memory.slab_steps(window.size)):
            yield (
                self._completed(values, window, steps[done : done + len(values)], progress) if self._spares else values
            )
            done += len(values)

    def _completed(self, values: np.ndarray, window: Window, steps: np.ndarray, progress: Progress) -> np.ndarray:
        """What one file lacks at a repeated step, another may have."""
        wanted: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for row in np.flatnonzero(np.isnan(values).any(axis=1)).tolist():
            for rank, (part, position) in enumerate(self._spares.get(int(steps[row]), ())):
                wanted.setdefault((part, rank), []).append((row, position))
        values = values.copy() if wanted else values
        for (part, _), pairs in sorted(wanted.items()):
            rows, positions = np.array(pairs).T
            spare = np.concatenate(list(self._parts[part].read(window, positions, self._memory, progress)))
            values[rows] = np.where(np.isnan(values[rows]), spare, values[rows])
        return values
