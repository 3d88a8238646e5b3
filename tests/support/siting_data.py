"""Inputs for the tests of siting: real tables of stations, and synthetic ones whose correlations are known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from weather import pair_geodesics, real, series_with

HALVING_KM = 200


def irish():
    return {"INPUT": real("tables/irish_wind_knots.csv"), "SITES": real("tables/irish_stations.csv")}


def europe():
    return {"INPUT": real("tables/europe_wind_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}


@dataclass(frozen=True)
class StationTable:
    #: [time, station]
    series: pd.DataFrame
    #: lat and lon, by station.
    places: pd.DataFrame

    @classmethod
    def of(cls, values, lat, lon):
        """Daily [step, station] values, at stations called s0, s1 and so on."""
        names = [f"s{number}" for number in range(len(lat))]
        times = pd.date_range("2020", periods=len(values), name="time")
        return cls(pd.DataFrame(values, times, names), pd.DataFrame({"lat": lat, "lon": lon}, names))

    @classmethod
    def read(cls, parameters, steps):
        """The first steps of the files that INPUT and SITES name."""
        series = pd.read_csv(parameters["INPUT"], index_col=0)[:steps]
        places = pd.read_csv(parameters["SITES"], index_col=0).loc[series.columns, ["lat", "lon"]]
        return cls(series, places)

    @property
    def apart_km(self):
        """[station, station]"""
        _, apart_km = pair_geodesics(self.places.lat.values, self.places.lon.values)
        return pd.DataFrame(apart_km, self.series.columns, self.series.columns)

    def place_of(self, name):
        return tuple(self.places.loc[name])

    def saved_in(self, folder):
        """The parameters that read this table."""
        self.series.to_csv(folder / "series.csv")
        self.places.to_csv(folder / "sites.csv", index_label="name")
        return {"INPUT": str(folder / "series.csv"), "SITES": str(folder / "sites.csv")}


def twelve_stations():
    """200 days around means of 8 to 12, with a spread of 1.5 and a sample correlation of exactly 2^(-d / 200 km)."""
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform([51, -10], [55, -6], (12, 2)).T
    _, apart_km = pair_geodesics(lat, lon)
    values = rng.uniform(8, 12, 12) + 1.5 * series_with(2 ** (-apart_km / HALVING_KM), 200)
    return StationTable.of(values, lat, lon)


def six_noisy_groups(cells, steps, rng):
    """[cell, step]: each cell has one of six series, plus as much noise of its own."""
    group_series = rng.standard_normal((6, steps))
    groups = rng.integers(6, size=cells)
    return (group_series[groups] + rng.standard_normal((cells, steps))).astype(np.float32)
