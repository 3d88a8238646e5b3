from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gis import Log, run
from qgis.core import QgsProcessingException
from scipy.spatial.distance import cdist
from small_series import frame_of, persistent_wind, read_series, saved_csv, sunshine
from weather import ROOT, real, saved

PJM = "tables/pjm_2021_generation.csv"


@pytest.mark.parametrize(
    ("column", "method", "window", "pool", "ratio", "days"),
    [
        ("Wind", "sbb", 5, 20, 1.0001, 0.7),
        ("Wind", "sbb", 9, 100, 0.9980, 17),
        ("Solar", "sbb", 5, 20, 0.9969, 26),
        ("Solar", "sbb", 9, 100, 0.9881, 90),
        ("Wind", "nnlb", 5, 20, 0.9967, None),
    ],
)
def test_pjm_2021(qgis_process, tmp_path, column, method, window, pool, ratio, days):
    job = {"VARIABLE": column, "METHOD": method, "WINDOW": window, "POOL": pool, "COUNT": 150}
    result = qgis_process.run("chd:bootstrap", INPUT=real(PJM), OUTPUT=tmp_path / "a.csv", **job)
    # The mean of 150 replicates varies by about half this tolerance.
    assert result["MEAN_RATIO"] == pytest.approx(ratio, abs=4e-4)
    if days is not None:
        assert result["UNDER_PER_YEAR"] == pytest.approx(days, abs=0.3 + 0.04 * days)


@pytest.mark.parametrize(
    ("method", "offsets", "kernel"),
    [
        ("sbb", range(-2, 3), np.ones(20)),
        ("nnlb", range(-5, 0), 1 / np.arange(1, 21)),
    ],
)
def test_the_ratio_and_the_days_match_comparing_all_windows(tmp_path, method, offsets, kernel):
    record = frame_of(wind=(persistent_wind(480) ** 2).round(3))
    result = run("chd:bootstrap", INPUT=saved_csv(record, tmp_path / "a.csv"), METHOD=method, COUNT=100)
    replicates = read_series(result["OUTPUT"])

    values = record.wind.to_numpy()
    windows = np.column_stack([np.roll(values, -offset) for offset in offsets])
    pool_values = values[np.argsort(cdist(windows, windows), axis=1)[:, :20]]  # [step, rank]
    distance_to_pool = np.abs(replicates.to_numpy()[:, :, None] - pool_values[:, None]).min(axis=-1)
    assert distance_to_pool.max() < 1e-4

    chances = kernel / kernel.sum()
    expected_values = pool_values @ chances
    variances = pool_values**2 @ chances - expected_values**2
    standard_error = np.sqrt(variances.sum() / 100) / values.sum()
    assert result["MEAN_RATIO"] == pytest.approx(expected_values.sum() / values.sum(), abs=3 * standard_error)
    assert result["MEAN_RATIO"] == pytest.approx(replicates.to_numpy().mean() / values.mean())

    daily_ratios = replicates.resample("1D").sum().div(record.wind.resample("1D").sum(), axis=0).to_numpy()
    assert result["UNDER_PER_YEAR"] == pytest.approx(365 * (daily_ratios < 0.95).mean())
    assert result["OVER_PER_YEAR"] == pytest.approx(365 * (daily_ratios > 1.05).mean())


def test_real_gaps_are_refused_with_their_count_and_place():
    with pytest.raises(QgsProcessingException, match="55 are missing, the first in Multiple Fuels at 2021-"):
        run("chd:bootstrap", INPUT=real(PJM))
    with pytest.raises(QgsProcessingException, match="2 differ from 1 hour, the first after 2019-02-15 10:00"):
        run("chd:bootstrap", INPUT=real("tables/midas_crosby_2019.csv"), VARIABLE="wind_speed")


def test_missing_values_are_refused_with_their_count_and_place(tmp_path):
    record = frame_of(a=persistent_wind(100), b=persistent_wind(100, seed=1))
    record.loc[record.index[[50, 60]], "a"] = np.nan
    record.loc[record.index[30], "b"] = np.nan
    with pytest.raises(QgsProcessingException, match="3 are missing, the first in b at 2020-01-02 06:00"):
        run("chd:bootstrap", INPUT=saved_csv(record, tmp_path / "a.csv"))


def test_uneven_steps_are_refused_with_their_count_and_place(tmp_path):
    record = frame_of(a=persistent_wind(100))
    record = record.drop(record.index[[11, 12, 70]])
    with pytest.raises(QgsProcessingException, match="2 differ from 1 hour, the first after 2020-01-01 10:00"):
        run("chd:bootstrap", INPUT=saved_csv(record, tmp_path / "a.csv"))


def test_a_drift_of_real_series_is_pointed_out():
    log = Log()
    run("chd:bootstrap", log, INPUT=real("tables/europe_solar_cf_2016.csv"), MONTHS="1", JOINT=True, COUNT=2)
    assert "mean is over 2% off" in log.warnings[0]


def test_only_a_series_whose_mean_drifts_is_pointed_out(tmp_path):
    # A lone spike has no like moment, so it is drawn only once in 20 times, and its series loses most of its mean.
    spiky = np.ones(480)
    spiky[100] = 1000
    log = Log()
    run("chd:bootstrap", log, INPUT=saved_csv(frame_of(sun=sunshine(480), spiky=spiky), tmp_path / "a.csv"), COUNT=5)
    assert "mean is over 2% off for spiky;" in log.warnings[0]


def test_the_model_runs_from_a_grid_to_a_bootstrap_report(qgis_process, field, tmp_path):
    model = str(ROOT / "resources/models/resampled_site.model3")
    files = {"resample:Replicates": tmp_path / "a.csv", "resample:Report": tmp_path / "a.html"}
    result = qgis_process.run(model, weather=saved(field, tmp_path / "a.nc"), place="8,55 [EPSG:4326]", **files)
    last_replicate = pd.read_csv(result["resample:Replicates"]).point_1_100
    assert np.isin(last_replicate.round(6), field.sel(lat=55, lon=8).round(6)).all()
    assert "Periods a year under" in Path(result["resample:Report"]).read_text(encoding="utf-8")
