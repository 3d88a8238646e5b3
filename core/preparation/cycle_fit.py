"""The least-squares fit of every cell's daily and yearly cycles, in one pass over the record.

Take one cell and one group of hours. Let x hold its values, and B [step, term] the group's terms (see
``cycle_basis``). The cycle is B w, and the weights w that minimise |x - B w|^2 solve the normal equations::

    N w = m,    N = sum of b b',    m = sum of b x

where the sums run over the steps at which the cell has a value, and b is that step's row of B.

The terms are orthonormal, so for a cell without gaps N is the identity and w = m. The m of all cells are one matrix
product. Only a cell with gaps has equations to solve, with::

    N = B'B - sum of b b' over its missing steps
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import ChdError
from ..product import product
from ..progress import Progress
from ..series.memory import OVERDRAFT_BYTES, Memory, megabytes_for_chunks
from ..series.slabs import Slab
from ..series.source import Source
from ..space.window import Window
from .cycle_basis import LEAST_AMPLITUDE, LEAST_STEPS_PER_TERM, TERMS, CycleBasis, HourGroup

#: N is symmetric, so only its upper triangle is summed. These are the row and the column of each entry of that.
_ENTRY_ROWS, _ENTRY_COLS = np.triu_indices(TERMS)
#: The weights of a whole window are kept, so single precision saves much. The sums need double precision.
_WEIGHT_TYPE = np.dtype(np.float32)
_BYTES_PER_SUM = 8
#: Solving for this many cells takes a fraction of a second, after which a cancel is heeded.
_CELLS_SOLVED_AT_ONCE = 20_000
#: N's eigenvalues lie between 0 and 1. One below this is a rounded zero.
_LEAST_EIGENVALUE = 1e-12
#: ``LEAST_AMPLITUDE`` as a share of the mean square of a harmonic that is seen in full, which is 1/2.
_LEAST_EIGENVALUE_SHARE = 2 * LEAST_AMPLITUDE**2
#: A residual sum of squares below this share of the series' own is rounding noise.
_PURE_CYCLE_SHARE = 1e-9


@dataclass(frozen=True)
class FittedCycles:
    """The cycles of a window's cells. In a group of hours, a cell's cycle is shift + terms @ weights."""

    window: Window
    #: [cell]: one of the cell's own values, which was subtracted before the fit.
    shift: np.ndarray
    #: [group, term, cell]
    weights: np.ndarray
    #: [cell]: the cycle explains the whole series.
    is_pure_cycle: np.ndarray

    def covers(self, window: Window) -> bool:
        """Whether every cell of the other window has been fitted."""
        return bool((self.window.position(window.cells()) >= 0).all())


def fit_cycles(source: Source, basis: CycleBasis, window: Window, progress: Progress) -> FittedCycles:
    """Fit every cell of the window. If their sums exceed the memory budget, it takes a pass for each band of rows."""
    _require_memory(basis, window, source.memory)
    cycles = FittedCycles(
        window=window,
        shift=np.empty(window.size),
        weights=np.empty((basis.group_count, TERMS, window.size), dtype=_WEIGHT_TYPE),
        is_pure_cycle=np.empty(window.size, dtype=bool),
    )
    for band in _bands(basis, window, source.memory):
        share_before = (band.rows.start - window.rows.start) / len(window.rows)
        share_after = (band.rows.stop - window.rows.start) / len(window.rows)
        _fit_band(source, basis, band, cycles, progress.part(share_before, share_after))
    return cycles


def _require_memory(basis: CycleBasis, window: Window, memory: Memory) -> None:
    """Refuse a window whose weights do not fit. Unlike the sums, they cannot be split into bands."""
    weight_bytes = _WEIGHT_TYPE.itemsize * basis.group_count * TERMS * window.size
    if weight_bytes > memory.chunk_bytes + OVERDRAFT_BYTES:
        needed_mb = megabytes_for_chunks(weight_bytes)
        raise ChdError(f"`DESEASONALISE=true` needs more memory on this grid; set `MEMORY_MB={needed_mb}` or more.")


def _bands(basis: CycleBasis, window: Window, memory: Memory) -> Iterator[Window]:
    """The window, cut into as many rows at a time as the budget has room for the sums of."""
    sums_per_cell = basis.group_count * (TERMS + _ENTRY_ROWS.size)
    bytes_per_row = _BYTES_PER_SUM * sums_per_cell * len(window.cols)
    rows_per_band = max(1, memory.sums_bytes // bytes_per_row)
    for first in range(0, len(window.rows), rows_per_band):
        yield Window(window.rows[first : first + rows_per_band], window.cols, window.grid_cols)


def _fit_band(source: Source, basis: CycleBasis, band: Window, cycles: FittedCycles, progress: Progress) -> None:
    """Fill in the band's part of ``cycles``. At the solution, the residual sum of squares is x'x - w'm."""
    sums = _NormalEquations(basis, band.size)
    for slab in source.stream(band, progress):
        sums.add(slab)

    first_position = (band.rows.start - cycles.window.rows.start) * len(band.cols)
    positions = slice(first_position, first_position + band.size)
    residual_squares = sums.squares.copy()
    for group_number in range(basis.group_count):
        weights = sums.solve(group_number, progress)
        residual_squares -= np.einsum("kc,kc->c", weights, sums.moments[group_number])
        cycles.weights[group_number, :, positions] = weights
    cycles.shift[positions] = sums.shift
    cycles.is_pure_cycle[positions] = residual_squares <= _PURE_CYCLE_SHARE * sums.squares


class _NormalEquations:
    """The sums that make up N w = m for every group and cell, gathered slab by slab."""

    def __init__(self, basis: CycleBasis, cell_count: int) -> None:
        self._basis = basis
        #: [cell]: x is measured from one of the cell's own values, so that a constant series is exactly zero.
        self.shift = np.full(cell_count, np.nan)
        #: [cell]: x'x over all groups.
        self.squares = np.zeros(cell_count)
        #: [group, term, cell]: m.
        self.moments = np.zeros((basis.group_count, TERMS, cell_count))
        #: [group, entry, cell]: the sum of b b' over missing steps. Zeros that are never written to take no memory.
        self._lost = np.zeros((basis.group_count, _ENTRY_ROWS.size, cell_count))
        self._has_gaps = np.zeros((basis.group_count, cell_count), dtype=bool)

    def add(self, slab: Slab) -> None:
        without_shift = np.flatnonzero(np.isnan(self.shift))
        self.shift[without_shift] = np.fmax.reduce(slab.values[:, without_shift])
        for group in self._basis.groups_among(slab.steps):
            values = slab.values[group.is_member] - self.shift
            is_missing = np.isnan(values)
            if is_missing.any():
                values[is_missing] = 0.0
                self._add_gaps(group, is_missing)
            self.moments[group.number] += product(group.terms.T, values)
            self.squares += np.einsum("tc,tc->c", values, values)

    def _add_gaps(self, group: HourGroup, is_missing: np.ndarray) -> None:
        self._has_gaps[group.number] |= is_missing.any(axis=0)
        outer_products = group.terms[:, _ENTRY_ROWS] * group.terms[:, _ENTRY_COLS]
        self._lost[group.number] += product(outer_products.T, is_missing.astype(float))

    def solve(self, group_number: int, progress: Progress) -> np.ndarray:
        """[term, cell]: the weights w of one group."""
        weights = self.moments[group_number].copy()
        terms = self._basis.terms_of_group(group_number)
        normal_without_gaps = product(terms.T, terms)

        has_values = ~np.isnan(self.shift)
        cells_with_gaps = np.flatnonzero(self._has_gaps[group_number] & has_values)
        batch_count = cells_with_gaps.size // _CELLS_SOLVED_AT_ONCE + 1
        for cells in np.array_split(cells_with_gaps, batch_count):
            progress.check()
            normal = normal_without_gaps - _symmetric_matrices(self._lost[group_number][:, cells].T)
            weights[:, cells] = _solve_with_gaps(normal, weights[:, cells].T, len(terms)).T
        return weights


def _symmetric_matrices(upper_triangles: np.ndarray) -> np.ndarray:
    """[cell, term, term] from [cell, entry]."""
    matrices = np.zeros((len(upper_triangles), TERMS, TERMS))
    matrices[:, _ENTRY_ROWS, _ENTRY_COLS] = upper_triangles
    matrices[:, _ENTRY_COLS, _ENTRY_ROWS] = upper_triangles
    return matrices


def _solve_with_gaps(normal: np.ndarray, moments: np.ndarray, group_steps: int) -> np.ndarray:
    """[cell, term]: the weights w, from N [cell, term, term] and m [cell, term], by a truncated inverse.

    With the eigenvalues e of N and their eigenvectors v::

        w = sum over the kept e of v (v . m) / e

    An eigenvalue says how much of a combination of the terms the cell's own steps see. As for a short record, a
    combination is dropped if they hardly see it, or if they are too few for so many terms.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(normal)  # ascending
    largest = eigenvalues[:, -1:]
    is_seen = (eigenvalues > _LEAST_EIGENVALUE) & (eigenvalues > _LEAST_EIGENVALUE_SHARE * largest)

    # The first term is 1 / sqrt(group_steps), so N[0, 0] is the share of the steps that have a value.
    present_steps = np.round(normal[:, 0, 0] * group_steps)
    affordable_terms = np.maximum(present_steps // LEAST_STEPS_PER_TERM, 1)
    rank_from_largest = np.arange(TERMS, 0, -1)
    is_affordable = rank_from_largest <= affordable_terms[:, None]

    projections = np.einsum("cjk,cj->ck", eigenvectors, moments)
    divisors = np.where(is_seen & is_affordable, eigenvalues, np.inf)
    return np.einsum("cjk,ck->cj", eigenvectors, projections / divisors)
