"""Telling the tables of series in a folder or an archive from the files that accompany them.

A README, a file of metadata and a list of sites are passed over. A file that is merely faulty is not, so a file is
passed over only on evidence, and never if it has the columns of the data.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Callable

import numpy as np

from ...errors import Cancelled, ChdError, NeedsChoice
from ...progress import Progress, muted
from ...wording import listing
from ..file_names import is_named_as_description, is_named_as_metadata, is_named_as_places, without_period
from ..inputs import InputFile
from ..options import Reading
from .plain import read_plain_table
from .station_names import coordinate_columns
from .table import Table
from .time_columns import TimedTable
from .timed import read_timed_table

#: A list of sites gives a place in one row, or in a few as a station's history does. A series gives it in many.
_MOST_ROWS_PER_LISTED_PLACE = 2
#: A history of one station may repeat its place in every row, but has no more rows than this.
_LONGEST_HISTORY_ROWS = 9
#: A faulty file's header is looked for in this much of it.
_HEAD_BYTES = 65_536
_IF_NO_DATA = "If that file holds no data, set `INPUT` to a pattern that leaves it out."


@dataclass(frozen=True)
class SortedFiles:
    #: Each file of data, and its table.
    data: list[tuple[InputFile, TimedTable]]
    #: The tables with coordinates among the other files.
    site_lists: list[Table]


@dataclass(frozen=True, eq=False)
class _Attempt:
    """A file, and what came of reading it as a table with times: the table, or else the fault."""

    file: InputFile
    timed: TimedTable | None = None
    fault: ChdError | None = None
    #: The messages of the reading, which matter only if the file is data.
    log_lines: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def sort_files(files: Sequence[InputFile], sheet_name: str | None, reading: Reading, progress: Progress) -> SortedFiles:
    """Read the files, and set apart those that only accompany the data. A fault in any other is raised."""
    attempts = [_attempt(file, sheet_name, reading, progress) for file in files]
    companions = _companions(attempts, reading, progress) if len(attempts) > 1 else {}
    if companions:
        names = listing(attempt.file.path.name for attempt in companions)
        progress.info(f"Files that describe the data and hold no series are passed over: {names}.")

    kept = [attempt for attempt in attempts if attempt not in companions]
    _give_each_once([(attempt.file, attempt.log_lines) for attempt in kept], progress.info)
    _give_each_once([(attempt.file, attempt.warnings) for attempt in kept], progress.warn)

    data = []
    for attempt in kept:
        if attempt.fault and len(attempts) > 1 and not isinstance(attempt.fault, NeedsChoice):
            raise ChdError(f"{attempt.fault.message} {_IF_NO_DATA}") from attempt.fault
        if attempt.fault:
            raise attempt.fault
        if attempt.timed:
            data.append((attempt.file, attempt.timed))
    return SortedFiles(data, [table for table in companions.values() if table])


def _attempt(file: InputFile, sheet_name: str | None, reading: Reading, progress: Progress) -> _Attempt:
    attempt = _Attempt(file)
    holding_back = replace(progress, info=attempt.log_lines.append, warn=attempt.warnings.append)
    try:
        return replace(attempt, timed=read_timed_table(file, sheet_name, reading, holding_back))
    except Cancelled:
        raise
    except ChdError as fault:
        return replace(attempt, fault=fault)


def _give_each_once(by_file: Sequence[tuple[InputFile, list[str]]], give: Callable[[str], object]) -> None:
    """Messages that differ only in their file's name are given as one, lest a large folder flood the log."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for file, messages in by_file:
        for message in messages:
            alike.setdefault(message.replace(file.path.name, ""), []).append((file.path.name, message))
    for (_, first_message), *others in alike.values():
        if others:
            give(f"{first_message} The same goes for {listing(name for name, _ in others)}.")
        else:
            give(first_message)


def _companions(attempts: Sequence[_Attempt], reading: Reading, progress: Progress) -> dict[_Attempt, Table | None]:
    """The files that are no data, each with its table of places if it has one."""
    has_other_than_txt = any(attempt.timed and not _is_txt(attempt.file) for attempt in attempts)
    suspects = {}
    for attempt in attempts:
        table = attempt.timed.table if attempt.timed else _plain_table(attempt.file, reading, progress)
        has_places = table is not None and coordinate_columns(table.header) is not None
        is_list = table is not None and _lists_places(table)
        is_stray_text = attempt.timed is None and _is_txt(attempt.file) and has_other_than_txt
        if is_list or is_stray_text or _is_named_as_companion(attempt, reading):
            suspects[attempt] = table if has_places else None

    data = [attempt for attempt in attempts if attempt not in suspects]
    # If all are suspect, as where each file lists the stations at one moment, those with times are the data.
    data = data or [attempt for attempt in attempts if attempt.timed] or list(attempts)
    headers = {tuple(attempt.timed.table.header) for attempt in data if attempt.timed}
    names = {without_period(attempt.file.path.stem) for attempt in data}
    return {
        attempt: table
        for attempt, table in suspects.items()
        if without_period(attempt.file.path.stem) not in names and not _has_a_header_of(attempt, headers)
    }


def _is_txt(file: InputFile) -> bool:
    return file.path.suffix.lower() == ".txt"


def _is_named_as_companion(attempt: _Attempt, reading: Reading) -> bool:
    path = attempt.file.path
    if is_named_as_description(path):
        return is_named_as_metadata(path) or not _has_even_steps(attempt.timed)
    is_given_as_sites = isinstance(reading.sites, (str, os.PathLike)) and path.name == os.path.basename(reading.sites)
    return attempt.timed is None and (is_given_as_sites or is_named_as_places(path))


def _has_even_steps(timed: TimedTable | None) -> bool:
    """Whether most of its steps are of one length, as in a record that is only called "legend_farm.csv"."""
    if timed is None:
        return False
    steps = np.diff(np.unique(timed.times.seconds))
    return bool(steps.size > _LONGEST_HISTORY_ROWS and np.mean(steps == np.median(steps)) > 0.5)


def _plain_table(file: InputFile, reading: Reading, progress: Progress) -> Table | None:
    try:
        return read_plain_table(file.path, reading.decimal, muted(progress))
    except Cancelled:
        raise
    except ChdError:
        return None


def _lists_places(table: Table) -> bool:
    """Whether it has coordinates, and too few rows for each place to hold series."""
    names = coordinate_columns(table.header)
    if names is None:
        return False
    places = set(zip(*(table.column(table.position(name)) for name in names)))
    return table.row_count <= max(_MOST_ROWS_PER_LISTED_PLACE * len(places), _LONGEST_HISTORY_ROWS)


def _has_a_header_of(attempt: _Attempt, headers: set[tuple[str, ...]]) -> bool:
    """Whether it has the columns of a file of data. A README may name them too, but is known by its name."""
    if attempt.timed:
        return tuple(attempt.timed.table.header) in headers
    if is_named_as_description(attempt.file.path):
        return False
    with attempt.file.path.open("rb") as file:
        lines = file.read(_HEAD_BYTES).decode(errors="replace").splitlines()
    return any(all(name in line for name in header) for header in headers for line in lines)
