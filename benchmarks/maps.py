"""The map beside its floor and the thesis's way, and how it scales."""

from __future__ import annotations

import netCDF4
import numpy as np
import xarray as xr
from pyproj import Geod
from scipy.optimize import curve_fit

from chd_toolbox.core import Extent
from chd_toolbox.core.space.extent import EUROPE

from .measure import BOX_CELLS, FOLDER, THESIS_STEPS, Bench, seconds, verdict, weather

VARIABLE = "windCF_on"
GEOD = Geod(ellps="WGS84")


def map_run(bench: Bench, label: str, path: object, **parameters: object) -> float:
    return bench.whole_run(label, "chd:map", INPUT=path, VARIABLE=VARIABLE, OUTPUT=FOLDER / "map.nc", **parameters)


def europe(bench: Bench) -> None:
    map_run(bench, "Map, zlib-compressed", weather("thesis_zlib", compress=True))
    map_run(bench, "Map, plain (the long-run aim is 0.2 Y)", weather(), target_y=0.4)
    _floor(bench, xr.load_dataset(FOLDER / "map.nc").chd_km)


def _floor(bench: Bench, chd_km: xr.DataArray) -> None:
    """One read of the cells within any CHD, and the products of the distinct pairs within each cell's CHD.

    Those are 9.2 million pairs. The map multiplies about 44 million, since it takes whole tiles and a margin on
    its guess of their reach. That, the rings and QGIS's start are what separate it from this floor.
    """
    with netCDF4.Dataset(weather()) as file:
        lat, lon = np.meshgrid(file["latitude"][:].data, file["longitude"][:].data, indexing="ij")
        radius_km = chd_km.reindex(lat=lat[:, 0], lon=lon[0]).fillna(0).values
        needed, pairs = np.zeros(lat.shape, dtype=bool), 0.0
        for row in np.flatnonzero(radius_km.any(axis=1)):
            near = np.abs(lat[:, 0] - lat[row, 0]) < radius_km[row].max() / 110
            start = np.zeros(lat[near].shape)
            by_offset = GEOD.inv(start + lon[0, 0], start + lat[row, 0], lon[near], lat[near])[2] / 1000
            for col in np.flatnonzero(radius_km[row]):
                distance_km = by_offset[:, np.abs(np.arange(lat.shape[1]) - col)]
                within = distance_km <= radius_km[row, col]
                pairs += within.sum() - (within & (distance_km <= radius_km[near])).sum() / 2
                needed[near] |= within
        rows, cols = (slice(index.min(), index.max() + 1) for index in np.nonzero(needed))
        file.set_auto_mask(False)
        reading = seconds(lambda: [file[VARIABLE][t : t + 256, rows, cols].size for t in range(0, THESIS_STEPS, 256)])
    products = 2 * pairs * THESIS_STEPS / bench.flops
    bench.show("Floor", reading + products, f"read {reading:.2f} s + {pairs / 1e6:.1f} million pairs {products:.2f} s")


def _thesis_chd(data: xr.DataArray, lat: float, lon: float, rng: np.random.Generator) -> float:
    """Uncertainty sampling under the triple rule, without the circle checks."""
    origin, distances, rhos, seen, estimates = data.sel(latitude=lat, longitude=lon).values, [], [], set(), []
    wanted = [100.0, 4000.0, 2050.0]
    while True:
        for distance in wanted:
            for _ in range(360):
                x, y, _ = GEOD.fwd(lon, lat, rng.uniform(0, 360), distance * 1000)
                cell = data.sel(latitude=y, longitude=x, method="nearest")
                place = (float(cell.longitude), float(cell.latitude))
                if place not in seen:
                    break
            seen.add(place)
            distances.append(GEOD.inv(lon, lat, *place)[2] / 1000)
            rhos.append(np.corrcoef(origin, cell.values)[0, 1])
        (halving,), variance = curve_fit(lambda d, D: 2 ** (-d / D), distances, rhos, p0=[400])
        sigma = np.sqrt(variance[0, 0])
        estimates.append(halving)
        if len(estimates) > 10 and sigma < 17 and np.abs(np.diff(estimates[-4:])).max() < 3:
            return halving
        limits = [(halving - factor * sigma, halving + factor * sigma) for factor in (1.5, 2, 2.5, 3)]
        wanted = [a * b * np.log2(b / a) / (b - a) if a > 0 else rng.uniform(100, 4000) for a, b in limits]


def thesis_way(bench: Bench) -> None:
    rng = np.random.default_rng(0)
    origins = (rng.uniform([EUROPE.south, EUROPE.west], [EUROPE.north, EUROPE.east], (8, 2)) * 4).round() / 4
    with xr.open_dataset(weather()) as file:
        data = file[VARIABLE]
        for where in ("from the file", "in memory"):
            each = seconds(lambda: [_thesis_chd(data, *origin, rng) for origin in origins]) / len(origins)
            bench.show(
                f"The thesis's way, {where}: all cells", each * BOX_CELLS, f"extrapolated from {each:.3f} s each"
            )
            data.load()


def scaling(bench: Bench) -> None:
    region = Extent(45, 60, 0, 20)
    short, long = (weather(f"years_{years}", extent=region, steps=years * THESIS_STEPS) for years in (1, 10))
    steps = [
        map_run(bench, f"Map of 4,941 cells, {label}", path) for label, path in (("1 year", short), ("10 years", long))
    ]
    cells = [
        map_run(bench, f"Map of {count} cells, 1 year", weather(), EXTENT=box)
        for count, box in (("8,946", "0,35.25,45,60.5"), ("89,445", "-31,80,30,80"))
    ]
    for what, (small, large) in {"steps": steps, "cells": cells}.items():
        print(f"Ten times the {what} take {large / small:.1f} times as long; {verdict(large <= 12 * small, '12')}")
