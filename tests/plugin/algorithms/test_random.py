import numpy as np
import pytest
from gis import Log, column, run
from weather import known_field, saved


def test_the_summary_ends_the_log_and_is_returned(tmp_path):
    log = Log()
    result = run("chd:random", log, INPUT=saved(known_field(steps=100), tmp_path / "a.nc"), COUNT=30)
    points = result["OUTPUT"]
    assert column(points, "origin_id") == list(range(1, 31))

    for name in ("chd_km", "rho_chd", "rho_small", "rho_big", "samples"):
        assert result[f"MEAN_{name.upper()}"] == pytest.approx(np.mean(column(points, name)))
    is_within = np.abs(np.array(column(points, "rho_chd")) - 0.5) <= 0.05
    assert result["SHARE_WITHIN"] == is_within.mean()

    samples_line, advice, _processings_own_line = log.lines[-3:]
    assert f"Mean samples: {result['MEAN_SAMPLES']:.0f}" in samples_line
    assert "METHOD=exact" in advice
    assert log.percentages == sorted(log.percentages)
    assert log.percentages[-1] == pytest.approx(100)
