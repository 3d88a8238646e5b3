"""The REPORT of chd:points."""

import re
from pathlib import Path

import pytest
from gis import points_at, rows, run
from weather import saved


@pytest.mark.parametrize("method", ["uncertainty", "exact", "ring", "fit"])
def test_the_report_is_one_page_in_which_text_stays_text(field, tmp_path, method):
    path = saved(field.rename("a<b>speed"), tmp_path / "<script>.nc")
    inside_and_outside = points_at((55, 10), (0, 0))
    result = run("chd:points", INPUT=path, ORIGINS=inside_and_outside, METHOD=method, REPORT=str(tmp_path / "a.html"))
    page = Path(result["REPORT"]).read_text(encoding="utf-8")

    assert "&lt;script&gt;.nc" in page
    assert "<script" not in page
    assert "<b>" not in page
    assert re.findall(r'src="(\w+)', page) == ["data"], "the one image is embedded"
    assert "outside" in page
    chd_km = rows(result["OUTPUT"])[0]["chd_km"]
    assert f">{chd_km:.4g}<" in page
