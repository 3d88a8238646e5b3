import re
from pathlib import Path

import pytest
from gis import points_at, rows, run
from weather import saved


@pytest.mark.parametrize("method", ["uncertainty", "exact", "ring", "fit"])
def test_the_report_is_one_page_in_which_text_stays_text(field, tmp_path, method):
    path = saved(field.rename("a<b>speed"), tmp_path / "<script>.nc")
    result = run(
        "chd:points", INPUT=path, ORIGINS=points_at((55, 10), (0, 0)), METHOD=method, REPORT=str(tmp_path / "a.html")
    )
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    assert "&lt;script&gt;.nc" in page and "<script" not in page and "<b>" not in page
    assert re.findall(r'src="(\w+)', page) == ["data"] and "outside" in page
    assert f">{rows(result['OUTPUT'])[0]['chd_km']:.4g}<" in page
