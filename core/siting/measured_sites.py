"""The stations or cells that estimates are made from, and where the targets lie among them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import least_shared_steps
from ..errors import ChdError
from ..interpolation.known_sites import Sites
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.moments import Moments
from ..series.source import Source
from ..space.grid import Grid
from ..space.places import Places
from ..space.stations import Stations
from ..wording import counted, listing

#: A target is estimated from this many of its nearest sites. Farther ones would get next to no weight.
NEIGHBOURS = 16
#: With fewer, leaving one out would leave nothing to interpolate between.
_LEAST_SITES = 3
#: A grid is read this many cells beyond the targets, which finds them neighbours even where the nearest are empty.
_MARGIN_CELLS = 12
#: The sites' wide spacing is this percentile of their distances to a nearest neighbour.
_WIDE_SPACING_PERCENTILE = 90
#: A target that is more wide spacings than this from every site has left the data.
_FARTHEST_SPACINGS = 3.0


@dataclass(frozen=True)
class MeasuredSites:
    """Stations or cells that have a place and a varying series. The arrays are by site."""

    cells: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    means: np.ndarray
    #: A site's variance over time, averaged over the sites.
    variance: float
    is_never_negative: bool


@dataclass(frozen=True)
class Targets:
    """The places to estimate. The first three arrays are by target."""

    lat: np.ndarray
    lon: np.ndarray
    #: To the nearest site; NaN for a target without a place.
    nearest_km: np.ndarray
    #: The targets that are near enough to the sites to get an estimate.
    inside: np.ndarray
    #: The sites that are a neighbour of any target.
    neighbours: np.ndarray


def read_sites(source: Source, target_lat: np.ndarray, target_lon: np.ndarray, progress: Progress) -> MeasuredSites:
    """The usable ones among all stations of a table, or among a grid's cells around the targets."""
    places = source.places
    placed = _placed_targets(target_lat, target_lon)
    cells = _cells_around(places, target_lat[placed], target_lon[placed])
    moments = Moments(cells.size)
    for run in stream_cells(source, cells, progress):
        moments.add(run)

    lat, lon = places.centres(cells)
    has_enough_steps = moments.count >= least_shared_steps(source.steps)
    is_usable = (moments.variance > 0) & has_enough_steps & ~np.isnan(lat)
    if isinstance(places, Stations) and not is_usable.all():
        progress.info(f"Left out as constant, empty or unplaced: {listing(places.labels(cells[~is_usable]))}.")
    if is_usable.sum() < _LEAST_SITES:
        raise ChdError(
            f"Only {counted(is_usable.sum(), 'site has', 'sites have')} a place and a varying series; "
            f"give at least {_LEAST_SITES}."
        )
    return MeasuredSites(
        cells=cells[is_usable],
        lat=lat[is_usable],
        lon=lon[is_usable],
        means=moments.mean[is_usable],
        variance=float(moments.variance[is_usable].mean()),
        is_never_negative=bool(moments.low[is_usable].min() >= 0),
    )


def locate_targets(
    places: Places, sites: MeasuredSites, lat: np.ndarray, lon: np.ndarray, progress: Progress
) -> Targets:
    """Find each target's nearest sites, and warn of the targets that are too far from all of them."""
    placed = _placed_targets(lat, lon)
    known = Sites(sites.lat, sites.lon)
    near = known.around(lat[placed], lon[placed], NEIGHBOURS)
    nearest_km = np.full(lat.size, np.nan)
    nearest_km[placed] = near.apart_km.min(axis=1)

    wide_spacing_km = np.percentile(known.spacing_km(), _WIDE_SPACING_PERCENTILE)
    inside = np.flatnonzero(nearest_km <= _FARTHEST_SPACINGS * wide_spacing_km)
    if not inside.size:
        raise ChdError(f"All targets lie far outside the data ({places.extent}); give `TARGETS` within it.")
    if inside.size < lat.size:
        progress.warn(
            f"No estimate is made for {lat.size - inside.size:,} of {lat.size:,} targets, far outside the data."
        )
    return Targets(lat, lon, nearest_km, inside, neighbours=np.unique(near.sites))


def _placed_targets(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    placed = np.flatnonzero((np.abs(lat) <= 90) & np.isfinite(lon))
    if not placed.size:
        raise ChdError("No target has a place on the globe; check that `TARGETS` has the right CRS.")
    return placed


def _cells_around(places: Places, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    nearest, _ = places.locate(lat, lon)
    margin_km = 0.0
    if isinstance(places, Grid):
        margin_km = _MARGIN_CELLS * float(np.max(places.cell_sides_km(nearest)))
    return places.window_around(nearest, margin_km).cells()
