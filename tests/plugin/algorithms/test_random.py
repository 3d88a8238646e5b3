import numpy as np
import pytest
from gis import Log, column, run
from weather import known_field, saved


def test_the_summary_ends_the_log_and_is_returned(tmp_path):
    log, path = Log(), saved(known_field(steps=100), tmp_path / "a.nc")
    result = run("chd:random", log, INPUT=path, COUNT=30)
    for name in ("chd_km", "rho_chd", "rho_small", "rho_big", "samples"):
        assert result[f"MEAN_{name.upper()}"] == pytest.approx(np.mean(column(result["OUTPUT"], name)))
    assert result["SHARE_WITHIN"] == np.mean(np.abs(np.array(column(result["OUTPUT"], "rho_chd")) - 0.5) <= 0.05)
    assert f"Mean samples: {result['MEAN_SAMPLES']:.0f}" in log.lines[-3]
    assert "METHOD=exact" in log.lines[-2]  # Processing itself adds the last line
    assert log.percentages == sorted(log.percentages) and log.percentages[-1] == pytest.approx(100)
