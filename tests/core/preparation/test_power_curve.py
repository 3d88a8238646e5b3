import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sources import read_all
from weather import real

from chd_toolbox.core import ChdError


def test_a_real_power_curve(year):
    path = real("tables/v52_power_curve.csv")
    speed, power = pd.read_csv(path, lineterminator="\r").values.T
    assert_allclose(
        read_all(year, convert="wind_cf", power_curve=path).values, np.interp(year, speed, power / power.max())
    )


def test_a_power_curves_columns_are_found_by_name(year, tmp_path):
    (tmp_path / "a.csv").write_text("No,Ct,Wind speed (m/s),Power (kW)\n1,0.9,3,0\n2,0.8,13,2000\n3,0.1,25,2000\n")
    assert_allclose(
        read_all(year, convert="wind_cf", power_curve=tmp_path / "a.csv").values, ((year - 3) / 10).clip(0, 1)
    )
    (tmp_path / "a.csv").write_text("v,small,large\n3,0,0\n13,900,2000\n")
    with pytest.raises(ChdError, match="keep only wind speed and power"):
        read_all(year, convert="wind_cf", power_curve=tmp_path / "a.csv")


def test_a_table_of_mostly_words_is_refused(year, tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n1,2\n" + "x,y\n" * 5 + "3,4\n")
    with pytest.raises(ChdError, match="is not a power curve"):
        read_all(year, convert="wind_cf", power_curve=tmp_path / "a.csv")
