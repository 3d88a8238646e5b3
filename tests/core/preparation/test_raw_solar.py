import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from preparing import sunlight_above, warnings_of
from sources import QUIET, read_all
from weather import on_grid, real

from chd_toolbox.core import ChdError, Extent, chd_map, chd_points, write_demo
from chd_toolbox.core.preparation.raw_solar import warn_if_raw_solar

HOURS = pd.date_range("2020-01-01", periods=120, freq="60min")
RANDOM = np.random.default_rng(0).uniform(0.2, 1, (HOURS.size, 3))
SUNLIGHT = RANDOM * sunlight_above(HOURS, 50, 0)[:, None]
#: Zero about as often as the sunlight, but at any hour.
WIND_WITH_CALMS = np.maximum(RANDOM - 0.6, 0)


def is_taken_for_raw_solar(values, name="output", **options):
    source = read_all(on_grid(values, [50], [0, 1, 2], name), **options).source
    return "raw solar" in warnings_of(warn_if_raw_solar, source)


def test_raw_solar_is_recognised_by_its_nights():
    assert is_taken_for_raw_solar(SUNLIGHT)


def test_calms_and_zeros_are_not_nights():
    assert not is_taken_for_raw_solar(WIND_WITH_CALMS)
    assert not is_taken_for_raw_solar(np.zeros_like(RANDOM))


def test_raw_solar_is_recognised_by_its_name():
    assert is_taken_for_raw_solar(RANDOM, "pv_output")
    assert not is_taken_for_raw_solar(RANDOM, "analysis")


@pytest.mark.parametrize("options", [{"deseasonalise": True}, {"convert": "clearness", "units": "W/m2"}])
def test_prepared_solar_is_not_raw(options):
    assert not is_taken_for_raw_solar(SUNLIGHT, "ssrd", **options)


@pytest.mark.parametrize(("kind", "is_solar"), [("solar", True), ("wind", False)])
def test_real_solar_is_recognised_by_its_nights_whatever_its_name(tmp_path, kind, is_solar):
    shutil.copyfile(real(f"tables/europe_{kind}_cf_2016.csv"), tmp_path / "a.csv")
    said = warnings_of(chd_points, tmp_path / "a.csv", sites=real("tables/europe_points.csv"))
    assert ("raw solar" in said) == is_solar


def test_the_demos_solar_has_a_chd_only_once_prepared(tmp_path):
    write_demo(tmp_path / "a.nc", extent=Extent(45, 58, 0, 20), steps=1500, step_hours=5)
    solar = xr.load_dataset(tmp_path / "a.nc").solarCF
    assert "deseasonalise=" in warnings_of(chd_points, solar, [(52, 10)], method="exact")
    with pytest.raises(ChdError, match="would have no value"):
        chd_map(solar, progress=QUIET)

    assert not warnings_of(chd_points, solar, [(52, 10)], deseasonalise=True)
    mapped_km = chd_map(solar, deseasonalise=True).chd_km
    exact_km = chd_points(solar, [(52, 10)], method="exact", deseasonalise=True).chd_km.item()
    assert mapped_km.notnull().all()
    assert 200 < mapped_km.median() < 450
    assert mapped_km.sel(lat=52, lon=10) == pytest.approx(exact_km, abs=0.05)
