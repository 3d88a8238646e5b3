"""Small tables in local time, and what the reader makes of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal
from table_files import written

from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.progress import Progress
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.extraction import extract

#: Starts of records, in UTC. In Europe the clocks change early on the second day of the last two.
WINTER = "2021-01-13 00:00"
SUMMER = "2021-07-13 00:00"
SPRING = "2021-03-27 00:00"
AUTUMN = "2021-10-30 00:00"


def moments(start, count=48, minutes=60):
    return pd.date_range(start, periods=count, freq=f"{minutes}min", tz="UTC")


def shown(utc, zone, form="%Y-%m-%d %H:%M"):
    """The moments as a clock shows them. The zone is a name, or hours east of UTC."""
    local = utc.tz_convert(zone) if isinstance(zone, str) else utc + pd.Timedelta(hours=zone)
    return local.strftime(form).tolist()


def counting(columns, notes=""):
    """A table with these columns of times, whose values count its rows."""
    frame = pd.DataFrame(columns)
    return notes + frame.assign(speed=np.arange(len(frame)) + 0.5).to_csv(index=False)


@dataclass
class Read:
    names: list
    seconds: np.ndarray
    values: np.ndarray
    bounds: np.ndarray
    log: str
    warnings: str

    def assert_counts(self, utc):
        """It has these times, and its last series has kept the order of the rows."""
        assert_array_equal(self.seconds, seconds_of(utc))
        assert_array_equal(self.values[:, -1], np.arange(len(utc)) + 0.5)


def seconds_of(utc):
    return utc.values.astype("M8[s]").astype(np.int64)


def read(folder, table, **options):
    """Read text as a file, or a DataFrame as it is."""
    log = []
    warnings = []
    progress = Progress(info=log.append, warn=warnings.append)
    data = written(folder, table) if isinstance(table, str) else table
    with open_source(data, Reading(**options), progress) as source:
        series = extract(source, None, None, progress)
        bounds = source.stated_periods.bounds
    return Read(list(series.names), series.times.seconds, series.values, bounds, "\n".join(log), "\n".join(warnings))
