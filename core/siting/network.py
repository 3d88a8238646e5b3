"""Designing a monitoring network, and testing it on a held-out period (Yang and Reindl 2015)."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field

import numpy as np

from ..correlation.curves import Curve, fit_curve
from ..correlation.record_checks import LEAST_STEPS, check_record
from ..errors import ChdError, require_choice, require_whole
from ..interpolation.series_interpolator import SeriesInterpolator
from ..interpolation.weights import Sites
from ..product import product
from ..progress import Progress
from ..series.extraction import stream_cells
from ..series.source import Source
from ..space.geodesy import distance_km, wrap_longitude
from ..space.grid import Grid
from .held_out import split_steps
from .strata import KMeans, centres_of, cluster_indices, knee, principal_scores, variance_quadtree

NETWORK_METHODS = ("quadtree", "kmeans")
TESTED_METHODS = ("nearest", "idw", "kriging")
#: The paper's ranges: 80 splits, and 5 to 70 clusters.
_SPLITS, _CLUSTERS = 80, range(5, 71)
_LEAST_CURVE = 5
#: More steps or tested cells than these change little, and cost much.
_MOST_STEPS, _MOST_TESTED, _MOST_POOLED, _NEIGHBOURS = 1500, 2000, 400, 32


@dataclass(frozen=True)
class Designing:
    """Each field is the Processing parameter of the same name."""

    method: str = "quadtree"
    count: int | None = None
    hold_out: float = 0.25
    restarts: int = 20
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, NETWORK_METHODS)
        require_whole("COUNT", 1 if self.count is None else self.count, 1)
        require_whole("RESTARTS", self.restarts, 1)


@dataclass
class Network:
    #: The cells with data, the stratum of each, and each stratum's station as an index into the cells.
    cells: np.ndarray
    labels: np.ndarray = field(init=False)
    stations: np.ndarray = field(init=False)
    #: Criteria against the number of stations; the first is the one whose knee is taken.
    sizes: list[int] = field(default_factory=list)
    criteria: dict[str, list[float]] = field(default_factory=dict)
    #: Equation 20, in percent, by the number of stations and then by method.
    errors: dict[int, dict[str, float]] = field(default_factory=dict)
    spacing_km: float = np.nan
    chd_km: float = np.nan


def design_network(
    source: Source, cells: np.ndarray, settings: Designing, all_sizes: bool, progress: Progress
) -> Network:
    """With ``all_sizes``, a ladder of other sizes is tested beside the chosen one."""
    check_record(source, progress, correlates=False)
    rng = np.random.default_rng(int(settings.seed))
    placed = np.intersect1d(cells, source.places.cells_in(source.places.extent))
    cells, series, held = _load(source, placed, settings, rng, progress.part(0.0, 0.3))
    if (settings.count or 0) > cells.size:
        raise ChdError(f"`COUNT` is {settings.count:,}, but only {cells.size:,} places have data; lower it.")
    network = Network(cells)
    lat, lon = source.places.centres(cells)
    if settings.method == "quadtree":
        position = np.column_stack([lat, wrap_longitude(lon, lon[0])])
        if isinstance(source.places, Grid):
            window = source.places.window_of(cells)
            position = np.column_stack(np.divmod(window.position(cells), len(window.cols)))
        designs = _by_quadtree(network, series, position, settings, progress)
    else:
        designs = _by_kmeans(network, series, settings, all_sizes, rng, progress.part(0.3, 0.85))

    if settings.count:
        size = max(size for size in designs if size <= settings.count)
        if size < settings.count:
            progress.warn(f"The strata do not come out at {settings.count}, so the network has {size} stations.")
    elif len(network.sizes) < _LEAST_CURVE:
        raise ChdError(f"{cells.size} places are too few for the L-method to choose a size; set `COUNT`.")
    else:
        size = network.sizes[knee(np.array(next(iter(network.criteria.values()))))]
    network.labels, network.stations = designs[size]
    network.spacing_km = float(np.median(Sites(lat[network.stations], lon[network.stations]).spacing_km()))

    curve, network.chd_km = _pooled(series, lat, lon, rng)
    ladder = [min(designs, key=lambda size: abs(size - rung)) for rung in np.geomspace(min(designs), max(designs), 12)]
    tested, order = sorted({size, *ladder * all_sizes}), rng.permutation(cells.size)
    means = series.mean(axis=1, dtype=float)
    for done, count in enumerate(tested, 1):
        network.errors[count] = _errors(designs[count][1], order, lat, lon, means, held, curve, progress)
        progress.update(0.85 + 0.15 * done / len(tested))
    return network


def _load(
    source: Source, cells: np.ndarray, settings: Designing, rng: np.random.Generator, progress: Progress
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cells with data, their design period as [cell, step], and the held-out one as [step, cell]."""
    room = min(_MOST_STEPS, source.memory.sums_bytes // (16 * max(cells.size, 1)))
    if room < 3 * LEAST_STEPS:
        raise ChdError(f"{cells.size:,} cells need more memory; raise `MEMORY_MB` or shrink `EXTENT`.")
    early, late = (np.sort(rng.permutation(period)[:room]) for period in split_steps(source.steps, settings.hold_out))
    if early.size + late.size < source.steps:
        progress.info(f"Designing on a random {early.size:,} steps, and testing on {late.size:,} later ones.")
    values, done = np.empty((early.size + late.size, cells.size), dtype=np.float32), 0
    for run in stream_cells(source, cells, progress, np.concatenate([early, late])):
        values[done : done + len(run)], done = run, done + len(run)
    design = values[: early.size]
    missing = np.isnan(design)
    usable = (np.fmax.reduce(design) > np.fmin.reduce(design)) & ((~missing).sum(axis=0) >= LEAST_STEPS)
    if usable.sum() < 3:
        raise ChdError(f"Only {usable.sum()} places have a varying series; give at least 3.")
    series, missing = design.T[usable], missing.T[usable]
    if missing.any():
        progress.warn(
            f"{missing.mean():.1%} of the values are missing; in the design, each counts as its place's mean."
        )
        np.copyto(series, np.nanmean(series, axis=1, keepdims=True), where=missing)
    return cells[usable], series, values[early.size :, usable]


_Designs = dict[int, tuple[np.ndarray, np.ndarray]]


def _nearest_members(points: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each stratum, the member nearest to its centre."""
    off = np.linalg.norm(points - centres_of(points, labels, labels.max() + 1)[labels], axis=1)
    order = np.lexsort((off, labels))
    return order[np.unique(labels[order], return_index=True)[1]]


def _by_quadtree(
    network: Network, series: np.ndarray, position: np.ndarray, settings: Designing, progress: Progress
) -> _Designs:
    designs: _Designs = {}
    for splits, (labels, largest) in enumerate(variance_quadtree(series, position, progress)):
        size = int(labels.max()) + 1
        if splits > _SPLITS and size > (settings.count or 0):
            break
        if splits and size not in designs:
            network.sizes.append(size)
            network.criteria.setdefault("Largest stratum variance Q", []).append(largest)
        if splits > _SPLITS + 1:
            designs.popitem()  # on the way to a large COUNT, only the latest is kept
        designs[size] = labels, _nearest_members(position.astype(float), labels)
    return designs


def _by_kmeans(
    network: Network,
    series: np.ndarray,
    settings: Designing,
    all_sizes: bool,
    rng: np.random.Generator,
    progress: Progress,
) -> _Designs:
    scores = principal_scores(series)
    progress.info(f"{scores.shape[1]} components keep 90% of the variance.")
    clusters, designs = KMeans(scores, int(settings.restarts), rng), dict[int, tuple[np.ndarray, np.ndarray]]()
    counts = list(_CLUSTERS if len(scores) >= 2 * _CLUSTERS.stop else range(2, min(len(scores), _CLUSTERS.stop)))
    if settings.count:  # first, so that it does not depend on whether a report is wanted
        counts = [int(settings.count), *counts[:: 1 + len(counts) // 10] * all_sizes]
    for count, done in zip(counts, itertools.accumulate(counts)):
        labels = clusters.labels(count, progress)
        designs.setdefault(int(labels.max()) + 1, (labels, _nearest_members(scores, labels)))
        progress.update(done / sum(counts))
    network.sizes = sorted(size for size in designs if 1 < size < len(scores))
    indices = [cluster_indices(scores, designs[size][0]) for size in network.sizes]
    network.criteria = {
        "Caliński-Harabasz index": [pair[1] for pair in indices],
        "Davies-Bouldin index": [pair[0] for pair in indices],
    }
    return designs


def _pooled(series: np.ndarray, lat: np.ndarray, lon: np.ndarray, rng: np.random.Generator) -> tuple[Curve, float]:
    """The curve for kriging (equation 19) and the pooled CHD, from the design period alone."""
    some = rng.permutation(len(series))[:_MOST_POOLED]
    unit = series[some] - series[some].mean(axis=1, keepdims=True, dtype=float)
    unit /= np.linalg.norm(unit, axis=1, keepdims=True)
    one, other = np.triu_indices(some.size, 1)
    pairs = (
        distance_km(lat[some[one]], lon[some[one]], lat[some[other]], lon[some[other]]),
        product(unit, unit.T)[one, other],
    )
    return fit_curve("nugget", *pairs), fit_curve("halving", *pairs).distance_km(0.5)


def _errors(
    stations: np.ndarray,
    order: np.ndarray,
    lat: np.ndarray,
    lon: np.ndarray,
    means: np.ndarray,
    held: np.ndarray,
    curve: Curve,
    progress: Progress,
) -> dict[str, float]:
    targets = order[~np.isin(order, stations)][:_MOST_TESTED]
    truth = held[:, targets].astype(float)
    # Anomalies have no mean of which an error could be a percentage.
    if not np.isfinite(truth).any() or np.nanmean(truth) <= 0.1 * np.nanstd(truth):
        return dict.fromkeys(TESTED_METHODS, np.nan)
    near = Sites(lat[stations], lon[stations], curve).around(lat[targets], lon[targets], _NEIGHBOURS)
    errors = {}
    for method in TESTED_METHODS:
        misses = SeriesInterpolator(near, method, means[stations])(held[:, stations], progress) - truth
        used = ~np.isnan(misses)
        errors[method] = float(100 * np.sqrt(np.mean(misses[used] ** 2)) / truth[used].mean()) if used.any() else np.nan
    return errors
