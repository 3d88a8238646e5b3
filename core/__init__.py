"""The science of CHD Toolbox, without QGIS. The names below are public, and all else is private."""

from .errors import Cancelled, ChdError
from .library.functions import chd_map, chd_points, chd_random, correlation_map, read_series
from .progress import Progress
from .space.extent import Extent
from .writing.demo_weather import write_demo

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
