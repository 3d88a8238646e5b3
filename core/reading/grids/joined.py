"""One variable over many files, in order of time, with each step counted once.

A *step* is an index into the joined record, and a *file step* an index along one file's own time axis.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import ChdError
from ...progress import Progress
from ...series.limits import require_within
from ...series.memory import Memory
from ...series.slabs import in_lengths
from ...series.times import Times
from ...series.units import same_units
from ...space.window import Window
from ...wording import counted
from ..backends.store import Store, Variable
from .axes import Axes
from .chunked import StoredSeries
from .layout import Layout, read_layout, same_grid
from .members import Labels, choose_members, further_labels, height_label, slices_to_read
from .stamps import Stamps, read_stamps, stated_periods

#: Two files agree at a step if they differ by at most this share of its range, which allows for their packing.
_AGREEMENT_SHARE = 0.01


@dataclass(frozen=True)
class GriddedVariable:
    """A series on a grid, as one file has it."""

    store: Store
    variable: Variable
    axes: Axes


@dataclass(frozen=True)
class _File:
    """What one file adds to the record."""

    name: str
    variable: Variable
    layout: Layout
    stamps: Stamps
    #: The file steps that count. Of two with the same time, the one that comes first here gives the values.
    used_steps: np.ndarray
    #: Usually one. Where there are more, each fills the gaps of those before it.
    slices: list[StoredSeries]

    @property
    def times(self) -> Times:
        return self.stamps.times

    def read(self, window: Window, file_steps: np.ndarray, memory: Memory, progress: Progress) -> Iterator[np.ndarray]:
        readers = [series.read(window, file_steps, memory, progress) for series in self.slices]
        for values, *others in zip(*readers):
            for other in others:
                values = _with_gaps_filled(values, other)
            yield values


@dataclass(frozen=True)
class _Repeat:
    """A further copy of a step that an earlier file, or an earlier step of the same file, already gives."""

    step: int
    file_number: int
    file_step: int


@dataclass(frozen=True)
class _Timeline:
    """The joined record's times, and where each step is stored."""

    times: Times
    #: [step, (start, end)] in seconds, if every file states them.
    bounds: np.ndarray | None
    #: For each step, the first file that has it.
    file_numbers: np.ndarray
    #: For each step, its index in that file.
    file_steps: np.ndarray
    #: In the order of the files.
    repeats: list[_Repeat]


class JoinedSeries:
    """One variable, read from all the files that have it as if they were one."""

    def __init__(
        self,
        name: str,
        holders: Sequence[GriddedVariable],
        select: Mapping[str, str],
        memory: Memory,
        progress: Progress,
    ) -> None:
        labels = [_labels_to_choose_from(holder, select) for holder in holders]
        chosen = choose_members(name, labels, select)
        files = _describe_files(holders, labels, chosen, progress)
        self._files = [_without_padding(file, memory, progress) for file in files]
        if not self._files:
            raise ChdError(f"The input holds no time steps of {name}; check the download, and `SELECT` if it is set.")
        first = self._files[0]
        for other in self._files[1:]:
            _require_alike(first, other)
        self._timeline = _join_times(self._files)
        self._repeats_of_step = _by_step(self._timeline.repeats)
        self._memory = memory

        self.variable = first.variable
        self.grid = first.layout.grid
        self.times = self._timeline.times
        self.stated_periods = stated_periods([file.stamps for file in self._files], self._timeline.bounds)
        self.chunk_steps = first.slices[0].chunk_steps
        #: In metres, as text; empty unless a coordinate gives it.
        self.height = height_label(labels[0], chosen)
        self._report_repeats(progress)

    def read(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        """Physical values as [step, cell], in runs of a slab's length; the last may be shorter."""
        runs = self._read_file_by_file(window, steps, progress)
        done = 0
        for values in in_lengths(runs, self._memory.slab_steps(window.size)):
            if self._repeats_of_step:
                values = self._filled_from_repeats(values, window, steps[done : done + len(values)], progress)
            yield values
            done += len(values)

    def _read_file_by_file(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[np.ndarray]:
        changes_of_file = np.flatnonzero(np.diff(self._timeline.file_numbers[steps])) + 1
        for stretch in np.split(steps, changes_of_file):
            file = self._file_of(stretch[0])
            yield from file.read(window, self._timeline.file_steps[stretch], self._memory, progress)

    def _file_of(self, step: int) -> _File:
        return self._files[self._timeline.file_numbers[step]]

    def _filled_from_repeats(
        self, values: np.ndarray, window: Window, steps: np.ndarray, progress: Progress
    ) -> np.ndarray:
        """A run's values, with the gaps at repeated steps filled from the other copies, in the order of the files."""
        steps_with_gaps = steps[np.isnan(values).any(axis=1)]
        batches = self._batches_of_repeats(steps_with_gaps)
        if not batches:
            return values
        values = values.copy()
        for batch in batches:
            file = self._files[batch[0].file_number]
            file_steps = np.array([repeat.file_step for repeat in batch])
            copies = np.concatenate(list(file.read(window, file_steps, self._memory, progress)))
            rows = np.searchsorted(steps, [repeat.step for repeat in batch])
            values[rows] = _with_gaps_filled(values[rows], copies)
        return values

    def _batches_of_repeats(self, steps: np.ndarray) -> list[list[_Repeat]]:
        """The repeats of these steps, in batches that each come from one file and have no step twice."""
        batches: dict[tuple[int, int], list[_Repeat]] = {}
        for step in steps.tolist():
            for rank, repeat in enumerate(self._repeats_of_step.get(step, ())):
                batches.setdefault((repeat.file_number, rank), []).append(repeat)
        return [batches[key] for key in sorted(batches)]

    def _report_repeats(self, progress: Progress) -> None:
        """Count the repeats, and warn if the first has other values: the files may be different runs or levels."""
        repeats = self._timeline.repeats
        if not repeats:
            return
        progress.info(f"Counting {counted(len(repeats), 'repeated step')} of {self.variable.name} only once.")
        first = repeats[0]
        file = self._files[first.file_number]
        if file.stamps.leads is not None and file is self._file_of(first.step):
            progress.info(f"The forecasts in {file.name} overlap; each time is taken from the latest that has it.")
        elif self._has_other_values(first, progress):
            progress.warn(
                f"{file.name} repeats {self.times.text(first.step)} of {self.variable.name} "
                f"with other values; those of {self._file_of(first.step).name} are used. "
                "Check that the files belong together."
            )

    def _has_other_values(self, repeat: _Repeat, progress: Progress) -> bool:
        file = self._files[repeat.file_number]
        used = next(self.read(self.grid.whole, np.array([repeat.step]), progress))
        repeated = next(file.read(self.grid.whole, np.array([repeat.file_step]), self._memory, progress))
        # Unlike nanmax and nanmin, these do not warn of a step that is missing everywhere.
        value_range = np.fmax.reduce(used, axis=None) - np.fmin.reduce(used, axis=None)
        return bool((np.abs(used - repeated) > _AGREEMENT_SHARE * value_range).any())


def _with_gaps_filled(values: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), others, values)


def _labels_to_choose_from(holder: GriddedVariable, select: Mapping[str, str]) -> Labels:
    main_dims = (*holder.axes.clock.dims_read_whole(select), *holder.axes.space_dims)
    return further_labels(holder.store, holder.variable, main_dims)


def _describe_files(
    holders: Sequence[GriddedVariable], labels: Sequence[Labels], chosen: Mapping[str, str], progress: Progress
) -> list[_File]:
    """The files that have any steps of the chosen level and member."""
    files: list[_File] = []
    for holder, own_labels in zip(holders, labels):
        progress.check()
        slices = slices_to_read(own_labels, chosen)
        if slices:
            previous_layout = files[-1].layout if files else None
            files.append(_describe_file(holder, slices, previous_layout))
    return [file for file in files if len(file.times)]


def _describe_file(holder: GriddedVariable, slices: list[dict[str, int]], previous_layout: Layout | None) -> _File:
    store = holder.store
    variable = holder.variable
    clock = holder.axes.clock
    layout = read_layout(store, holder.axes, variable, like=previous_layout)
    stamps = read_stamps(store, variable, clock, fixed=slices[0])
    return _File(
        name=store.name,
        variable=variable,
        layout=layout,
        stamps=stamps,
        used_steps=stamps.steps_by_preference(),
        slices=[StoredSeries(store, variable, stamps.dims, layout, fixed) for fixed in slices],
    )


def _without_padding(file: _File, memory: Memory, progress: Progress) -> _File:
    """Leave out the empty steps with which cfgrib pads the first and the last forecast to the others' length."""
    if file.stamps.leads is None:
        return file
    steps = np.arange(len(file.times))
    length = file.variable.size_along(file.stamps.dims[-1])
    outer_steps = np.union1d(steps[:length], steps[-length:])
    runs = file.read(file.layout.grid.whole, outer_steps, memory, progress)
    is_empty = np.concatenate([np.isnan(values).all(axis=1) for values in runs])
    filled_steps = np.setdiff1d(steps, outer_steps[is_empty])
    if not filled_steps.size:
        return file
    is_inside = (file.used_steps >= filled_steps[0]) & (file.used_steps <= filled_steps[-1])
    return replace(file, used_steps=file.used_steps[is_inside])


def _require_alike(first: _File, other: _File) -> None:
    """Refuse files that differ in grid, units or calendar, or that have no dates to be ordered by."""
    if not same_grid(first.layout.grid, other.layout.grid):
        raise ChdError(
            f"{other.name} ({other.layout.grid}) is not on the grid of {first.name} ({first.layout.grid}); "
            "give files of one grid."
        )
    if not same_units(other.variable.text("units"), first.variable.text("units")):
        raise ChdError(f"{other.name} and {first.name} give {first.variable.name} in different units; convert one.")
    first.times.require_known("Joining files")
    other.times.require_known("Joining files")
    if other.times.calendar != first.times.calendar:
        raise ChdError(f"{other.name} and {first.name} use different calendars; give files of one calendar.")


def _join_times(files: list[_File]) -> _Timeline:
    # Each of these three has an entry for every used step of every file.
    seconds = np.concatenate([file.times.seconds[file.used_steps] for file in files])
    file_numbers = np.concatenate([np.full(file.used_steps.size, number) for number, file in enumerate(files)])
    file_steps = np.concatenate([file.used_steps for file in files])
    bounds = [file.stamps.bounds[file.used_steps] for file in files if file.stamps.bounds is not None]

    distinct_seconds, first_entries, steps = np.unique(seconds, return_index=True, return_inverse=True)
    require_within("The input", distinct_seconds.size, "time steps")
    repeats = [
        _Repeat(step=int(steps[entry]), file_number=int(file_numbers[entry]), file_step=int(file_steps[entry]))
        for entry in np.setdiff1d(np.arange(seconds.size), first_entries)
    ]
    return _Timeline(
        times=Times(distinct_seconds, files[0].times.calendar, files[0].times.is_known),
        bounds=np.concatenate(bounds)[first_entries] if len(bounds) == len(files) else None,
        file_numbers=file_numbers[first_entries],
        file_steps=file_steps[first_entries],
        repeats=repeats,
    )


def _by_step(repeats: list[_Repeat]) -> dict[int, list[_Repeat]]:
    grouped: dict[int, list[_Repeat]] = {}
    for repeat in repeats:
        grouped.setdefault(repeat.step, []).append(repeat)
    return grouped
