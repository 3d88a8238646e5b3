import numpy as np
import pandas as pd
import pytest
from gis import NAMES, memory_layer
from qgis.gui import QgsLayerTreeView
from weather import saved

import chd_toolbox

TAKING_A_TABLE = ("windstats", "simulate", "curtailment", "bootstrap", "displace", "supplymix")
NEEDING_AN_ORIGIN = ("points", "correlation", "extract")


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing, qgis_iface):
    """The plugin, loaded as the desktop loads it."""
    # pytest-qgis's stand-in for the window lacks what QGIS 3.40 asks of it when it loads results.
    type(qgis_iface).layerTreeView = lambda _: QgsLayerTreeView()
    loaded = chd_toolbox.classFactory(qgis_iface)
    loaded.initGui()
    yield loaded
    loaded.unload()


@pytest.fixture(scope="session")
def first_runs(field, tmp_path_factory):
    """For each algorithm, the least that a first run needs; and for the slow ones, a smaller size."""
    folder = tmp_path_factory.mktemp("inputs")
    rng = np.random.default_rng(0)
    grid = saved(field[:150, ::2, ::2], folder / "grid.nc")
    table = hourly_table(folder / "table.csv", rng)

    runs = {name: {"INPUT": table if name in TAKING_A_TABLE else grid} for name in NAMES}
    for name in NEEDING_AN_ORIGIN:
        runs[name]["ORIGIN"] = "8,55"
    runs["interpolate"] = {"POINTS": points_with_a_chd(rng)}
    runs["random"]["COUNT"] = 20
    runs["compare"] = {"RUNS": 4, "ITERATIONS": 12}
    runs["demo"] = {"STEPS": 400}
    return runs


def hourly_table(path, rng, hours=300):
    """A column for each role that a scenario looks for by name. It does not say where they were measured."""
    columns = {
        "wind_speed": 8 * rng.weibull(2, hours),
        "solar": rng.random(hours),
        "load": 9,
        "curtailed": rng.choice([0, 5, 50], hours),
    }
    times = pd.date_range("2020", periods=hours, freq="60min")
    pd.DataFrame(columns, index=times).to_csv(path)
    return str(path)


def points_with_a_chd(rng):
    features = [(f"POINT({x} {y})", x * y) for x, y in rng.random((6, 2)).tolist()]
    return memory_layer("Point?crs=EPSG:4326&field=chd_km:double", *features)
