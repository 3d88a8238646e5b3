"""Networks of many sizes to choose from, by the variance quadtree or by k-means.

The ranges of sizes, and the criteria for choosing among them, are those of the network paper: "Solar irradiance
monitoring network design using the variance quadtree algorithm" (2015), doi:10.1186/s40807-014-0001-x.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..progress import Progress
from ..space.geodesy import wrap_longitude
from ..space.grid import Grid
from ..space.places import Places
from ..wording import counted
from .cluster_indices import cluster_indices
from .kmeans import kmeans_labels
from .knee import knee
from .network_record import NetworkRecord
from .principal_scores import KEPT_VARIANCE, principal_scores
from .quadtree import variance_quadtree
from .strata import central_members

#: The network paper's curves run over 80 splits, and over 5 to 70 clusters.
_SPLITS = 80
_CLUSTER_COUNTS = range(5, 71)
#: That range needs two places or more for each cluster. With fewer places, the curve starts at 2 clusters instead.
_LEAST_PLACES_FOR_PAPERS_COUNTS = 2 * _CLUSTER_COUNTS.stop
_FEWEST_CLUSTERS = 2
#: Beside a number of clusters that the user has fixed, a report needs no more than this many others.
_MOST_COMPARED_COUNTS = 10


@dataclass(frozen=True)
class Design:
    """One division of the cells into strata."""

    #: Each cell's stratum.
    labels: np.ndarray
    #: Each stratum's station, as an index into the cells.
    stations: np.ndarray

    @classmethod
    def with_central_stations(cls, points: np.ndarray, labels: np.ndarray) -> Design:
        """Each station is the cell nearest to its stratum's centre, in the space of [cell, axis]."""
        return cls(labels, central_members(points, labels))

    @property
    def size(self) -> int:
        return self.stations.size


@dataclass(frozen=True)
class Criterion:
    """A measure of how good the strata are, against their number."""

    name: str
    sizes: list[int]
    values: list[float]

    @property
    def knee_index(self) -> int:
        return knee(np.array(self.values))


@dataclass(frozen=True)
class Designs:
    by_size: dict[int, Design]
    #: Its knee chooses the size, unless the user does.
    deciding_criterion: Criterion
    other_criteria: tuple[Criterion, ...] = ()


def quadtree_designs(places: Places, record: NetworkRecord, count: int | None, progress: Progress) -> Designs:
    """The design after each of 80 splits; and, where ``count`` needs more, the largest that does not exceed it."""
    positions = _quadtree_positions(places, record)
    by_size: dict[int, Design] = {}
    sizes = []
    largest_variances = []
    for splits, stage in enumerate(variance_quadtree(record.design_series, positions, progress)):
        design = Design.with_central_stations(positions, stage.labels)
        if splits > _SPLITS and (count is None or design.size > count):
            break
        if splits > 0 and design.size not in by_size:
            sizes.append(design.size)
            largest_variances.append(stage.largest_variance)
        if splits > _SPLITS + 1:
            # On the way to a large count, each design replaces the one before, to save memory.
            by_size.popitem()
        by_size[design.size] = design
    return Designs(by_size, Criterion("Largest stratum variance Q", sizes, largest_variances))


def _quadtree_positions(places: Places, record: NetworkRecord) -> np.ndarray:
    """[cell, 2]: a grid's rows and columns, or the stations' latitudes and longitudes. Neither jumps at a seam."""
    if isinstance(places, Grid):
        window = places.window_of(record.cells)
        rows, columns = np.divmod(window.position(record.cells), len(window.cols))
        return np.column_stack([rows, columns]).astype(float)
    return np.column_stack([record.lat, wrap_longitude(record.lon, record.lon[0])]).astype(float)


def kmeans_designs(
    record: NetworkRecord, counts: list[int], restarts: int, rng: np.random.Generator, progress: Progress
) -> Designs:
    """A design for each number of clusters, from the principal components of the cells' series."""
    scores = principal_scores(record.design_series)
    components = counted(scores.shape[1], "component keeps", "components keep")
    progress.info(f"{components} {KEPT_VARIANCE:.0%} of the variance.")
    by_size: dict[int, Design] = {}
    clusters_done = 0
    for count in counts:
        labels = kmeans_labels(scores, count, restarts, rng, progress)
        design = Design.with_central_stations(scores, labels)
        by_size.setdefault(design.size, design)
        clusters_done += count
        progress.update(clusters_done / sum(counts))

    # The indices mean nothing for one cluster, or for a cluster for each cell.
    sizes = sorted(size for size in by_size if 1 < size < len(scores))
    indices = [cluster_indices(scores, by_size[size].labels) for size in sizes]
    calinski_harabasz = Criterion("Caliński-Harabasz index", sizes, [index.calinski_harabasz for index in indices])
    davies_bouldin = Criterion("Davies-Bouldin index", sizes, [index.davies_bouldin for index in indices])
    return Designs(by_size, deciding_criterion=calinski_harabasz, other_criteria=(davies_bouldin,))


def cluster_counts(cell_count: int, count: int | None, compare_sizes: bool) -> list[int]:
    """The numbers of clusters to try: a whole curve, or the user's ``count`` and perhaps some others to compare."""
    if cell_count >= _LEAST_PLACES_FOR_PAPERS_COUNTS:
        whole_curve = list(_CLUSTER_COUNTS)
    else:
        whole_curve = list(range(_FEWEST_CLUSTERS, min(cell_count, _CLUSTER_COUNTS.stop)))
    if count is None:
        return whole_curve
    if not compare_sizes:
        return [int(count)]
    stride = 1 + len(whole_curve) // _MOST_COMPARED_COUNTS
    # The user's count comes first, so that it gets the same random draws with a report as without.
    return [int(count), *whole_curve[::stride]]
