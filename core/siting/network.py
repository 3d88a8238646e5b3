"""Designing a monitoring network on the early part of a record, and testing it on the end.

The method is that of "Solar irradiance monitoring network design using the variance quadtree algorithm" (2015),
doi:10.1186/s40807-014-0001-x: divide the region into strata of like series, and put one station in each.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..correlation.record_checks import check_record
from ..errors import ChdError, require_choice, require_whole
from ..interpolation.known_sites import Sites
from ..progress import Progress
from ..series.source import Source
from ..space.places import Places
from ..wording import counted
from .network_designs import Criterion, Design, Designs, cluster_counts, kmeans_designs, quadtree_designs
from .network_errors import HeldOutTest, pooled_correlation
from .network_record import NetworkRecord, read_network_record

NETWORK_METHODS = ("quadtree", "kmeans")
#: With fewer sizes on the curve, the L-method would have no choice of where to break it.
_LEAST_SIZES_FOR_KNEE = 5
#: This many sizes, evenly spread on a logarithmic scale, show how the error falls.
_COMPARED_SIZES = 12


@dataclass(frozen=True)
class NetworkSettings:
    """Each field is the Processing parameter of the same name."""

    method: str = "quadtree"
    count: int | None = None
    hold_out: float = 0.25
    restarts: int = 20
    seed: int = 1

    def __post_init__(self) -> None:
        require_choice("METHOD", self.method, NETWORK_METHODS)
        if self.count is not None:
            require_whole("COUNT", self.count, 1)
        require_whole("RESTARTS", self.restarts, 1)


@dataclass(frozen=True)
class Network:
    """The chosen stations and strata, and how well they do."""

    #: The cells with data, and the stratum of each.
    cells: np.ndarray
    labels: np.ndarray
    #: Each stratum's station.
    station_cells: np.ndarray
    #: The curves whose knees suggest a number of stations.
    criteria: tuple[Criterion, ...]
    #: The held-out RMSE, by the number of stations and then by the method of interpolation.
    errors_percent: dict[int, dict[str, float]]
    #: The median distance from a station to the next; NaN for a single station.
    spacing_km: float
    #: The CHD of all cells together.
    chd_km: float

    @property
    def size(self) -> int:
        return self.station_cells.size

    @property
    def station_ids(self) -> range:
        return range(1, self.size + 1)

    @property
    def cells_per_stratum(self) -> np.ndarray:
        return np.bincount(self.labels)

    @property
    def own_errors_percent(self) -> dict[str, float]:
        """This network's held-out RMSE, by the method of interpolation."""
        return self.errors_percent[self.size]


def design_network(
    source: Source, cells: np.ndarray, settings: NetworkSettings, compare_sizes: bool, progress: Progress
) -> Network:
    """Choose stations among ``cells``. With ``compare_sizes``, networks of other sizes are tested too."""
    check_record(source, progress, correlates=False)
    rng = np.random.default_rng(int(settings.seed))
    record = read_network_record(source, cells, settings.hold_out, rng, progress.part(0.0, 0.3))
    designs = _make_designs(source.places, record, settings, compare_sizes, rng, progress.part(0.3, 0.85))
    if settings.count is None:
        chosen = _design_at_knee(designs, record)
    else:
        chosen = _design_within_count(designs, settings.count, progress)

    correlation = pooled_correlation(record, rng)
    test = HeldOutTest(record, correlation.curve, rng)
    other_sizes = _spread_of_sizes(designs) if compare_sizes else set()
    errors = _errors_by_size(test, designs, other_sizes | {chosen.size}, progress.part(0.85, 1.0))
    return Network(
        cells=record.cells,
        labels=chosen.labels,
        station_cells=record.cells[chosen.stations],
        criteria=(designs.deciding_criterion, *designs.other_criteria),
        errors_percent=errors,
        spacing_km=_median_spacing_km(record, chosen),
        chd_km=correlation.chd_km,
    )


def _make_designs(
    places: Places,
    record: NetworkRecord,
    settings: NetworkSettings,
    compare_sizes: bool,
    rng: np.random.Generator,
    progress: Progress,
) -> Designs:
    if settings.count is not None and settings.count > record.cells.size:
        raise ChdError(
            f"{settings.count:,} stations are wanted, but only {record.cells.size:,} places have data; "
            "set `COUNT` to no more than that."
        )
    if settings.method == "quadtree":
        return quadtree_designs(places, record, settings.count, progress)
    counts = cluster_counts(record.cells.size, settings.count, compare_sizes)
    return kmeans_designs(record, counts, int(settings.restarts), rng, progress)


def _design_at_knee(designs: Designs, record: NetworkRecord) -> Design:
    criterion = designs.deciding_criterion
    if len(criterion.sizes) < _LEAST_SIZES_FOR_KNEE:
        raise ChdError(
            f"{record.cells.size} places are too few to find the best number of stations; "
            "set `COUNT` to the number that you want."
        )
    return designs.by_size[criterion.sizes[criterion.knee_index]]


def _design_within_count(designs: Designs, count: int, progress: Progress) -> Design:
    """The largest design with at most ``count`` stations. A quadtree skips most sizes."""
    size = max(size for size in designs.by_size if size <= count)
    if size < count:
        progress.warn(f"The method gives no network of exactly {count:,}, so this one has {counted(size, 'station')}.")
    return designs.by_size[size]


def _spread_of_sizes(designs: Designs) -> set[int]:
    """The available sizes that are nearest to a geometric series from the smallest to the largest."""
    sizes = np.array(list(designs.by_size))
    ideal_sizes = np.geomspace(sizes.min(), sizes.max(), _COMPARED_SIZES)
    nearest = np.abs(sizes - ideal_sizes[:, None]).argmin(axis=1)
    return set(sizes[nearest].tolist())


def _errors_by_size(
    test: HeldOutTest, designs: Designs, sizes: set[int], progress: Progress
) -> dict[int, dict[str, float]]:
    errors = {}
    for size in sorted(sizes):
        errors[size] = test.errors_percent(designs.by_size[size].stations, progress)
        progress.update(len(errors) / len(sizes))
    return errors


def _median_spacing_km(record: NetworkRecord, design: Design) -> float:
    stations = Sites(record.lat[design.stations], record.lon[design.stations])
    return float(np.median(stations.spacing_km()))
