import numpy as np
import xarray as xr
from sources import QUIET
from weather import curved_field, on_grid

from chd_toolbox.core.preparation.inspection import inspect
from chd_toolbox.core.reading.options import Reading


def test_an_ambiguous_grid_is_described_by_its_first_variable():
    values = np.arange(40.0).reshape(10, 2, 2)
    values[:, 0, 0] = np.nan
    speed = on_grid(values, [60, 61], [0, 1]).assign_attrs(units="m/s")[[0, 1, 2, 5, 6, 8, 9]]
    seen = inspect(xr.Dataset({"speed": speed, "gust": 2 * speed}), Reading(), QUIET)
    assert "several variables" in seen.remarks[0]
    assert [variable.name for variable in seen.variables] == ["speed", "gust"]
    assert (seen.steps, seen.cells, seen.missing_share) == (7, 4, 0.25)
    assert seen.facts["Grid"].startswith("latitude-longitude; 2 × 2 cells")
    assert seen.facts["Cell"] == "about 111 by 53.9 km"
    assert seen.facts["Step"] == "1 hour"
    assert seen.facts["Gaps in time"] == "2 uneven steps, the first after 2020-01-01 02:00:00; the longest is 3 hours"
    assert seen.facts["Values"] == "1 to 39 m/s"
    assert seen.facts["Missing values"] == "7 (25.00%)"
    assert seen.facts["Empty or constant cells"] == "1"


def test_a_projected_grid_is_named_by_its_mapping():
    seen = inspect(curved_field("lambert"), Reading(), QUIET)
    assert seen.facts["Grid"].startswith("lambert_conformal_conic; 20 × 22 cells")


def test_a_table(tmp_path):
    (tmp_path / "a.csv").write_text("time,a,b\n2020-01-01,1,5\n2020-01-02,2,5\n")
    facts = inspect(tmp_path / "a.csv", Reading(), QUIET).facts
    assert facts["Places"] == "2 series"
    assert facts["Gaps in time"] == "none"
    assert facts["Empty or constant series"] == "1"
