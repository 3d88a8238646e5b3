import pytest
from table_files import written

from chd_toolbox.core import read_series


@pytest.mark.parametrize(("key", "options"), [("station", {}), ("wmo", {"site_field": "wmo"})])
def test_stations_that_never_report_at_the_same_time_stay_apart(tmp_path, key, options):
    lines = "".join(f"2020-01-01 0{hour}:2{n},{n},{hour + 10 * n}\n" for hour in range(3) for n in (1, 2))
    found = read_series(written(tmp_path, f"time,{key},ws\n{lines}"), **options)
    assert found.series.values.tolist() == ["1", "2"] and found.mean("time").values.tolist() == [11, 21]
