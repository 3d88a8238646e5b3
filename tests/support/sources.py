"""Reading through the core, for tests of what lies under the library."""

from dataclasses import dataclass

import numpy as np

from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.source import Source

QUIET = Progress(warn=lambda _: None)


@dataclass(frozen=True)
class Contents:
    #: [step, row, column]
    values: np.ndarray
    #: Of each cell, as [row, column].
    lat: np.ndarray
    lon: np.ndarray
    #: Already closed, so only its attributes are of use.
    source: Source


def read_all(data, progress=QUIET, **options):
    """Everything that the source gives. ``options`` are the fields of ``Reading``."""
    with open_source(data, Reading(**options), progress) as source:
        places = source.places
        values = np.concatenate([slab.values for slab in source.stream(places.whole, progress)])
        lat, lon = places.centres(places.whole.cells().reshape(places.shape))
        return Contents(values.reshape(-1, *places.shape), lat, lon, source)


def warnings_from_reading(data, **options):
    warnings = []
    read_all(data, Progress(warn=warnings.append), **options)
    return warnings
