import pytest
from sources import QUIET
from table_files import CLEAN, TEXT, assert_clean, written

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.series import limits


@pytest.mark.parametrize("what", ["columns", "table cells", "time steps", "bytes of table"])
def test_a_table_past_a_limit_is_refused(tmp_path, monkeypatch, what):
    monkeypatch.setitem(limits.LIMITS, what, 2)
    with pytest.raises(ChdError, match=f"{what}, and the limit is 2"):
        read_series(written(tmp_path, TEXT))


def test_a_likely_mark_of_a_missing_value_is_reported_and_can_be_left_out(tmp_path):
    path = written(tmp_path, CLEAN.to_csv(na_rep="-999"))
    with pytest.warns(UserWarning, match="holds -999"):
        read_series(path)
    assert_clean(read_series(path, valid_min=-100))


def test_one_columns_units_or_height_are_not_taken_for_all(tmp_path):
    path = written(tmp_path, "time,a (knots),ws10,ws100\n2020-01-01,6,6,6\n2020-01-02,7,7,7\n")
    with pytest.raises(ChdError, match="mixes the units knots, none"):
        read_series(path, convert="wind_cf")
    with pytest.raises(ChdError, match="different heights"):
        read_series(path, variable="ws10,ws100", convert="wind_cf", hub_height=100, progress=QUIET)


@pytest.mark.parametrize("top", ["time,ws\nUTC,{}", "time,ws ({})", "# ws: wind in {}\ntime,ws"])
def test_files_that_give_one_series_in_different_units_are_converted(tmp_path, top):
    written(tmp_path, top.format("km/h") + "\n2020-01-01,18\n2020-01-02,36\n", "1.csv")
    written(tmp_path, top.format("m/s") + "\n2020-01-03,3\n2020-01-04,4\n", "2.csv")
    lines = []
    found = read_series(tmp_path, progress=Progress(info=lines.append))
    assert (found.series.values.tolist(), found.units) == (["ws"], "m/s")
    assert found.values[:, 0] == pytest.approx([5, 10, 3, 4])
    assert "km/h are converted to m/s" in " ".join(lines)


def test_the_columns_of_one_table_keep_their_units_unless_a_conversion_needs_the_same(tmp_path):
    path = written(tmp_path, "time,a (km/h),b (m/s)\n2020-01-01,18,5\n2020-01-02,36,10\n")
    assert read_series(path).values[0].tolist() == [18, 5]
    factors = read_series(path, convert="wind_cf", progress=QUIET).values
    assert factors[:, 0] == pytest.approx(factors[:, 1])


def test_files_that_give_one_series_as_different_quantities_are_refused(tmp_path):
    written(tmp_path, "time,g\nUTC,W/m2\n2020-01-01,6\n2020-01-02,7\n", "1.csv")
    written(tmp_path, "time,g\nUTC,J/m2\n2020-01-03,3\n2020-01-04,4\n", "2.csv")
    with pytest.raises(ChdError, match="mixes the units W/m2, J/m2"):
        read_series(tmp_path)
