import numpy as np
import pandas as pd
import pytest
import xarray as xr
from gis import rows, run
from scipy import stats
from weather import real

from chd_toolbox.core import Progress
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.series.extraction import extract
from chd_toolbox.core.series.wind_columns import directions_from_components

CROSBY, VICENTE, PJM = (
    "tables/midas_crosby_2019.csv",
    "tables/sao_vicente_curtailment.csv",
    "tables/pjm_2021_generation.csv",
)


def test_crosby(qgis_process, tmp_path):
    files = {"OUTPUT": tmp_path / "a.gpkg", "REPORT": tmp_path / "a.html"}
    result = qgis_process.run("chd:windstats", INPUT=real(CROSBY), DIRECTION="wind_direction", **files)
    assert (result["SHAPE"], result["SCALE"]) == pytest.approx((1.779, 12.509), abs=6e-4)
    speed = pd.read_csv(real(CROSBY), skiprows=283, nrows=8756, index_col=0, parse_dates=True).wind_speed.asfreq(
        "60min"
    )
    (row,) = rows(result["OUTPUT"])
    expected = ((speed == 0).sum(), speed.mean(), speed.std(), stats.skew(speed.dropna()), speed.autocorr())
    assert [row[name] for name in ("calms", "mean", "std_dev", "skewness", "autocorr")] == pytest.approx(expected)
    assert "The rose" in files["REPORT"].read_text(encoding="utf-8")


def test_components_give_the_direction_that_the_wind_comes_from(field):
    with open_source(xr.Dataset({"u": field, "v": 0 * field}), Reading(start="2020-01-05"), Progress()) as source:
        directions = directions_from_components(source, extract(source, ([55], [8]), None, Progress()), Progress())
    assert directions.values.shape == (604, 1) and (directions.values == 270).all()


@pytest.mark.parametrize(
    ("names", "options", "taken"),
    [
        ("Leeds,WSM", {}, ["Leeds", "WSM"]),
        ("wind_speed,wind_speed_std", {}, ["wind_speed"]),
        ("a,deg", {"DIRECTION": "deg"}, ["a"]),
    ],
)
def test_which_columns_are_speeds(tmp_path, names, options, taken):
    pd.DataFrame(np.random.default_rng(0).random((50, 2)), pd.date_range("2020", periods=50), names.split(",")).to_csv(
        tmp_path / "a.csv"
    )
    assert [
        row["series"] for row in rows(run("chd:windstats", INPUT=str(tmp_path / "a.csv"), **options)["OUTPUT"])
    ] == taken
