"""The series that a monitoring network is designed on, and the later ones that it is tested on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import LEAST_STEPS
from ..errors import ChdError
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.source import Source
from ..wording import counted
from .held_out import split_steps

#: In each period. More steps change the strata little, and cost much.
_MOST_STEPS = 1500
#: If the memory allows fewer steps than this, the strata would be noise.
_LEAST_AFFORDED_STEPS = 3 * LEAST_STEPS
#: For a cell and a step: a float32 in each of the two periods, and a copy of both.
_BYTES_PER_CELL_AND_STEP = 16
#: With fewer, no place would be left between the stations to test on.
_LEAST_PLACES = 3


@dataclass(frozen=True)
class NetworkRecord:
    """The cells whose series vary, with their places."""

    cells: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    #: The early period as [cell, step], with each gap filled by its cell's mean.
    design_series: np.ndarray
    #: The late period as [step, cell], with NaN in its gaps.
    held_out: np.ndarray


def read_network_record(
    source: Source, cells: np.ndarray, hold_out: float, rng: np.random.Generator, progress: Progress
) -> NetworkRecord:
    """Read both periods, or a random sample of each one's steps. Cells without a place are left out."""
    places = source.places
    cells = np.intersect1d(cells, places.cells_in(places.extent))
    early, late = _sample_steps(source, cells.size, hold_out, rng)
    if early.size + late.size < source.steps:
        progress.info(f"Designing on a random {early.size:,} steps, and testing on {late.size:,} later ones.")
    values = _read_steps(source, cells, np.concatenate([early, late]), progress)
    early_values = values[: early.size]
    is_usable = _usable_cells(early_values)
    design_series = early_values.T[is_usable]
    _fill_gaps(design_series, progress)
    lat, lon = places.centres(cells[is_usable])
    return NetworkRecord(cells[is_usable], lat, lon, design_series, held_out=values[early.size :, is_usable])


def _sample_steps(
    source: Source, cell_count: int, hold_out: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Early steps and held-out steps, in order of time, as many of each as the memory allows."""
    afforded = source.memory.sums_bytes // (_BYTES_PER_CELL_AND_STEP * max(cell_count, 1))
    if afforded < _LEAST_AFFORDED_STEPS:
        raise ChdError(f"{cell_count:,} cells need more memory; give a larger `MEMORY_MB` or a smaller `EXTENT` box.")
    count = min(_MOST_STEPS, afforded)
    early, late = split_steps(source.steps, hold_out)
    early = np.sort(rng.permutation(early)[:count])
    late = np.sort(rng.permutation(late)[:count])
    return early, late


def _read_steps(source: Source, cells: np.ndarray, steps: np.ndarray, progress: Progress) -> np.ndarray:
    """[step, cell]. The runs go straight into place, since joining them would take the memory twice."""
    values = np.empty((steps.size, cells.size), dtype=np.float32)
    start = 0
    for run in stream_cells(source, cells, progress, steps):
        values[start : start + len(run)] = run
        start += len(run)
    return values


def _usable_cells(values: np.ndarray) -> np.ndarray:
    """Which cells of [step, cell] vary, and have enough steps."""
    varies = np.fmax.reduce(values) > np.fmin.reduce(values)
    steps_present = len(values) - np.isnan(values).sum(axis=0)
    is_usable = varies & (steps_present >= LEAST_STEPS)
    if is_usable.sum() < _LEAST_PLACES:
        raise ChdError(
            f"Only {counted(is_usable.sum(), 'place has', 'places have')} a varying series; "
            f"give at least {_LEAST_PLACES}."
        )
    return is_usable


def _fill_gaps(series: np.ndarray, progress: Progress) -> None:
    """In place, give each missing value of [cell, step] its cell's mean."""
    missing = np.isnan(series)
    if missing.any():
        progress.warn(
            f"{missing.mean():.1%} of the values are missing; in the design, each counts as its place's mean."
        )
        np.copyto(series, np.nanmean(series, axis=1, keepdims=True), where=missing)
