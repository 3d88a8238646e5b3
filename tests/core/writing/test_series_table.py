import numpy as np
from numpy.testing import assert_array_equal
from sources import QUIET

from chd_toolbox.core import read_series
from chd_toolbox.core.series.named_series import Series
from chd_toolbox.core.series.times import Times
from chd_toolbox.core.writing.series_table import distinct_names, write_series


def test_a_series_table_is_safe_in_a_spreadsheet_and_valid_input_again(tmp_path):
    values = np.array([[0.1, np.nan], [2.5, -3]])
    write_series(tmp_path / "a.csv", Series(Times(np.array([0, 3600])), ["=A1", "Århus"], values), QUIET)
    assert (tmp_path / "a.csv").read_text(encoding="utf-8").splitlines() == [
        "\ufefftime,'=A1,Århus",
        "1970-01-01 00:00:00,0.1,",
        "1970-01-01 01:00:00,2.5,-3",
    ]
    found = read_series(tmp_path / "a.csv")
    assert found.series.values.tolist() == ["=A1", "Århus"]
    assert_array_equal(found, values)


def test_names_that_clash_in_any_letter_case_are_numbered():
    assert distinct_names(["Time", "a", "A", "a"]) == ["Time_2", "a", "A_2", "a_3"]
