"""The two ways to estimate series at targets: by weighting their neighbours, or by the sites' first component.

Each also estimates some sites from the others, which measures its errors.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..interpolation.series_interpolator import SeriesInterpolator
from ..interpolation.weights import Neighbourhoods
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.source import Source
from .first_component import covariance_matrix, explained_share, first_component
from .leave_one_out import LeaveOneOut
from .measured_sites import MeasuredSites

#: Steps are taken in runs of about this many values (32 MB), however many targets there are.
_VALUES_AT_ONCE = 4_000_000
#: Sites that come in pairs at one place have an error share of zero, which must not divide.
_LEAST_ERROR_SHARE = 1e-12


@dataclass(frozen=True)
class EstimatedRun:
    """Some consecutive steps."""

    #: [step, target]
    estimates: np.ndarray
    #: [step, tested site]: its estimate from the other sites, minus its measured value.
    errors: np.ndarray


@dataclass(frozen=True)
class StandardErrors:
    """By target, in the values' units."""

    of_mean: np.ndarray
    of_step: np.ndarray


class Estimator(Protocol):
    #: How many sites are left out in turn.
    tested_count: int

    def runs(self, source: Source, progress: Progress) -> Iterator[EstimatedRun]:
        """The whole record, in order of time."""

    def standard_errors(self, left_out: LeaveOneOut) -> StandardErrors:
        """Valid once all runs have been taken."""


class WeightsEstimator:
    """Estimates each target as a weighted sum of its neighbours: by nearest site, inverse distance or kriging."""

    def __init__(
        self,
        sites: MeasuredSites,
        near_targets: Neighbourhoods,
        tested: np.ndarray,
        near_tested: Neighbourhoods,
        method: str,
        mean_method: str,
    ) -> None:
        """``tested`` lists the sites to leave out in turn, and ``near_tested`` their neighbours among the others."""
        # Only the sites in use are read, so they are numbered afresh.
        used = np.unique(np.concatenate([near_targets.sites.ravel(), near_tested.sites.ravel(), tested]))

        def interpolator(near: Neighbourhoods) -> SeriesInterpolator:
            renumbered = replace(near, sites=np.searchsorted(used, near.sites))
            return SeriesInterpolator(renumbered, method, sites.means[used], mean_method)

        self.tested_count = tested.size
        self._cells = sites.cells[used]
        self._site_variance = sites.variance
        self._target_count = len(near_targets)
        self._tested = np.searchsorted(used, tested)
        self._to_targets = interpolator(near_targets)
        self._to_tested = interpolator(near_tested)

    def runs(self, source: Source, progress: Progress) -> Iterator[EstimatedRun]:
        values_per_step = max(self._cells.size, self._target_count)
        for long_run in stream_cells(source, self._cells, progress):
            for values in _short_runs(long_run, values_per_step):
                estimates = self._to_targets.interpolate(values, progress)
                errors = self._to_tested.interpolate(values, progress) - values[:, self._tested]
                yield EstimatedRun(estimates, errors)

    def standard_errors(self, left_out: LeaveOneOut) -> StandardErrors:
        """Our own formulas, in which a place's error share is small where sites surround it closely::

            of_mean^2 = mean squared bias of the tested sites * target's error share / their mean error share
            of_step^2 = a site's variance * target's error share + of_mean^2

        A place's mean is set by its surroundings, so the error of the mean does not shrink as the record grows.
        """
        share = self._to_targets.mean_error_share
        tested_share = max(self._to_tested.mean_error_share.mean(), _LEAST_ERROR_SHARE)
        variance_of_mean = left_out.mean_squared_bias * share / tested_share
        variance_of_step = self._site_variance * share + variance_of_mean
        return StandardErrors(of_mean=np.sqrt(variance_of_mean), of_step=np.sqrt(variance_of_step))


class ComponentEstimator:
    """Gives every target the same series, wherever it is: the first principal component of the sites at ``cells``."""

    def __init__(self, cells: np.ndarray, target_count: int) -> None:
        self.tested_count = cells.size
        self._cells = cells
        self._target_count = target_count

    def runs(self, source: Source, progress: Progress) -> Iterator[EstimatedRun]:
        values = np.concatenate(list(stream_cells(source, self._cells, progress.part(0.0, 0.5))))
        covariances = covariance_matrix(values)
        progress.info(
            f"The first component of {self._cells.size} sites holds "
            f"{explained_share(covariances):.0%} of their variance."
        )
        errors = _component_errors(values, covariances, progress.part(0.5, 1.0))
        component = first_component(values, covariances, progress)
        for steps in _short_runs(np.arange(len(values)), self._target_count):
            estimates = np.repeat(component[steps, None], self._target_count, axis=1)
            yield EstimatedRun(estimates, errors[steps])

    def standard_errors(self, left_out: LeaveOneOut) -> StandardErrors:
        """The leave-one-out errors themselves, the same for every target."""
        return StandardErrors(
            of_mean=np.full(self._target_count, np.sqrt(left_out.mean_squared_bias)),
            of_step=np.full(self._target_count, left_out.step_rmse),
        )


def _component_errors(values: np.ndarray, covariances: np.ndarray, progress: Progress) -> np.ndarray:
    """[step, site]: the first component of the other sites, minus the site's own value."""
    errors = np.empty(values.shape)
    site_count = values.shape[1]
    for site in range(site_count):
        others = np.arange(site_count) != site
        component = first_component(values[:, others], covariances[others][:, others], progress)
        errors[:, site] = component - values[:, site]
        progress.update((site + 1) / site_count)
    return errors


def _short_runs(by_step: np.ndarray, values_per_step: int) -> list[np.ndarray]:
    """The array cut along its first axis, so that what is computed from each piece stays small."""
    return np.array_split(by_step, 1 + len(by_step) * values_per_step // _VALUES_AT_ONCE)
