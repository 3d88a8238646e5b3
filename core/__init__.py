"""The science of CHD Toolbox, without QGIS. The names below are public, and all else is private."""

from .data.demo import write_demo
from .data.extent import Extent
from .errors import Cancelled, ChdError
from .library import chd_map, chd_points, chd_random, correlation_map, read_series
from .progress import Progress

__all__ = [
    "Cancelled",
    "ChdError",
    "Extent",
    "Progress",
    "chd_map",
    "chd_points",
    "chd_random",
    "correlation_map",
    "read_series",
    "write_demo",
]
