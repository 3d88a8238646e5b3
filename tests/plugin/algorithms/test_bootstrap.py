from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gis import Log, run
from qgis.core import QgsProcessingException
from weather import ROOT, real, saved

CROSBY, VICENTE, PJM = (
    "tables/midas_crosby_2019.csv",
    "tables/sao_vicente_curtailment.csv",
    "tables/pjm_2021_generation.csv",
)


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
    job = {
        "VARIABLE": column,
        "METHOD": method,
        "WINDOW": window,
        "POOL": pool,
        "COUNT": 150,
        "OUTPUT": tmp_path / "a.csv",
    }
    result = qgis_process.run("chd:bootstrap", INPUT=real(PJM), **job)
    assert result["MEAN_RATIO"] == pytest.approx(
        ratio, abs=4e-4
    )  # the mean of 150 replicates varies by about half that
    assert days is None or result["UNDER_PER_YEAR"] == pytest.approx(days, abs=0.3 + 0.04 * days)


def test_gaps_are_refused_with_their_count_and_place():
    with pytest.raises(QgsProcessingException, match=r"55 are missing, the first in Multiple Fuels at 2021-"):
        run("chd:bootstrap", INPUT=real(PJM))
    with pytest.raises(QgsProcessingException, match="2 differ from 1 hour, the first after 2019-02-15 10:00"):
        run("chd:bootstrap", INPUT=real(CROSBY), VARIABLE="wind_speed")


def test_the_model_runs_from_a_grid_to_a_bootstrap_report(qgis_process, field, tmp_path):
    files = {"resample:Replicates": tmp_path / "a.csv", "resample:Report": tmp_path / "a.html"}
    model, weather = str(ROOT / "resources/models/resampled_site.model3"), saved(field, tmp_path / "a.nc")
    result = qgis_process.run(model, weather=weather, place="8,55 [EPSG:4326]", **files)
    assert np.isin(
        pd.read_csv(result["resample:Replicates"]).point_1_100.round(6), field.sel(lat=55, lon=8).round(6)
    ).all()
    assert "Periods a year under" in Path(result["resample:Report"]).read_text(encoding="utf-8")


def test_doubtful_results_are_pointed_out():
    solar, log = real("tables/europe_solar_cf_2016.csv"), Log()
    run("chd:bootstrap", log, INPUT=solar, MONTHS="1", JOINT=True, COUNT=2)
    run("chd:simulate", log, INPUT=solar, VARIABLE="DE", COUNT=1)
    assert "mean is over 2% off" in log.warnings[0] and "look like capacity factors" in log.warnings[1]
