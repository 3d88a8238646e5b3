"""CHD Toolbox as a Python library: how far apart must places be before their weather stops moving together?

The Correlation Halving Distance (CHD) of a place is the distance at which the correlation with it falls to 0.5.

chd_points, chd_random
    The CHD with its σ at chosen or random origins.
chd_map
    The exact CHD of every cell of a grid.
correlation_map
    One origin's correlation with every cell.
correlogram
    One CHD for a region, from all pairs of its stations or cells.
read_series
    The series themselves, as read and prepared.
write_demo
    Synthetic weather to try these on.

The names in ``__all__`` are public, and all else is private.
"""

from .errors import Cancelled, ChdError
from .library.correlogram_function import correlogram
from .library.map_functions import chd_map, correlation_map
from .library.point_functions import chd_points, chd_random
from .library.series_function import read_series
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
    "correlogram",
    "read_series",
    "write_demo",
]
