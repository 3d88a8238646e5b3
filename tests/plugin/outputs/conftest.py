import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def stations(tmp_path_factory):
    """A quick job for chd:points: four stations in a row, whose correlation falls with distance."""
    folder = tmp_path_factory.mktemp("stations")
    names = ["Alder", "Birch", "Cedar", "Dunmore"]
    steps = np.random.default_rng(0).normal(size=(200, 7))
    series = {name: 8 + steps[:, number : number + 3].sum(axis=1) for number, name in enumerate(names)}
    times = pd.date_range("2021", periods=200, freq="60min", name="time")
    pd.DataFrame(series, index=times).to_csv(folder / "wide.csv")
    pd.DataFrame({"name": names, "lat": 53.0, "lon": [0.0, 1.0, 2.0, 3.0]}).to_csv(folder / "sites.csv", index=False)
    return {"INPUT": str(folder / "wide.csv"), "SITES": str(folder / "sites.csv")}
