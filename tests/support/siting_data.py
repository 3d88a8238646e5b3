"""Tables of stations for the tests of siting."""

from weather import real


def irish():
    return {"INPUT": real("tables/irish_wind_knots.csv"), "SITES": real("tables/irish_stations.csv")}


def europe():
    return {"INPUT": real("tables/europe_wind_cf_2016.csv"), "SITES": real("tables/europe_points.csv")}
