"""Slabs: the values of some cells over a run of steps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Slab:
    steps: np.ndarray
    #: Steps by the window's cells, NaN where missing. Possibly the caller's own array: never write to it.
    values: np.ndarray


def in_lengths(runs: Iterator[np.ndarray], length: int) -> Iterator[np.ndarray]:
    """The same steps, regrouped so that all runs but the last have this length."""
    waiting: list[np.ndarray] = []
    room = length
    for run in runs:
        while len(run):
            waiting.append(run[:room])
            run, room = run[room:], room - len(waiting[-1])
            if not room:
                yield waiting[0] if len(waiting) == 1 else np.concatenate(waiting)
                waiting, room = [], length
    if waiting:
        yield waiting[0] if len(waiting) == 1 else np.concatenate(waiting)
