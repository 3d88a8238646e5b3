"""Slabs: the pieces in which a record is read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Slab:
    """The values of a window's cells at some of the record's steps."""

    #: Ascending indices into the source's times.
    steps: np.ndarray
    #: [step, position in the window], NaN where missing. It may be a view of the user's own array: never write to it.
    values: np.ndarray


def in_lengths(runs: Iterator[np.ndarray], length: int) -> Iterator[np.ndarray]:
    """Cut and join runs of [step, ...], so that each has ``length`` steps. The last may have fewer."""
    pieces: list[np.ndarray] = []
    room = length
    for run in runs:
        while len(run):
            pieces.append(run[:room])
            run = run[room:]
            room -= len(pieces[-1])
            if room == 0:
                yield _joined(pieces)
                pieces = []
                room = length
    if pieces:
        yield _joined(pieces)


def _joined(pieces: list[np.ndarray]) -> np.ndarray:
    """As ``np.concatenate``, but a single piece is not copied."""
    if len(pieces) == 1:
        return pieces[0]
    return np.concatenate(pieces)
