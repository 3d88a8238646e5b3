import datetime

import numpy as np
import pandas as pd
import pytest
from gis import column, run
from qgis.core import QgsProcessingException


@pytest.mark.parametrize("method", [1, 1.0, "1", "exact", "Exact"])
def test_a_choice_takes_its_index_or_short_name(field_file, method):
    output = run("chd:points", INPUT=field_file, ORIGIN="9,55", METHOD=method)["OUTPUT"]
    assert column(output, "method") == ["exact"]


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """Two years of days, each holding its month's number."""
    path = tmp_path_factory.mktemp("days") / "days.csv"
    times = pd.date_range("2020", "2021-12-31", name="time")
    pd.DataFrame({"month": times.month}, times).to_csv(path)
    return str(path)


def extracted(days, **parameters):
    return pd.read_csv(run("chd:extract", INPUT=days, **parameters)["OUTPUT"], index_col=0).month


@pytest.mark.parametrize("months", [range(6, 9), np.array([6, 7, 8]), {6, 7, 8}, pd.Index([6, 7, 8]), (6, 7, 8)])
def test_any_collection_of_months_is_used(days, months):
    assert set(extracted(days, MONTHS=months)) == {6, 7, 8}


@pytest.mark.parametrize(
    "start", [np.int64(2021), 2021, datetime.date(2021, 1, 1), pd.Timestamp("2021"), np.datetime64("2021-01-01")]
)
def test_any_form_of_a_date_is_used(days, start):
    assert extracted(days, START=start).index[0] == "2021-01-01 00:00:00"


@pytest.mark.parametrize(
    ("flag", "is_on"), [(np.True_, True), (np.False_, False), ("yes", True), ("no", False), (1, True), ("0", False)]
)
def test_a_flag_means_what_it_says(days, flag, is_on):
    assert extracted(days, DESEASONALISE=flag).mean() == pytest.approx(0 if is_on else 6.5, abs=0.1)


def test_a_flag_that_says_neither_is_refused(days):
    with pytest.raises(QgsProcessingException, match="'maybe' is not a choice for DESEASONALISE"):
        extracted(days, DESEASONALISE="maybe")
