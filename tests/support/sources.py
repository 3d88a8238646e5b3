"""Reading through the core, for tests of what lies under the library."""

from types import SimpleNamespace

import numpy as np

from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading

QUIET = Progress(warn=lambda _: None)


def read_all(data, progress=QUIET, **options):
    """Everything that the source gives, with values as [step, row, column]."""
    with open_source(data, Reading(**options), progress) as source:
        places = source.places
        values = np.concatenate([slab.values for slab in source.stream(places.whole, progress)])
        lat, lon = places.centres(places.whole.cells().reshape(places.shape))
        return SimpleNamespace(values=values.reshape(-1, *places.shape), lat=lat, lon=lon, source=source)
