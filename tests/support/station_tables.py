"""Five days of hourly wind at a few numbered stations, for tests that spread it over files."""

import numpy as np

HOURS = np.datetime64("2021-01-01T00:00") + np.arange(120) * np.timedelta64(1, "h")
_RANDOM = np.random.default_rng(4)
#: [station, hour] in m/s. The stations share most of their weather.
SPEEDS = (_RANDOM.uniform(2, 12, 120) + _RANDOM.uniform(0, 3, (4, 120))).round(1)


def station_csv(id_name, station, start=0, stop=120, id_digits=1):
    """A station's hours from ``start`` to ``stop`` in a column F, after a column of its id if ``id_name`` is given."""
    rows = [f"{time},{speed}" for time, speed in zip(HOURS[start:stop], SPEEDS[station][start:stop])]
    if not id_name:
        return "\n".join(["time,F", *rows, ""])
    return "\n".join([f"{id_name},time,F", *(f"{station:0{id_digits}},{row}" for row in rows), ""])
