"""DESEASONALISE: subtracting, for each hour of the day, a least-squares fit of three annual harmonics.

A mean for each day and hour would erase a one-year record. On a short record, the fit keeps only those
combinations of the harmonics that the record can tell apart, and hours with few steps are pooled.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..errors import ChdError
from ..product import product
from ..progress import Progress
from ..series.memory import OVERDRAFT_BYTES
from ..series.slabs import Slab
from ..series.source import Source
from ..space.window import Window
from .derived import Derived

_HARMONICS = 3
_TERMS = 1 + 2 * _HARMONICS
_STEPS_PER_TERM = 5
_LEAST_GROUP = 4
#: A combination that varies less than this over the record is noise in the fit, not a season.
_LEAST_AMPLITUDE = 0.1
_PAIRS = np.triu_indices(_TERMS)


def hour_groups(hours: np.ndarray) -> tuple[np.ndarray, int]:
    """Each step's group, and the groups' width in hours. A group with few steps joins the nearest full one."""
    for width in (1, 2, 3, 4, 6, 8, 12, 24):
        counts = np.bincount(hours // width, minlength=24 // width)
        full = np.flatnonzero(counts >= _LEAST_GROUP)
        if counts[full].sum() >= 0.8 * hours.size:
            apart = np.abs(np.arange(counts.size)[:, None] - full)
            return np.minimum(apart, counts.size - apart).argmin(axis=1)[hours // width], width
    return np.zeros(hours.size, dtype=int), 24


def seasonal_basis(years: np.ndarray) -> np.ndarray:
    """[step, term]: orthonormal columns, of which the first is constant and unused ones are zero."""
    basis = np.zeros((years.size, _TERMS))
    harmonics = min(_HARMONICS, (years.size // _STEPS_PER_TERM - 1) // 2)
    basis[:, 0] = 1 / math.sqrt(max(years.size, 1))
    if harmonics > 0:
        phase = 2 * np.pi * (years % 1.0)[:, None] * np.arange(1, harmonics + 1)
        waves = np.hstack([np.cos(phase), np.sin(phase)])
        shapes, sizes, _ = np.linalg.svd(waves - waves.mean(axis=0), full_matrices=False)
        usable = int((sizes > _LEAST_AMPLITUDE * math.sqrt(years.size)).sum())
        basis[:, 1 : 1 + usable] = shapes[:, :usable]
    return basis


def _fit_with_gaps(normal: np.ndarray, moments: np.ndarray, steps: int) -> np.ndarray:
    """[cell, term]. As for a short record, each cell keeps only what its own steps can tell apart."""
    sizes, shapes = np.linalg.eigh(normal)
    allowed = np.maximum(np.round(normal[:, :1, 0] * steps) // _STEPS_PER_TERM, 1)
    kept = (sizes > 1e-12) & (sizes > 2 * _LEAST_AMPLITUDE**2 * sizes[:, -1:]) & (np.arange(_TERMS)[::-1] < allowed)
    return np.einsum("cjk,ck->cj", shapes, np.einsum("cjk,cj->ck", shapes, moments) / np.where(kept, sizes, np.inf))


class Deseasonalised(Derived):
    """Gives anomalies around zero. The cycles are fitted in a pass of their own, and kept for the next."""

    def __init__(self, inner: Source, progress: Progress) -> None:
        super().__init__(inner)
        self.is_deseasonalised = True
        inner.times.require_known("`DESEASONALISE`")
        self._group, width = hour_groups(inner.times.hours)
        if width > 1:
            progress.warn(f"The record is too short for a cycle for each hour; hours are pooled by {width}.")
        self._groups = int(self._group.max()) + 1
        self._basis = np.zeros((self.steps, _TERMS))
        for group in range(self._groups):
            self._basis[self._group == group] = seasonal_basis(inner.times.years[self._group == group])
        self._fitted: Window | None = None
        self._shift = self._weights = self._is_pure_cycle = np.empty(0)

    def get_ready(self, window: Window, progress: Progress) -> Progress:
        if self._fitted and (self._fitted.position(window.cells()) >= 0).all():
            return progress
        needed = 4 * self._groups * _TERMS * window.size
        if needed > self.memory.chunk_bytes + OVERDRAFT_BYTES:
            raise ChdError(f"`DESEASONALISE` needs more memory on this grid; set `MEMORY_MB` to {needed // 2**18:,}.")
        self._fitted, self._weights = None, np.empty((self._groups, _TERMS, window.size), dtype=np.float32)
        self._shift, self._is_pure_cycle = np.empty(window.size), np.empty(window.size, dtype=bool)
        row_bytes = 8 * self._groups * (_TERMS + _PAIRS[0].size) * len(window.cols)
        rows = max(1, self.memory.sums_bytes // row_bytes)
        for first in range(0, len(window.rows), rows):
            band = Window(window.rows[first : first + rows], window.cols, window.grid_cols)
            share = (first / len(window.rows), (first + len(band.rows)) / len(window.rows))
            cells = slice(first * len(window.cols), first * len(window.cols) + band.size)
            self._fit(band, cells, progress.part(0.0, 0.4).part(*share))
        self._fitted = window
        return progress.part(0.4, 1.0)

    def _fit(self, window: Window, cells: slice, progress: Progress) -> None:
        moments, squares = np.zeros((self._groups, _TERMS, window.size)), np.zeros(window.size)
        #: What each cell's missing steps take from its normal equations. Untouched zeros cost no memory.
        lost = np.zeros((self._groups, _PAIRS[0].size, window.size))
        shift, has_gaps = np.full(window.size, np.nan), np.zeros((self._groups, window.size), dtype=bool)
        for slab in self.inner.stream(window, progress):
            # Measured from one of its own values, a constant series is exactly zero.
            unknown = np.flatnonzero(np.isnan(shift))
            shift[unknown] = np.fmax.reduce(slab.values[:, unknown])
            for group, rows, basis in self._by_group(slab):
                values = slab.values[rows] - shift
                missing = np.isnan(values)
                if missing.any():
                    values[missing], has_gaps[group] = 0.0, has_gaps[group] | missing.any(axis=0)
                    lost[group] += product((basis[:, _PAIRS[0]] * basis[:, _PAIRS[1]]).T, missing.astype(float))
                moments[group] += product(basis.T, values)
                squares += np.einsum("tc,tc->c", values, values)

        left = squares.copy()
        for group, weights in enumerate(moments):
            explained = weights.copy()
            basis = self._basis[self._group == group]
            whole = product(basis.T, basis)
            gappy = np.flatnonzero(has_gaps[group] & ~np.isnan(shift))
            for some in np.array_split(gappy, gappy.size // 20_000 + 1):
                progress.check()
                normal = np.zeros((some.size, _TERMS, _TERMS))
                normal[:, _PAIRS[0], _PAIRS[1]] = normal[:, _PAIRS[1], _PAIRS[0]] = -lost[group][:, some].T
                weights[:, some] = _fit_with_gaps(normal + whole, weights[:, some].T, len(basis)).T
            left -= np.einsum("kc,kc->c", weights, explained)
        self._weights[:, :, cells], self._shift[cells], self._is_pure_cycle[cells] = (
            moments,
            shift,
            left <= 1e-9 * squares,
        )

    def _by_group(self, slab: Slab) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        groups = self._group[slab.steps]
        for group in np.unique(groups).tolist():
            yield group, groups == group, self._basis[slab.steps[groups == group]]

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        self.get_ready(window, progress)
        cells = (self._fitted or window).position(window.cells())
        # What rounding leaves of a pure cycle must not pass for weather.
        shift, keep = self._shift[cells], ~self._is_pure_cycle[cells]
        for slab in self.inner.slabs(window, steps, progress):
            anomalies = np.empty_like(slab.values)
            for group, rows, basis in self._by_group(slab):
                cycle = product(basis, self._weights[group].take(cells, axis=1).astype(float))
                anomalies[rows] = (slab.values[rows] - shift - cycle) * keep
            yield Slab(slab.steps, anomalies)
