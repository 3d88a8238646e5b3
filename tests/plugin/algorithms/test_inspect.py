from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from gis import Log, run
from weather import HARMONIE, on_grid, real, saved


def assert_in_log_and_report(facts, log, result):
    report = Path(result["OUTPUT"]).read_text(encoding="utf-8")
    for fact in facts:
        assert fact in log.text
        assert fact in report


def test_a_real_file_is_described_though_it_is_ambiguous():
    log = Log()
    result = run("chd:inspect", log, INPUT=real(HARMONIE))
    assert result["STEPS"] == 800
    assert result["CELLS"] == 52 * 34
    assert result["MISSING_SHARE"] == 0
    facts = ["several variables", "v10", "52 × 34 cells", "2026-04-05 21:00:00", "uneven steps", "5.4 MB"]
    assert_in_log_and_report(facts, log, result)


def test_a_synthetic_file_is_described_though_it_is_ambiguous(tmp_path):
    wind = on_grid(np.random.default_rng(0).random((101, 40, 30), dtype=np.float32), range(40), range(30))
    wind = wind.drop_isel(time=50)
    wind[:, :4] = np.nan  # a tenth of the rows
    path = saved(xr.Dataset(dict.fromkeys(["u10", "v10", "u100", "v100"], wind)), tmp_path / "a.nc")

    log = Log()
    result = run("chd:inspect", log, INPUT=path)
    assert result["STEPS"] == 100
    assert result["CELLS"] == 40 * 30
    assert result["MISSING_SHARE"] == pytest.approx(0.1)
    last_time = "2020-01-05 04:00:00"
    size = f"{wind.nbytes / 2**20:.1f} MB"
    assert_in_log_and_report(["several variables", "v10", "40 × 30 cells", last_time, "uneven step", size], log, result)
    assert "`" not in Path(result["OUTPUT"]).read_text(encoding="utf-8")
