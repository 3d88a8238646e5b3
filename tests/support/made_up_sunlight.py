"""Sunlight under made-up clouds, in the layouts of real products, with its true clearness."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from preparing import sunlight_above
from scipy.ndimage import gaussian_filter1d
from sources import read_all

from chd_toolbox.core import Progress

PARTS_PER_HOUR = 6


@dataclass(frozen=True)
class Sky:
    """W/m² on the ground and above the atmosphere, in the middle of every ten minutes from ``start``."""

    start: pd.Timestamp
    lat: float
    lon: float
    ground: np.ndarray
    above: np.ndarray

    def stamps(self, step_hours=1, first_hour=24):
        """They keep a day from the sky's ends, so that any period around them is covered."""
        hours = np.arange(first_hour, self.ground.size / PARTS_PER_HOUR - 24, step_hours)
        return self.start + pd.to_timedelta(hours, unit="h")

    def means(self, stamps, from_hours, to_hours, of="ground"):
        """Over these hours from each stamp."""
        totals = np.append(0, getattr(self, of).cumsum())
        hours = np.asarray((stamps - self.start) / pd.Timedelta(hours=1))
        first, last = (np.round((hours + shift) * PARTS_PER_HOUR).astype(int) for shift in (from_hours, to_hours))
        return (totals[last] - totals[first]) / (last - first)

    def clearness(self, stamps, from_hours, to_hours):
        above = self.means(stamps, from_hours, to_hours, "above")
        return self.means(stamps, from_hours, to_hours) / np.where(above > 0, above, np.nan)

    def on_grid(self, stamps, values, units, name="ssrd"):
        coords = {"time": stamps, "lat": [self.lat, self.lat + 0.01], "lon": [self.lon, self.lon + 0.01]}
        cells = np.asarray(values)[:, None, None] * np.ones((2, 2))
        return xr.DataArray(cells, coords, tuple(coords), name=name, attrs={"units": units})


def sky(start="2020-04-10", days=12, lat=52.0, lon=5.0, seed=0):
    times = pd.date_range(start, periods=days * 24 * PARTS_PER_HOUR, freq="10min") + pd.Timedelta(minutes=5)
    cloud = gaussian_filter1d(np.random.default_rng(seed).standard_normal(times.size), 4 * PARTS_PER_HOUR)
    above = sunlight_above(times, lat, lon)
    ground = above * (0.5 + 0.25 * np.tanh(cloud / cloud.std()))
    return Sky(pd.Timestamp(start), lat, lon, ground, above)


def with_bounds(data, starts, ends, method):
    bounds = (("time", "ends"), np.column_stack([starts, ends]))
    dataset = data.assign_attrs(cell_methods=f"time: {method}").to_dataset().assign(time_bounds=bounds)
    dataset.time.attrs["bounds"] = "time_bounds"
    dataset.time.encoding["units"] = "minutes since 2020-01-01"
    return dataset


@dataclass(frozen=True)
class Run:
    #: At the first cell.
    values: np.ndarray
    log: str
    warnings: str


def run_on(data, **options):
    log = []
    warnings = []
    values = read_all(data, Progress(info=log.append, warn=warnings.append), **options).values
    return Run(values[:, 0, 0], "\n".join(log), "\n".join(warnings))
