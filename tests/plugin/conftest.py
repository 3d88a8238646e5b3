import numpy as np
import pandas as pd
import pytest
from gis import NAMES, memory_layer
from qgis.gui import QgsLayerTreeView
from weather import saved

import chd_toolbox


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing, qgis_iface):
    # pytest-qgis's stand-in for the window lacks what QGIS 3.40 asks of it when it loads results.
    type(qgis_iface).layerTreeView = lambda _: QgsLayerTreeView()
    loaded = chd_toolbox.classFactory(qgis_iface)
    loaded.initGui()
    yield loaded
    loaded.unload()


@pytest.fixture(scope="session")
def first_runs(field, tmp_path_factory):
    """For each algorithm, what a first run needs; and for the slow two, a smaller size."""
    folder, rng = tmp_path_factory.mktemp("inputs"), np.random.default_rng(0)
    grid, times = saved(field[:150, ::2, ::2], folder / "grid.nc"), pd.date_range("2020", periods=300, freq="60min")
    columns = {
        "wind_speed": 8 * rng.weibull(2, 300),
        "solar": rng.random(300),
        "load": 9,
        "curtailed": rng.choice([0, 5, 50], 300),
    }
    pd.DataFrame(columns, times).to_csv(folder / "table.csv")
    points = memory_layer(
        "Point?crs=EPSG:4326&field=chd_km:double", *((f"POINT({x} {y})", x * y) for x, y in rng.random((6, 2)).tolist())
    )
    tables = ("windstats", "simulate", "curtailment", "bootstrap", "displace", "supplymix")
    runs = {name: {"INPUT": str(folder / "table.csv") if name in tables else grid} for name in NAMES}
    for name in ("points", "correlation", "extract"):
        runs[name]["ORIGIN"] = "8,55"
    return {**runs, "interpolate": {"POINTS": points}, "compare": {"RUNS": 4, "ITERATIONS": 12}, "demo": {"STEPS": 400}}
