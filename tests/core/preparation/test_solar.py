import shutil

import pytest
import xarray as xr
from preparing import warnings_of
from sources import QUIET
from weather import real

from chd_toolbox.core import Extent, chd_map, chd_points, write_demo


def test_the_demos_solar_has_a_chd_once_prepared(tmp_path):
    write_demo(tmp_path / "a.nc", extent=Extent(45, 58, 0, 20), steps=1500, step_hours=5)
    solar = xr.load_dataset(tmp_path / "a.nc").solarCF
    assert "deseasonalise=" in warnings_of(chd_points, solar, [(52, 10)], method="exact")
    assert chd_map(solar, progress=QUIET).chd_km.isnull().all()
    assert not warnings_of(chd_points, solar, [(52, 10)], deseasonalise=True)
    mapped = chd_map(solar, deseasonalise=True).chd_km
    assert mapped.notnull().all() and 200 < mapped.median() < 450
    assert mapped.sel(lat=52, lon=10) == pytest.approx(
        chd_points(solar, [(52, 10)], method="exact", deseasonalise=True).chd_km.item(), abs=0.05
    )


def test_raw_solar_is_recognised_by_its_nights_whatever_its_name(tmp_path):
    for kind, is_solar in (("solar", True), ("wind", False)):
        shutil.copyfile(real(f"tables/europe_{kind}_cf_2016.csv"), tmp_path / "a.csv")
        said = warnings_of(chd_points, tmp_path / "a.csv", sites=real("tables/europe_points.csv"))
        assert ("raw solar" in said) == is_solar
