"""The CHD at given origins: estimate, run the circle checks, and give each a status."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..correlation.fields import CorrelationField, OutOfReach, visit_fields
from ..correlation.record_checks import check_record
from ..correlation.rings import ring_means
from ..errors import ChdError
from ..progress import Progress
from ..series.source import Source
from ..space.geodesy import distance_km
from ..space.stations import Stations
from .estimators import METHODS, Settings, fit_cells
from .exact import is_resolved
from .footprint import trace_footprint
from .results import TOLERANCE, Detail, Estimate, OriginResult, circle_radii_km, known


@dataclass(frozen=True)
class Extras:
    """What to keep of each field beside its row."""

    footprints: bool = False
    #: For how many of the first origins to keep what a plot needs.
    details: int = 0


def settings_for(source: Source, settings: Settings, progress: Progress) -> Settings:
    if not isinstance(source.places, Stations):
        return settings
    progress.info("Stations have no circles to sample or check, so each one's curve is fitted to all the others.")
    return replace(settings, method="fit")


def locate_origins(source: Source, lat: ArrayLike, lon: ArrayLike, progress: Progress) -> np.ndarray:
    """Each origin's cell, or -1 outside the data."""
    cells, inside = source.places.locate(lat, lon)
    inside &= np.abs(lat) <= 90.0
    if not inside.all():
        progress.warn(f"{(~inside).sum():,} of {inside.size:,} origins lie outside the data ({source.places.extent}).")
    return np.where(inside, cells, -1)


def all_stations(source: Source) -> np.ndarray:
    """The origins when none are given."""
    if not isinstance(source.places, Stations):
        raise ChdError("There is no origin, and a grid needs at least one; give `ORIGINS`.")
    source.places.require_placed()
    return np.arange(source.places.size)


def estimate_origins(
    source: Source, cells: np.ndarray, settings: Settings, extras: Extras, progress: Progress
) -> list[OriginResult]:
    check_record(source, progress)
    if extras.footprints and isinstance(source.places, Stations):
        progress.warn("Footprints need a grid, so `FOOTPRINTS` stays empty.")
    found: dict[int, OriginResult] = {}
    detailed = set(cells[cells >= 0][: extras.details].tolist())

    def visit(field: CorrelationField) -> None:
        try:
            row, estimate = _assess(field, settings, progress)
            if estimate and field.origin in detailed:
                row = replace(row, detail=_detail(field, estimate))
            if estimate and extras.footprints and row.site is None:
                row = replace(row, footprint=trace_footprint(field, settings.level, progress))
            found[field.origin] = row
        except OutOfReach:
            short_of_reach.append(field.origin)

    method = METHODS[settings.method]
    waiting, reach_km, start = np.unique(cells[cells >= 0]), method.first_reach_km, 0.0
    while waiting.size:
        short_of_reach: list[int] = []
        stop = start + 0.9 * (1.0 - start)
        visit_fields(source, waiting, reach_km, method.time_blocks, visit, progress.part(start, stop))
        waiting, reach_km, start = np.array(short_of_reach), reach_km * 4, stop
        if waiting.size:
            progress.info(f"Widening the search to {reach_km:,.0f} km for {waiting.size:,} of the origins.")
    progress.update(1.0)
    outside = OriginResult(method=settings.method)
    return [found.get(cell, outside) for cell in cells.tolist()]


def _assess(field: CorrelationField, settings: Settings, progress: Progress) -> tuple[OriginResult, Estimate | None]:
    places = field.places
    lat, lon = (known(round(float(degrees), 9)) for degrees in places.centres(field.origin))
    site = places.names[field.origin] if isinstance(places, Stations) else None
    row = OriginResult(lat, lon, settings.method, "outside" if lat is None else "no_data", site=site)
    if lat is None or np.isnan(field.at(field.origin)):
        return row, None
    if site is None:
        estimate = METHODS[settings.method].estimate(field, settings, progress)
    else:
        estimate = fit_cells(field, np.arange(places.size), settings, (0.0, np.inf))
    row = replace(row, samples=known(estimate.samples))
    if estimate.chd_km == 0.0:
        return replace(row, status="unresolved"), estimate
    valued = replace(
        row, chd_km=known(estimate.chd_km), sigma_km=known(estimate.sigma_km), spread_km=known(estimate.spread_km)
    )
    if site is not None:  # a curve that is carried past the farthest station keeps its value
        return replace(valued, status="beyond" if estimate.is_extrapolated or valued.chd_km is None else "ok"), estimate
    return _checked(field, valued, estimate, settings.level) or replace(row, status="beyond"), estimate


def _checked(field: CorrelationField, row: OriginResult, estimate: Estimate, level: float) -> OriginResult | None:
    """With the circle checks of section 4.3.7; None if there is no data where the estimate lies."""
    radii = circle_radii_km(estimate.chd_km, estimate.sigma_km)
    if "chd" not in radii:
        return None
    means, coverage = (dict(zip(radii, values)) for values in ring_means(field, list(radii.values())))
    if not coverage["chd"]:
        return None
    rho_chd, rho_small, rho_big = (known(means.get(ring, np.nan)) for ring in ("chd", "small", "big"))
    status = "ok" if is_resolved(field.grid, field.origin, estimate.chd_km) else "unresolved"
    return replace(
        row,
        status=status if estimate.converged else "not_converged",
        rho_chd=rho_chd,
        rho_small=rho_small,
        rho_big=rho_big,
        ok_chd=None if rho_chd is None else abs(rho_chd - level) <= TOLERANCE,
        ok_small=None if rho_small is None else rho_small > level,
        ok_big=None if rho_big is None else rho_big < level,
        coverage=float(coverage["chd"]),
    )


def _detail(field: CorrelationField, estimate: Estimate) -> Detail:
    cells = estimate.consulted[:: 1 + estimate.consulted.size // 600]
    sample_km = distance_km(*field.places.centres(field.origin), *field.places.centres(cells))
    ring_km = ring_rho = np.empty(0)
    if not isinstance(field.places, Stations):
        ring_km = np.linspace(0.0, np.fmin(2.5 * estimate.chd_km, field.grid.farthest_km(field.origin)), 60)
        ring_rho = np.full(ring_km.size, np.nan)
        with suppress(OutOfReach):  # the plot shows what was read, and is not worth another pass
            for part in np.split(np.arange(ring_km.size), 12):
                ring_rho[part] = ring_means(field, ring_km[part])[0]
    return Detail(sample_km, field.at(cells), ring_km, ring_rho)
