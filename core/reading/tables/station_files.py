"""Files that share a column name: parts of one series, or one file for each station?

2019.csv and 2020.csv, each with a column "speed", are joined into one series. dublin.csv and malin.csv, each with
that column, must become two.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...progress import Progress
from .noted_place import Place
from .table_series import Piece


def name_stations_apart(pieces: Sequence[Piece], progress: Progress) -> list[Piece]:
    """The pieces, with those that share a name but not a station renamed for their station, or else their file."""
    namesakes_of: dict[str, list[Piece]] = {}
    for piece in pieces:
        namesakes_of.setdefault(piece.name, []).append(piece)

    named = []
    for name, namesakes in namesakes_of.items():
        if not _are_different_stations(namesakes):
            named.extend(namesakes)
            continue
        progress.info(f"Each file's {name} is taken as a station of its own.")
        for piece, station in zip(namesakes, _station_names(namesakes)):
            new_name = f"{station} {name}" if len(namesakes_of) > 1 else station
            named.append(replace(piece, name=new_name))
    return named


def _stated_identity(piece: Piece) -> str | Place | None:
    """The station's name if its table gives one, or else its place."""
    return piece.origin.station or piece.place


def _are_different_stations(namesakes: Sequence[Piece]) -> bool:
    if len(namesakes) < 2:
        return False
    identities = {_stated_identity(piece) for piece in namesakes} - {None}
    return len(identities) > 1 or _are_rivals(namesakes[0], namesakes[1])


def _are_rivals(one: Piece, other: Piece) -> bool:
    """Whether they give different values for over half of the shorter one's times.

    Two stations' records of 2020 do. Two downloads of one station that overlap by a corrected day do not.
    """
    _, in_one, in_other = np.intersect1d(one.seconds, other.seconds, return_indices=True)
    # A missing value gives NaN here, which is not above zero.
    differs = np.abs(one.values[0, in_one] - other.values[0, in_other]) > 0
    return bool(differs.sum() > min(one.rows.size, other.rows.size) / 2)


def _station_names(namesakes: Sequence[Piece]) -> list[str]:
    """A name for each piece's station. Files of one place share the name of the first, and so are joined."""
    name_of_identity: dict[str | Place, str] = {}
    names = []
    for piece in namesakes:
        file_stem = Path(piece.origin.table.name).stem
        identity = _stated_identity(piece) or file_stem
        name_of_identity.setdefault(identity, piece.origin.station or file_stem)
        names.append(name_of_identity[identity])
    return names
