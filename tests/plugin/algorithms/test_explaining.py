import re

import numpy as np
import pandas as pd
import pytest
from gis import Log, rows, run
from scipy.optimize import curve_fit
from weather import pair_geodesics, real

IRISH = {"INPUT": "tables/irish_wind_knots.csv", "SITES": "tables/irish_stations.csv"}

WIND = {"INPUT": "tables/europe_wind_cf_2016.csv", "SITES": "tables/europe_points.csv"}

SOLAR = {**WIND, "INPUT": "tables/europe_solar_cf_2016.csv"}


def pooled(data, log=None, **options):
    return run("chd:correlogram", log, **{name: real(path) for name, path in data.items()}, **options)


@pytest.mark.parametrize(
    ("data", "options", "expected", "within"),
    [
        (IRISH, {}, 480.6, 0.06),
        (IRISH, {"DESEASONALISE": True}, 460, 0.6),
        (WIND, {}, 441.2, 0.06),
        (WIND, {"AGGREGATE": "daily_max"}, 524.4, 0.06),
        (WIND, {"DESEASONALISE": True}, 349, 0.6),
        (SOLAR, {}, 5651, 0.6),
        (SOLAR, {"AGGREGATE": "daily_max"}, 1306, 0.6),
        (SOLAR, {"DESEASONALISE": True}, 304, 0.6),
    ],
)
def test_the_pooled_reference_values(data, options, expected, within):
    result = pooled(data, **options)
    assert result["CHD_KM"] == pytest.approx(expected, abs=within)
    assert result["EXTRAPOLATED"] == (data is IRISH or expected > 5000)


def test_the_irish_nugget_model():
    log, kept = Log(), "RPT,VAL,KIL,SHA,BIR,DUB,CLA,MUL,CLO,BEL,MAL"
    result = pooled(IRISH, log, VARIABLE=kept, CONVERT="sqrt", DESEASONALISE=True, MODEL="nugget")
    sill, range_km = map(float, re.search(r"nugget: ρ = ([\d.]+) exp\(-d / ([\d.]+) km", log.text).groups())
    assert (sill, 1 / range_km) == pytest.approx((0.959, 0.00118), rel=0.005)
    assert result["CHD_KM"] == pytest.approx(range_km * np.log(2 * sill), abs=1) and "extrapolated" in log.warnings[0]


def test_the_stretched_model_and_the_bins_match_scipy_and_pandas():
    wind = pd.read_csv(real(IRISH["INPUT"]), index_col=0)
    sites, upper = pd.read_csv(real(IRISH["SITES"]), index_col=0).loc[wind.columns], np.triu_indices(12, 1)
    distance, rho = pair_geodesics(sites.lat.values, sites.lon.values)[1][upper], wind.corr().values[upper]
    (length, shape), _ = curve_fit(lambda d, L, b: np.exp(-((d / L) ** b)), distance, rho, [500, 1])
    result = pooled(IRISH, MODEL="stretched", LEVEL=0.7, BIN_KM=100)
    assert result["CHD_KM"] == pytest.approx(length * np.log(1 / 0.7) ** (1 / shape), rel=1e-4)
    assert result["RMSE"] == pytest.approx(
        np.sqrt(np.mean((np.exp(-((distance / length) ** shape)) - rho) ** 2)), rel=1e-4
    )
    expected = pd.Series(rho).groupby(distance // 100 * 100).agg(["size", "mean", "std"]).reset_index()
    np.testing.assert_allclose(pd.DataFrame(rows(result["OUTPUT"]))[["from_km", "pairs", "rho", "rho_sd"]], expected)


def test_a_grid_is_pooled_through_a_seeded_sample(field_file):
    assert run("chd:correlogram", INPUT=field_file)["CHD_KM"] == pytest.approx(200, abs=0.01)
    job = {"INPUT": real("grids/harmonie_scandinavia_wind.nc"), "VARIABLE": "u100,v100", "MAX_KM": 300}
    one, again, other = (run("chd:correlogram", SEED=seed, **job) for seed in (1, 1, 2))
    assert one["CHD_KM"] == again["CHD_KM"] != other["CHD_KM"]
    assert abs(one["CHD_KM"] - other["CHD_KM"]) < 4 * one["SIGMA_KM"] < 30
