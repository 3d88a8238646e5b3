"""The definitions, written as plainly as possible and sharing nothing with the product."""

import numpy as np
import pandas as pd
from weather import GEOD


def correlations(field, lat, lon, least_steps=30):
    """[row, column]: pandas's correlation of every cell with the one nearest to (lat, lon)."""
    table = pd.DataFrame(field.values.reshape(len(field), -1).astype(float))
    origin = pd.Series(field.sel(lat=lat, lon=lon, method="nearest").values.astype(float))
    with np.errstate(all="ignore"):
        rho = [table[cell].corr(origin, min_periods=least_steps) for cell in table]
    return np.reshape(rho, field.shape[1:])


def ring_mean(field, rho, lat, lon, radius_km):
    """The mean and the coverage."""
    lats, lons = field.lat.values, field.lon.values
    x, y, _ = GEOD.fwd(np.full(360, lon), np.full(360, lat), np.arange(360.0), np.full(360, radius_km * 1e3))
    north, east = np.abs(y[:, None] - lats), np.abs((x[:, None] - lons + 180) % 360 - 180)
    on_grid = (north.min(axis=1) <= abs(lats[1] - lats[0]) / 2) & (east.min(axis=1) <= abs(lons[1] - lons[0]) / 2)
    met = rho[north.argmin(axis=1), east.argmin(axis=1)][on_grid]
    met = met[~np.isnan(met)]
    return (met.mean() if met.size else np.nan), met.size / 360


def exact_chd(field, rho, lat, lon, step_km, level=0.5):
    before = 1.0
    for ring in range(1, int(5000 / step_km)):
        now = ring_mean(field, rho, lat, lon, ring * step_km)[0]
        if now <= level:
            return step_km * (ring - (level - now) / (before - now))
        before = now
    return np.nan
