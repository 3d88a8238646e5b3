"""The demo file: synthetic wind and solar capacity factors, made from random fields.

The formulas and their numbers are ours, chosen only so that the series look like weather.
"""

from __future__ import annotations

import os

import numpy as np

from ..errors import ChdError, require_whole
from ..preparation.sun import cos_zenith
from ..preparation.wind import generic_turbine
from ..progress import Progress
from ..series.times import HOUR
from ..space.extent import Extent
from .netcdf_writer import NewVariable, new_netcdf
from .random_fields import RandomWeather, dominant_size_km

DEMO_EXTENT = Extent(south=32.0, north=73.0, west=-16.0, east=42.0)
THESIS_EXTENT = Extent(south=30.0, north=80.0, west=-31.0, east=80.0)
#: The names are those of the thesis's data.
_LONG_NAMES = {
    "windCF_on": "Synthetic onshore wind capacity factor",
    "windCF_off": "Synthetic offshore wind capacity factor",
    "solarCF": "Synthetic solar capacity factor",
}
#: The thesis's grid: its extent at 0.25 degrees.
_MOST_CELLS = 201 * 445
#: In cells. An edge that lies on the grid must not be lost to rounding.
_EDGE_TOLERANCE = 1e-6
#: The record starts with 2020, the thesis's year.
_TIME_UNITS = "hours since 2020-01-01 00:00:00"
_START_UNIX_SECONDS = 1_577_836_800
#: Steps are made in batches of this many values, which keeps each float32 array at 24 MB.
_VALUES_AT_ONCE = 6_000_000

#: The usual speed grows with the size of the weather, since open country is also the windier: 5 m/s in the Alps,
#: and 9 in the North Sea.
_SHELTERED_SPEED_MS = 4.0
_SIZE_KM_PER_MS = 75.0
#: The standard deviation of the square root of speed, as a share of its mean.
_ROOT_SPEED_SPREAD = 0.21
#: The wind is this share stronger than usual in mid-January, and as much weaker in July.
_SEASONAL_AMPLITUDE = 0.08
_WINDIEST_SHARE_OF_YEAR = 0.04
_HOURS_PER_YEAR = 8766.0
#: The wind at sea over that on land.
_OFFSHORE_SPEED_RATIO = 1.15
#: Under an overhead sun, the capacity factor runs from 0.22 (overcast) to 0.88 (clear).
_MEAN_SKY_FACTOR = 0.55
_SKY_FACTOR_SWING = 0.33
#: How soon the cloud field reaches those ends. Under 1, it leaves most skies mixed.
_CLOUD_CONTRAST = 0.8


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
    """Write synthetic wind and solar capacity factors to a NetCDF file, for trying the toolbox without real data.

    The file holds ``windCF_on``, ``windCF_off`` and ``solarCF``, from 0 to 1, along ``time``, ``latitude`` and
    ``longitude``. Its times start on 1 January 2020. The wind's CHD runs from about 100 km in the Alps to about 450 km
    in the North Sea. The values are random numbers, and say nothing about real weather.

    Parameters
    ----------
    path : str or path-like
        The file to write. It appears only when it is whole, and then replaces any file of that name.
    extent : Extent, default 32 to 73 N and 16 W to 42 E
        The area to cover. Its south-west corner is the centre of the first cell.
    cell_degrees : float, default 0.5
        The spacing of the grid, in degrees of latitude and of longitude.
    steps : int, default 1464
        The number of time steps. The defaults make half a year.
    step_hours : int, default 3
        The hours from one step to the next.
    compress : bool, default False
        Whether to compress each step, which makes the file smaller and slower to read.
    seed : int, default 1
        The seed of the random numbers, 0 or more. The same seed and options give the same weather.
    progress : Progress, optional
        Callbacks for progress and cancelling. By default there are none.

    Raises
    ------
    ChdError
        If an option is out of range, the grid would have over 89,445 cells, or the file cannot be written.
    Cancelled
        If ``progress`` asks to stop. No file is left.

    Examples
    --------
    >>> write_demo("demo.nc", extent=Extent(south=50, north=60, west=0, east=20), steps=480)
    """
    progress = progress or Progress()
    require_whole("STEPS", steps, least=1)
    require_whole("STEP_HOURS", step_hours, least=1)
    require_whole("SEED", seed, least=0)
    lat, lon = _grid_axes(extent, cell_degrees)
    hours = np.arange(steps) * float(step_hours)
    sizes = {"time": hours.size, "latitude": lat.size, "longitude": lon.size}
    variables = _netcdf_variables(hours, lat, lon, compress)

    size_km = dominant_size_km(lat, lon)
    weather = RandomWeather(lat, lon, size_km, step_hours, int(seed))
    batch_steps = max(1, _VALUES_AT_ONCE // weather.values_per_step)
    with new_netcdf(path, sizes, variables, _global_attributes(seed)) as file:
        for start in range(0, hours.size, batch_steps):
            progress.update(start / hours.size)
            batch_hours = hours[start : start + batch_steps]
            fields = weather.advance(batch_hours.size)
            speed_ms = _wind_speed_ms(fields.wind, size_km, batch_hours)
            file.write("windCF_on", start, generic_turbine(speed_ms))
            file.write("windCF_off", start, generic_turbine(_OFFSHORE_SPEED_RATIO * speed_ms))
            file.write("solarCF", start, _solar_capacity_factor(fields.cloud, lat, lon, batch_hours))
        progress.update(1.0)


def _wind_speed_ms(wind_field: np.ndarray, size_km: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """The speed as [step, row, column], from a standard normal field z of that shape.

    The square of a shifted normal is skewed much as a Weibull wind is::

        speed = (1 + 0.21 z)^2 * (4 + size_km / 75) * (1 + 0.08 cos(2 pi (years - 0.04)))
    """
    usual_speed_ms = (_SHELTERED_SPEED_MS + size_km / _SIZE_KM_PER_MS).astype(np.float32)
    years_past_peak = hours / _HOURS_PER_YEAR - _WINDIEST_SHARE_OF_YEAR
    season = (1.0 + _SEASONAL_AMPLITUDE * np.cos(2 * np.pi * years_past_peak)).astype(np.float32)
    return np.square(1.0 + _ROOT_SPEED_SPREAD * wind_field) * usual_speed_ms * season[:, None, None]


def _solar_capacity_factor(cloud_field: np.ndarray, lat: np.ndarray, lon: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """The capacity factor as [step, row, column], from a standard normal field z of that shape.

    It follows the height of the sun, dimmed by cloud::

        capacity factor = max(cos(zenith), 0) * (0.55 - 0.33 tanh(0.8 z))
    """
    cell_lat, cell_lon = np.meshgrid(lat, lon, indexing="ij")
    unix_seconds = _START_UNIX_SECONDS + HOUR * hours
    sun = np.maximum(cos_zenith(unix_seconds, cell_lat.ravel(), cell_lon.ravel()), 0.0)
    sky_factor = _MEAN_SKY_FACTOR - _SKY_FACTOR_SWING * np.tanh(_CLOUD_CONTRAST * cloud_field)
    return sun.reshape(cloud_field.shape) * sky_factor


def _grid_axes(extent: Extent, cell_degrees: float) -> tuple[np.ndarray, np.ndarray]:
    """The ascending latitudes and longitudes of the cells' centres."""
    if not cell_degrees > 0:
        raise ChdError(f"A cell cannot be {cell_degrees} degrees wide; set `CELL_DEGREES` above zero.")
    if extent.south < -90 or extent.north > 90 or extent.width > 360:
        raise ChdError("The area runs off the globe; keep `EXTENT` between the poles and at most 360 degrees wide.")
    rows = int((extent.north - extent.south) / cell_degrees + _EDGE_TOLERANCE) + 1
    cols = int(extent.width / cell_degrees + _EDGE_TOLERANCE) + 1
    # Around the whole globe, the last column would be the first again.
    cols_around_globe = int(np.ceil(360 / cell_degrees - _EDGE_TOLERANCE))
    cols = min(cols, cols_around_globe)
    if rows * cols > _MOST_CELLS:
        raise ChdError(
            f"That would be {rows * cols:,} cells, and the demo makes at most {_MOST_CELLS:,}; "
            "raise `CELL_DEGREES` or make `EXTENT` smaller."
        )
    lat = extent.south + cell_degrees * np.arange(rows)
    lon = extent.west + cell_degrees * np.arange(cols)
    return lat, lon


def _netcdf_variables(hours: np.ndarray, lat: np.ndarray, lon: np.ndarray, compress: bool) -> dict[str, NewVariable]:
    """The three axes with their values, and the capacity factors, whose values are written later."""
    time_attrs = {"standard_name": "time", "units": _TIME_UNITS, "calendar": "standard"}
    variables = {
        "time": NewVariable(("time",), time_attrs, hours),
        "latitude": NewVariable(("latitude",), {"standard_name": "latitude", "units": "degrees_north"}, lat),
        "longitude": NewVariable(("longitude",), {"standard_name": "longitude", "units": "degrees_east"}, lon),
    }
    dims = ("time", "latitude", "longitude")
    chunks = (1, lat.size, lon.size) if compress else None
    for name, long_name in _LONG_NAMES.items():
        variables[name] = NewVariable(dims, {"long_name": long_name, "units": "1"}, None, chunks)
    return variables


def _global_attributes(seed: int) -> dict[str, str]:
    return {
        "Conventions": "CF-1.8",
        "title": "Synthetic weather for trying CHD Toolbox",
        "synthetic": f"Random numbers (seed {seed}), not observations or a weather model.",
    }
