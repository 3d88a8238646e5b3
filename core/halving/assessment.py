"""From one origin's correlation field to its row of results: estimate the CHD, check it, and give it a status."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..correlation.fields import CorrelationField, OutOfReach
from ..correlation.rings import ring_means
from ..progress import Progress
from ..space.geodesy import distance_km
from ..space.stations import Stations
from .circle_checks import check_circles
from .estimators import METHODS, Settings, fit_to_all_stations
from .exact import is_resolved
from .footprint import trace_footprint
from .results import Detail, Estimate, OriginResult, known

#: Enough for a tenth of a millimetre, and few enough to show 9.600000000000001 as 9.6.
_COORDINATE_DECIMALS = 9
#: More dots than this would only blacken a small plot.
_MOST_PLOTTED_SAMPLES = 600
#: A plot shows this many ring means, out to this multiple of the CHD.
_PLOTTED_RINGS = 60
_PLOTTED_CHDS = 2.5
#: They are taken a few at a time, so that only the outer ones are lost where the field ends.
_PLOTTED_RINGS_AT_ONCE = 5


def assess_origin(
    field: CorrelationField, settings: Settings, progress: Progress, *, with_detail: bool, with_footprint: bool
) -> OriginResult:
    """All that is to be known about the field's origin. Raises ``OutOfReach`` if the field is too small for that."""
    row = _row_with_place(field, settings.method)
    if row.cell_lat is None:  # a station without coordinates
        return replace(row, status="outside")
    if np.isnan(field.at(field.origin)):
        return replace(row, status="no_data")

    if isinstance(field.places, Stations):
        estimate = fit_to_all_stations(field, settings)
        row = _station_result(row, estimate)
    else:
        estimate = METHODS[settings.method].estimate(field, settings, progress)
        row = _grid_result(row, estimate, field, settings.level)
        if with_footprint:
            row = replace(row, footprint=trace_footprint(field, settings.level, progress))
    if with_detail:
        row = replace(row, detail=_plot_detail(field, estimate))
    return replace(row, samples=known(estimate.samples))


def _row_with_place(field: CorrelationField, method: str) -> OriginResult:
    """A row that says only where the origin is, and which method is used."""
    places = field.places
    lat, lon = places.centres(field.origin)
    return OriginResult(
        cell_lat=known(round(float(lat), _COORDINATE_DECIMALS)),
        cell_lon=known(round(float(lon), _COORDINATE_DECIMALS)),
        method=method,
        site=places.names[field.origin] if isinstance(places, Stations) else None,
    )


def _station_result(row: OriginResult, estimate: Estimate) -> OriginResult:
    """A station has no circles to check. A CHD past its farthest neighbour is "beyond", but keeps its value."""
    if estimate.chd_km == 0.0:
        return replace(row, status="unresolved")
    row = _with_distances(row, estimate)
    if estimate.is_extrapolated or row.chd_km is None:
        return replace(row, status="beyond")
    return replace(row, status="ok")


def _grid_result(row: OriginResult, estimate: Estimate, field: CorrelationField, level: float) -> OriginResult:
    """On a grid, a CHD is given only if the circle at that distance meets some data."""
    if estimate.chd_km == 0.0:
        return replace(row, status="unresolved")
    checks = check_circles(field, estimate, level)
    if checks is None:
        return replace(row, status="beyond")

    if not estimate.converged:
        status = "not_converged"
    elif not is_resolved(field.grid, field.origin, estimate.chd_km):
        status = "unresolved"
    else:
        status = "ok"
    return replace(
        _with_distances(row, estimate),
        status=status,
        rho_chd=checks.at_chd.rho,
        rho_small=checks.small.rho,
        rho_big=checks.big.rho,
        ok_chd=checks.at_chd.passed,
        ok_small=checks.small.passed,
        ok_big=checks.big.passed,
        coverage=checks.coverage,
    )


def _with_distances(row: OriginResult, estimate: Estimate) -> OriginResult:
    return replace(
        row, chd_km=known(estimate.chd_km), sigma_km=known(estimate.sigma_km), spread_km=known(estimate.spread_km)
    )


def _plot_detail(field: CorrelationField, estimate: Estimate) -> Detail:
    """The samples behind the estimate, thinned if they are many; and on a grid, the ring means around it."""
    stride = 1 + estimate.consulted.size // _MOST_PLOTTED_SAMPLES
    cells = estimate.consulted[::stride]
    if isinstance(field.places, Stations):
        ring_km = np.empty(0)
    else:
        widest_km = np.fmin(_PLOTTED_CHDS * estimate.chd_km, field.grid.farthest_km(field.origin))
        ring_km = np.linspace(0.0, widest_km, _PLOTTED_RINGS)
    return Detail(
        sample_km=distance_km(*field.places.centres(field.origin), *field.places.centres(cells)),
        sample_rho=field.at(cells),
        ring_km=ring_km,
        ring_rho=_ring_means_within_reach(field, ring_km),
    )


def _ring_means_within_reach(field: CorrelationField, radii_km: np.ndarray) -> np.ndarray:
    """The ring means at these ascending radii, and NaN where the field ends: a plot is not worth another pass."""
    means = np.full(radii_km.size, np.nan)
    with suppress(OutOfReach):
        for start in range(0, radii_km.size, _PLOTTED_RINGS_AT_ONCE):
            batch = slice(start, start + _PLOTTED_RINGS_AT_ONCE)
            means[batch], _ = ring_means(field, radii_km[batch])
    return means
