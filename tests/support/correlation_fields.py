"""One origin's correlation field, for tests of what is computed from it."""

from sources import QUIET

from chd_toolbox.core.correlation.fields import visit_fields
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading


def field_at(data, lat, lon, blocks=1):
    """The field of the cell nearest to (lat, lon), over all of the data."""
    fields = []
    with open_source(data, Reading(), QUIET) as source:
        origins, _ = source.places.locate([lat], [lon])
        visit_fields(source, origins, reach_km=20_000, blocks=blocks, visit=fields.append, progress=QUIET)
    return fields[0]
