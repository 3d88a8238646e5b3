from table_files import written

from chd_toolbox.core import read_series


def test_components_give_a_speed_but_two_countries_do_not(tmp_path):
    path = written(tmp_path, "date,u10,v10,LU,LV\n2020-01-01,3,4,1,2\n2020-01-02,6,-8,1,2\n")
    assert read_series(path, variable="u10,v10").values.tolist() == [[5], [10]]
    assert read_series(path, variable="lv,lu").values.tolist() == [[2, 1], [2, 1]]
