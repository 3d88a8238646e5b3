import numpy as np
import pytest
from gis import Log, run
from qgis.core import QgsProcessingException
from scipy import stats
from small_series import frame_of, persistent_wind, read_series, saved_csv, sunshine
from weather import real


def test_simulated_wind_has_the_records_distribution_and_memory(tmp_path):
    record = frame_of(wind_speed=persistent_wind(3000, correlation=0.8))
    drawn = read_series(run("chd:simulate", INPUT=saved_csv(record, tmp_path / "a.csv"), COUNT=4)["OUTPUT"])
    assert drawn.index.equals(record.index)
    assert list(drawn) == ["wind_speed_1", "wind_speed_2", "wind_speed_3", "wind_speed_4"]
    assert stats.ks_2samp(drawn.to_numpy().ravel(), record.wind_speed).statistic < 0.04
    autocorrelations = [drawn[name].autocorr() for name in drawn]
    assert np.mean(autocorrelations) == pytest.approx(record.wind_speed.autocorr(), abs=0.03)


def test_real_capacity_factors_are_pointed_out():
    log = Log()
    run("chd:simulate", log, INPUT=real("tables/europe_solar_cf_2016.csv"), VARIABLE="DE", COUNT=1)
    assert "look like capacity factors" in log.warnings[0]


def test_capacity_factors_are_pointed_out(tmp_path):
    log = Log()
    run("chd:simulate", log, INPUT=saved_csv(frame_of(DE=sunshine(100)), tmp_path / "a.csv"), COUNT=1)
    assert "look like capacity factors" in log.warnings[0]


@pytest.mark.parametrize(
    ("speeds", "cause"),
    [
        (np.full(30, 5.0), "a is constant"),
        (np.linspace(27, -2, 30), "2 speeds are negative, the first in a at 2020-01-02 04:00"),
    ],
)
def test_series_that_are_no_wind_are_refused(tmp_path, speeds, cause):
    with pytest.raises(QgsProcessingException, match=cause):
        run("chd:simulate", INPUT=saved_csv(frame_of(a=speeds), tmp_path / "a.csv"))
