"""Seeded synthetic weather, whose correlation varies from place to place as real weather's does.

The weather is a sum of smooth random fields of five sizes. Each is noise on a lattice, with memory in
time, spread by a Gaussian kernel that is wider west to east. Mountains favour the small sizes and the
North Sea the large, so the decay of correlation is neither uniform nor exactly exponential.
"""

from __future__ import annotations

import os

import numpy as np

from ..errors import ChdError, require_whole
from ..preparation.sun import cos_zenith
from ..preparation.wind import generic_turbine
from ..product import product
from ..progress import Progress
from ..space.extent import Extent
from ..space.geodesy import distance_km
from .netcdf_writer import NewVariable, new_netcdf

DEMO_EXTENT = Extent(south=32.0, north=73.0, west=-16.0, east=42.0)
THESIS_EXTENT = Extent(south=30.0, north=80.0, west=-31.0, east=80.0)
VARIABLES = {
    "windCF_on": "Synthetic onshore wind capacity factor",
    "windCF_off": "Synthetic offshore wind capacity factor",
    "solarCF": "Synthetic solar capacity factor",
}
_MOST_CELLS = 201 * 445
_START_SECONDS = 1_577_836_800  # 2020-01-01, the thesis's year
_KM_PER_DEGREE = 111.2
_VALUES_AT_ONCE = 6_000_000

#: Each field's kernel width, and how long it takes to forget.
_SIZES_KM = np.array([30.0, 70.0, 150.0, 320.0, 700.0])
_MEMORY_HOURS = np.array([3.0, 5.0, 8.0, 12.0, 18.0])
_STRETCH = 1.2  # wider west to east by this factor, and narrower south to north by it
#: The kernel width that dominates: in general, and near (latitude, longitude, radius in km).
_USUAL_SIZE_KM = 215.0
_REGIONS = (
    (56.0, 3.0, 800.0, 385.0),  # North Sea
    (53.0, 30.0, 650.0, 330.0),  # East European Plain
    (39.0, 18.0, 750.0, 150.0),  # Mediterranean
    (41.5, -2.0, 330.0, 150.0),  # Iberian ranges
    (62.0, 9.0, 220.0, 115.0),  # Scandinavian Mountains
    (46.5, 10.0, 290.0, 57.0),  # Alps
)


def _dominant_size_km(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    log_size = np.full((lat.size, lon.size), np.log(_USUAL_SIZE_KM))
    for centre_lat, centre_lon, radius_km, size_km in _REGIONS:
        nearness = np.exp(-0.5 * (distance_km(centre_lat, centre_lon, lat[:, None], lon) / radius_km) ** 2)
        log_size += nearness * (np.log(size_km) - log_size)
    return np.exp(log_size)


def _kernel(places: np.ndarray, knots: np.ndarray, width: float) -> np.ndarray:
    """[knot, place]: weights that turn unit noise on the knots into a smooth field of unit variance."""
    apart = (knots[:, None] - places) / width
    weights = np.where(np.abs(apart) < 5.0, np.exp(-0.5 * apart**2), 0.0)
    return (weights / np.linalg.norm(weights, axis=0)).astype(np.float32)


def _knots(places: np.ndarray, least_width: float, most_width: float) -> np.ndarray:
    return np.arange(places[0] - 3 * most_width, places[-1] + 3.5 * most_width, 1.25 * least_width)


class _Weather:
    """Two independent standard normal fields, for wind and for cloud, that move on at each call."""

    def __init__(self, lat: np.ndarray, lon: np.ndarray, size_km: np.ndarray, step_hours: int, seed: int) -> None:
        weights = np.exp(-0.25 * (np.log(_SIZES_KM[:, None, None] / size_km) / 0.75) ** 2)
        weights = (weights / np.linalg.norm(weights, axis=0)).astype(np.float32)
        shrink = np.maximum(np.cos(np.radians(lat)), 0.1)
        self._rngs = [np.random.default_rng([seed, size]) for size in range(_SIZES_KM.size)]
        self._keep = np.exp(-step_hours / _MEMORY_HOURS)
        self._to_rows, self._noise, to_cols = [], [], []
        for rng, degrees, weight in zip(self._rngs, _SIZES_KM / _KM_PER_DEGREE, weights):
            height, widths = degrees / _STRETCH, degrees * _STRETCH / shrink
            lat_knots, lon_knots = _knots(lat, height, height), _knots(lon, widths.min(), widths.max())
            self._to_rows.append(_kernel(lat, lat_knots, height).T)
            to_cols.append(np.stack([_kernel(lon, lon_knots, width) for width in widths]) * weight[:, None, :])
            self._noise.append(rng.standard_normal((2, lat_knots.size, lon_knots.size), dtype=np.float32))
        self._to_cols = np.concatenate(to_cols, axis=1)
        self.values_per_step = max(size_km.size, sum(noise.size for noise in self._noise))

    def advance(self, steps: int) -> np.ndarray:
        """[wind or cloud, step, row, column]"""
        by_row = []
        for size, (rng, keep) in enumerate(zip(self._rngs, self._keep.tolist())):
            noise = rng.standard_normal((steps, *self._noise[size].shape), dtype=np.float32)
            for step in range(steps):
                self._noise[size] = noise[step] = keep * self._noise[size] + (1 - keep**2) ** 0.5 * noise[step]
            by_row.append(np.array([[product(self._to_rows[size], knots) for knots in both] for both in noise]))
        rows = np.concatenate(by_row, axis=-1).transpose(2, 1, 0, 3)
        fields = [product(row.reshape(2 * steps, -1), to_cols) for row, to_cols in zip(rows, self._to_cols)]
        return np.stack(fields, axis=1).reshape(2, steps, len(rows), -1)


def write_demo(
    path: str | os.PathLike[str],
    *,
    extent: Extent = DEMO_EXTENT,
    cell_degrees: float = 0.5,
    steps: int = 1464,
    step_hours: int = 3,
    compress: bool = False,
    seed: int = 1,
    progress: Progress | None = None,
) -> None:
    """Write synthetic wind and solar capacity factors, from 1 January 2020 on, to a NetCDF file."""
    progress = progress or Progress()
    for name, value, least in (("STEPS", steps, 1), ("STEP_HOURS", step_hours, 1), ("SEED", seed, 0)):
        require_whole(name, value, least)
    lat, lon = _axes(extent, cell_degrees)
    hours = np.arange(steps) * float(step_hours)
    chunks = (1, lat.size, lon.size) if compress else None
    variables = {
        "time": NewVariable(
            ("time",),
            {"standard_name": "time", "units": "hours since 2020-01-01 00:00:00", "calendar": "standard"},
            hours,
        ),
        "latitude": NewVariable(("latitude",), {"standard_name": "latitude", "units": "degrees_north"}, lat),
        "longitude": NewVariable(("longitude",), {"standard_name": "longitude", "units": "degrees_east"}, lon),
    }
    sizes = {"time": int(steps), "latitude": lat.size, "longitude": lon.size}
    for name, long_name in VARIABLES.items():
        variables[name] = NewVariable(tuple(sizes), {"long_name": long_name, "units": "1"}, None, chunks)
    attrs = {
        "Conventions": "CF-1.8",
        "title": "Synthetic weather for trying CHD Toolbox",
        "synthetic": f"Random numbers (seed {seed}), not observations or a weather model.",
    }

    size_km = _dominant_size_km(lat, lon)
    weather = _Weather(lat, lon, size_km, step_hours, int(seed))
    usual_speed = (4.0 + size_km / 75.0).astype(np.float32)  # open country is also the windier
    cell_lat, cell_lon = (axis.ravel() for axis in np.meshgrid(lat, lon, indexing="ij"))
    length = max(1, _VALUES_AT_ONCE // weather.values_per_step)
    with new_netcdf(path, sizes, variables, attrs) as file:
        for start in range(0, int(steps), length):
            progress.update(start / steps)
            now = hours[start : start + length]
            wind, cloud = weather.advance(now.size)
            winter = (1.0 + 0.08 * np.cos(2 * np.pi * (now / 8766.0 - 0.04))).astype(np.float32)
            # The square of a shifted normal is skewed much as a Weibull wind is.
            speed = np.square(1.0 + 0.21 * wind) * usual_speed * winter[:, None, None]
            sun = np.maximum(cos_zenith(_START_SECONDS + 3600.0 * now, cell_lat, cell_lon), 0.0)
            file.write("windCF_on", start, generic_turbine(speed))
            file.write("windCF_off", start, generic_turbine(1.15 * speed))
            file.write("solarCF", start, sun.reshape(cloud.shape) * (0.55 - 0.33 * np.tanh(0.8 * cloud)))
        progress.update(1.0)


def _axes(extent: Extent, cell_degrees: float) -> tuple[np.ndarray, np.ndarray]:
    if not cell_degrees > 0 or max(-extent.south, extent.north) > 90 or extent.width > 360:
        raise ChdError("The demo needs an `EXTENT` on the globe and `CELL_DEGREES` above zero; change them.")
    rows = int((extent.north - extent.south) / cell_degrees + 1e-6) + 1
    cols = min(int(extent.width / cell_degrees + 1e-6) + 1, int(np.ceil(360 / cell_degrees - 1e-6)))
    if rows * cols > _MOST_CELLS:
        raise ChdError(
            f"That would be {rows * cols:,} cells, and the demo makes at most {_MOST_CELLS:,}; "
            "raise `CELL_DEGREES` or shrink `EXTENT`."
        )
    return extent.south + cell_degrees * np.arange(rows), extent.west + cell_degrees * np.arange(cols)
