"""DESEASONALISE: subtracting the daily and yearly cycles from each cell's series.

The model is ours. For each cell and each hour of the day h (UTC), with y the time in years::

    cycle(h, y) = a0[h] + sum over k = 1, 2, 3 of (a[h, k] cos(2 pi k y) + b[h, k] sin(2 pi k y))
    anomaly     = value - cycle

The seven coefficients of an hour minimise the sum of squared anomalies over the steps at that hour. So the daily
cycle may have any shape, and that shape changes smoothly with the season. A mean for each day of the year and hour
would instead erase a record of one year.

Short records cannot support all of this. Hours with few steps are pooled, and only the combinations of harmonics
that the record can tell apart are fitted (see ``cycle_basis``).

Gaps are not filled. A cell with gaps is fitted over the steps that it has, with fewer terms if those are few or
cover only part of the year (see ``cycle_fit``). A missing value stays missing.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..product import product
from ..progress import Progress
from ..series.slabs import Slab
from ..series.source import Source
from ..space.window import Window
from .cycle_basis import cycle_basis
from .cycle_fit import FittedCycles, fit_cycles
from .derived import Derived

#: The fit reads the record once, and the pass that follows reads it again and has its own work to do.
_FIT_SHARE_OF_PROGRESS = 0.4


class Deseasonalised(Derived):
    """The anomalies of a source, in its units.

    The cycles are fitted in a pass of their own, and kept for later passes over the same window or a part of it.
    """

    def __init__(self, inner: Source, progress: Progress) -> None:
        super().__init__(inner)
        self.is_deseasonalised = True
        inner.times.require_known("`DESEASONALISE=true`")
        self._basis = cycle_basis(inner.times)
        if self._basis.hours_per_group > 1:
            progress.warn(
                "The record is too short to fit a cycle for each hour of the day, "
                f"so hours are pooled in groups of {self._basis.hours_per_group}."
            )
        self._cycles: FittedCycles | None = None

    def get_ready(self, window: Window, progress: Progress) -> Progress:
        if self._cycles is not None and self._cycles.covers(window):
            return progress
        self._cycles_for(window, progress.part(0.0, _FIT_SHARE_OF_PROGRESS))
        return progress.part(_FIT_SHARE_OF_PROGRESS, 1.0)

    def _cycles_for(self, window: Window, progress: Progress) -> FittedCycles:
        """The cycles that are kept, if they cover the window; otherwise those of a new fit."""
        if self._cycles is None or not self._cycles.covers(window):
            self._cycles = None  # frees their memory for the new fit
            self._cycles = fit_cycles(self.inner, self._basis, window, progress)
        return self._cycles

    def slabs(self, window: Window, steps: np.ndarray, progress: Progress) -> Iterator[Slab]:
        cycles = self._cycles_for(window, progress.part(0.0, _FIT_SHARE_OF_PROGRESS))
        positions = cycles.window.position(window.cells())
        shift = cycles.shift[positions]
        # A series that is only a cycle leaves rounding noise; treat it as constant. A factor keeps its gaps as NaN.
        factor = np.where(cycles.is_pure_cycle[positions], 0.0, 1.0)

        for slab in self.inner.slabs(window, steps, progress):
            anomalies = np.empty_like(slab.values)
            for group in self._basis.groups_among(slab.steps):
                weights = cycles.weights[group.number].take(positions, axis=1).astype(float)
                cycle = product(group.terms, weights)
                anomalies[group.is_member] = (slab.values[group.is_member] - shift - cycle) * factor
            yield Slab(slab.steps, anomalies)
