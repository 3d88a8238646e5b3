"""Files that share a series' name: parts of one series, or one file for each station?

2019.csv and 2020.csv, each with a column "speed", are joined into one series. dublin.csv and malin.csv, each with
that column, must become two. A file's station is told by the first of these that it has:

1. an id or a name, in a column or in the notes;
2. a place;
3. its folder, unless the folders differ only by a period;
4. the file's name without its period, if ``SITES`` knows that name or the files' values rival each other.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

import numpy as np

from ...progress import Progress
from ...series.labels import label_of
from ...wording import listing
from .places_in_text import Place
from .table_series import Piece

#: Files that differ at more times than this, and at most of those that they share, are no corrected copies.
_MOST_CORRECTED_STEPS = 48
#: Files called 1.csv or wind_12.csv are more likely numbered parts than stations.
_PART_NUMBER_DIGITS = 2


def name_stations_apart(pieces: Sequence[Piece], site_labels: Collection[str], progress: Progress) -> list[Piece]:
    """The pieces, renamed so that each name stands for one station. ``site_labels`` are the names in ``SITES``."""
    namesakes_of: dict[str, list[Piece]] = {}
    for piece in _with_common_keys(pieces):
        namesakes_of.setdefault(label_of(piece.name) if piece.key else piece.name, []).append(piece)

    named = []
    joined_in_doubt: dict[str, None] = {}
    for namesakes in namesakes_of.values():
        name = namesakes[0].name
        stations = _by_station(namesakes, site_labels)
        if len(stations) == 1:
            named += [replace(piece, name=name) for piece in namesakes]
            joined_in_doubt.update(_unrelated_files(namesakes))
            continue
        progress.info(f"The files hold {name} for {len(stations):,} stations, and each is a series of its own.")
        for own_pieces, station in zip(stations, _station_names(stations)):
            new_name = f"{station} {name}" if len(namesakes_of) > 1 else station
            named += [replace(piece, name=new_name) for piece in own_pieces]
    if joined_in_doubt:
        progress.warn(
            f"The files {listing(joined_in_doubt)} name no station, and are joined as parts of one record; "
            "if they are different stations, list them by these names in `SITES`."
        )
    return named


def _with_common_keys(pieces: Sequence[Piece]) -> list[Piece]:
    """Beside a table of several stations, a table of one has its series named as that table's are."""
    keyed = [piece for piece in pieces if piece.key and piece.key == piece.station_id]
    keyed_quantities = {piece.quantity for piece in keyed}
    renamed = []
    for piece in pieces:
        key = piece.origin.station_in_cells
        if key and not piece.key and piece.quantity in keyed_quantities:
            name = key if len(keyed_quantities) == 1 else f"{key} {piece.quantity}"
            renamed.append(replace(piece, name=name, key=key))
        else:
            renamed.append(piece)
    return renamed


def _by_station(namesakes: Sequence[Piece], site_labels: Collection[str]) -> list[list[Piece]]:
    """The pieces of each station."""
    if len(namesakes) == 1:
        return [list(namesakes)]
    stated = _by_stated_station([piece for piece in namesakes if piece.station_id or piece.place])
    unstated = _by_file_name([piece for piece in namesakes if not (piece.station_id or piece.place)])
    stations = stated + unstated
    are_told_apart = len(stated) > 1 or _are_in_different_folders(stations, site_labels)
    if are_told_apart or _are_different_sites(unstated, site_labels) or _any_are_rivals(stations):
        position_of = {id(piece): position for position, piece in enumerate(namesakes)}
        return sorted(stations, key=lambda pieces: position_of[id(pieces[0])])
    return [list(namesakes)]


def _by_stated_station(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """By id, or else by place. One id at two distant places is two stations, as where each download counts from 0."""
    id_at_place = {piece.place: piece.station_id for piece in pieces if piece.place and piece.station_id}
    places_of_id: dict[str, list[Place]] = {}
    stations: dict[Hashable, list[Piece]] = {}
    for piece in pieces:
        station_id = piece.station_id or (id_at_place.get(piece.place, "") if piece.place else "")
        if not station_id:
            stations.setdefault(piece.place, []).append(piece)
            continue
        label = label_of(station_id)
        place_number = _place_number(piece.place, places_of_id.setdefault(label, []))
        stations.setdefault((label, place_number), []).append(piece)
    # Rivals under one id are kept apart, as measured and modelled are, unless a column ties the whole file to it.
    sure = [own for own in stations.values() if own[0].origin.station_in_cells]
    unsure = [own for own in stations.values() if not own[0].origin.station_in_cells]
    return sure + _with_rivals_apart(unsure)


def _place_number(place: Place | None, known: list[Place]) -> int:
    """Which of the known places this is. A new one is added to them."""
    if place is None:
        return 0
    for number, other in enumerate(known):
        if place.is_near(other):
            return number
    known.append(place)
    return len(known) - 1


def _by_file_name(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """By the folder, and the name without its period. If that leaves rivals together, it was an id such as 2014."""
    of_name: dict[tuple[str, str], list[Piece]] = {}
    for piece in pieces:
        of_name.setdefault((piece.origin.folder.casefold(), piece.origin.file_station.casefold()), []).append(piece)
    return _with_rivals_apart(list(of_name.values()))


def _with_rivals_apart(supposed_stations: list[list[Piece]]) -> list[list[Piece]]:
    """Where a supposed station's first two files are rivals, each of its files is a station."""
    stations = []
    for own_pieces in supposed_stations:
        if len(own_pieces) > 1 and _are_rivals(own_pieces[:1], own_pieces[1:2]):
            stations += [[piece] for piece in own_pieces]
        else:
            stations.append(own_pieces)
    return stations


def _are_in_different_folders(stations: list[list[Piece]], site_labels: Collection[str]) -> bool:
    """Whether any lies in a folder that the first does not. A key, or a name in ``SITES``, is one series anywhere."""
    first = stations[0][0]
    if first.key or label_of(first.name) in site_labels:
        return False
    folders = {piece.origin.folder.casefold() for piece in stations[0]}
    return any(pieces[0].origin.folder.casefold() not in folders for pieces in stations)


def _are_different_sites(stations: list[list[Piece]], site_labels: Collection[str]) -> bool:
    """Whether the sites know these files by different names, and do not know the series by its own."""
    firsts = [pieces[0] for pieces in stations]
    if any(label_of(piece.name) in site_labels for piece in firsts):
        return False
    matches = {frozenset(label for label in map(label_of, piece.aliases) if label in site_labels) for piece in firsts}
    return len(matches - {frozenset()}) > 1


def _any_are_rivals(stations: list[list[Piece]]) -> bool:
    """In order of their start, each is compared with the next, which is the likeliest to cover the same period."""
    by_start = sorted(stations, key=lambda pieces: min(piece.seconds.min() for piece in pieces))
    return any(_are_rivals(one, other) for one, other in zip(by_start, by_start[1:]))


def _are_rivals(one: Sequence[Piece], other: Sequence[Piece]) -> bool:
    """Whether two records cover one period with different values, or at different moments.

    Two stations' records of 2020 do. Two downloads of one station that overlap by a corrected day do not.
    """
    seconds, values = _readings(one)
    other_seconds, other_values = _readings(other)
    shorter = min(seconds.size, other_seconds.size)
    if not shorter:
        return False
    shared, in_one, in_other = np.intersect1d(seconds, other_seconds, return_indices=True)
    differing = np.count_nonzero(values[in_one] != other_values[in_other])
    if differing > shared.size / 2 and differing > min(shorter / 2, _MOST_CORRECTED_STEPS):
        return True
    # Records that take turns, as at 53 and at 55 minutes past each hour, change places at most of their steps.
    is_of_other = np.argsort(np.concatenate([seconds, other_seconds])) >= seconds.size
    turns = np.count_nonzero(np.diff(is_of_other))
    return bool(shared.size < shorter / 2 and turns - 2 * shared.size > max(shorter, 2))


def _readings(pieces: Sequence[Piece]) -> tuple[np.ndarray, np.ndarray]:
    """The times and the values of the first component, where it has one."""
    seconds = np.concatenate([piece.seconds for piece in pieces])
    values = np.concatenate([piece.values[0] for piece in pieces])
    is_present = ~np.isnan(values)
    return seconds[is_present], values[is_present]


def _unrelated_files(joined: Sequence[Piece]) -> dict[str, None]:
    """The names of files that are joined though nothing says that they are one station's, and their names differ."""
    unstated = [piece for piece in joined if not (piece.key or piece.station_id or piece.place)]
    names = dict.fromkeys(piece.origin.file_station for piece in unstated)
    kinds = {_without_part_number(name).casefold() for name in names} - {""}
    return names if len(kinds) > 1 else {}


def _without_part_number(name: str) -> str:
    stem = name.rstrip("0123456789")
    return stem.rstrip("_") if len(name) - len(stem) <= _PART_NUMBER_DIGITS else name


def _station_names(stations: list[list[Piece]]) -> list[str]:
    """The first way of naming the stations that gives each a name of its own."""
    ways = [_usual_name, lambda pieces: pieces[0].station_id, lambda pieces: pieces[0].origin.file_name]
    if _only_folders_differ([pieces[0] for pieces in stations]):
        ways.insert(0, lambda pieces: pieces[0].origin.folder)
    for name_of in ways:
        names = [name_of(pieces) for pieces in stations]
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"{name}_{number}" for number, name in enumerate(names, 1)]


def _only_folders_differ(firsts: Sequence[Piece]) -> bool:
    """Whether the files state no station, and are named alike but for a period."""
    are_unstated = not any(piece.station_id or piece.place for piece in firsts)
    return are_unstated and len({piece.origin.file_station for piece in firsts}) == 1


def _usual_name(pieces: list[Piece]) -> str:
    """What its cells call it. Else its first file's name if that gives a place, or else the id in the notes."""
    first = pieces[0]
    if first.origin.station_in_cells:
        return first.origin.station_in_cells
    if first.place or first.key:
        return first.origin.file_name
    return first.station_id or (first.origin.file_station if len(pieces) > 1 else first.origin.file_name)
