"""Synthetic fields whose correlations are known, and the shared real files."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyproj import Geod, Transformer
from scipy.ndimage import gaussian_filter

ROOT = Path(__file__).resolve().parents[2]
GEOD = Geod(ellps="WGS84")
HARMONIE, GFS = "grids/harmonie_scandinavia_wind.nc", "grids/gfs_global_wind.nc"


def real(name):
    path = Path(os.environ.get("CHD_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip(f"the real file {name} is absent; set CHD_TEST_DATA to its folder")
    return str(path)


def pair_geodesics(lat, lon):
    """Bearings and distances in km between all places."""
    ends = [np.array(a, dtype=float) for a in np.broadcast_arrays(lon[:, None], lat[:, None], lon, lat)]
    bearing, _, metres = GEOD.inv(*ends)
    return bearing, metres / 1000


def series_with(correlation, steps, seed=0):
    """[step, place]. With more steps than places, the sample correlation is exactly the one given."""
    noise = np.random.default_rng(seed).standard_normal((steps, len(correlation)))
    if steps > len(correlation):
        noise = np.linalg.qr(noise - noise.mean(axis=0))[0] * np.sqrt(steps)
    size, shape = np.linalg.eigh(correlation)
    return noise @ (shape * np.sqrt(np.maximum(size, 0))).T


def on_grid(values, lat, lon, name="speed", freq="60min"):
    time = pd.date_range("2020-01-01", periods=len(values), freq=freq)
    coords = {"time": time, "lat": np.asarray(lat, dtype=float), "lon": np.asarray(lon, dtype=float)}
    return xr.DataArray(np.reshape(values, (len(values), len(lat), len(lon))), coords, tuple(coords), name=name)


def known_field(halving_km=200.0, lat=None, lon=None, steps=700, seed=0):
    """Correlation 2^(-d/D), around a mean of 8 with a spread of 1.5."""
    lat = np.arange(50, 60.1, 0.5) if lat is None else lat
    lon = np.arange(0, 20.1, 0.8) if lon is None else lon
    distance = pair_geodesics(*(axis.ravel() for axis in np.meshgrid(lat, lon, indexing="ij")))[1]
    return on_grid(8 + 1.5 * series_with(2 ** (-distance / halving_km), steps, seed), lat, lon)


def smooth_field(rows, cols, steps, seed=0):
    """Quick to make at any size: blurred noise on cells of 0.5 degrees, from 40 N, 0 E."""
    noise = np.random.default_rng(seed).standard_normal((steps, rows, cols), dtype=np.float32)
    return on_grid(gaussian_filter(noise, (0, 2, 3)), 40 + np.arange(rows) / 2, np.arange(cols) / 2)


def saved(data, path, **options):
    data.to_netcdf(path, **options)
    return str(path)


LAMBERT = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": [50.0, 50.0],
    "latitude_of_projection_origin": 50.0,
    "longitude_of_central_meridian": 8.0,
    "earth_radius": 6371229.0,
}
POLAR = {
    "grid_mapping_name": "polar_stereographic",
    "latitude_of_projection_origin": 90.0,
    "straight_vertical_longitude_from_pole": -30.0,
    "standard_parallel": 70.0,
    "earth_radius": 6371229.0,
}
ROTATED = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
#: PROJ string, CF grid mapping, first y and x, and the step.
CURVED = {
    "lambert": ("+proj=lcc +lat_1=50 +lat_2=50 +lat_0=50 +lon_0=8 +R=6371229", LAMBERT, 6e5, 3e5, 4e4),
    "polar": ("+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-30 +R=6371229", POLAR, -3.9e5, -3.1e5, 4e4),
    "rotated": ("+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18 +R=6371229", ROTATED, 3, -14, 0.36),
}


@cache
def curved_field(kind):
    """A CHD of 150 km on 20 by 22 cells of about 40 km, with both a grid mapping and 2-D coordinates."""
    crs, mapping, south, west, step = CURVED[kind]
    y, x = south + step * np.arange(20), west + step * np.arange(22)
    lon, lat = Transformer.from_crs(crs, "+proj=longlat +R=6371229", always_xy=True).transform(*np.meshgrid(x, y))
    values = 8 + series_with(2 ** (-pair_geodesics(lat.ravel(), lon.ravel())[1] / 150), 450)
    data = on_grid(values, y, x).rename(lat="y", lon="x").assign_attrs(grid_mapping="crs")
    return data.assign_coords(lat=(("y", "x"), lat), lon=(("y", "x"), lon)).to_dataset().assign(crs=((), 0, mapping))
