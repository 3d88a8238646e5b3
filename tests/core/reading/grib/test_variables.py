"""Names, units, times, levels and members come from each message's own header."""

import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from grib_messages import SMALL_GRID, SPEEDS, by_eccodes, grib_file, message
from sources import read_all

from chd_toolbox.core import ChdError, Progress, read_series
from chd_toolbox.core.reading.grib import parameter_names
from chd_toolbox.core.reading.grib.grib_store import GribStore

PLACE = (54, 1)
DOWNWARD_FLUX = {"parameterCategory": 4, "parameterNumber": 7, "typeOfLevel": "surface"}
SSRD = {1: {"paramId": 169, "stepType": "accum"}, 2: {**DOWNWARD_FLUX, "stepType": "accum"}}


def constant(value, edition=1, **keys):
    return message(edition, np.full(35, value), **keys)


def test_ecmwfs_codes_have_the_units_that_eccodes_knows_and_era5s_names(tmp_path):
    # ecCodes' own names for these changed between its versions, or are not ERA5's.
    renamed = {"fg10", "avg_sdswrf", "avg_snswrf", "avg_sdirswrf", "i10fg"}
    for (table, code), parameter in parameter_names._ECMWF_PARAMETERS.items():
        octets = message(1, table2Version=table, indicatorOfParameter=code)
        expected = by_eccodes(octets)
        source = read_all(grib_file(tmp_path, octets)).source
        assert source.variable == (parameter.name if parameter.name in renamed else expected.name)
        assert source.units == expected.units.replace("**", "").replace("(0 - 1)", "1")


@pytest.mark.parametrize(
    ("parameter_id", "name", "units"),
    [
        (165, "u10", "m s-1"),
        (228247, "v100", "m s-1"),
        (207, "si10", "m s-1"),
        (228249, "si100", "m s-1"),
        (167, "t2m", "K"),
    ],
)
@pytest.mark.parametrize("edition", [1, 2])
def test_both_editions_give_one_name(tmp_path, edition, parameter_id, name, units):
    source = read_all(grib_file(tmp_path, message(edition, paramId=parameter_id))).source
    assert (source.variable, source.units) == (name, units)


def test_a_flux_its_mean_and_its_sum_are_three_variables(tmp_path):
    periods = [constant(2, 2, **DOWNWARD_FLUX, stepType=kind, stepRange="0-1") for kind in ("avg", "accum")]
    offered = read_all(grib_file(tmp_path, constant(1, 2, **DOWNWARD_FLUX), *periods), variable="ssrd").source.offered
    assert {name: about.units for name, about in offered.items()} == {
        "sdswrf": "W m-2",
        "avg_sdswrf": "W m-2",
        "ssrd": "J m-2",
    }


def test_the_wmos_codes_take_their_height_from_the_header(tmp_path):
    wind = {"centre": 7, "table2Version": 2, "indicatorOfTypeOfLevel": 105, "level": 80}
    path = grib_file(
        tmp_path, constant(3, **wind, indicatorOfParameter=33), constant(4, **wind, indicatorOfParameter=34)
    )
    series = read_series(path, PLACE)
    assert (series.attrs["variable"], series.item()) == ("u80,v80", 5)


def test_a_low_wind_speed_is_known_to_be_low(tmp_path):
    with pytest.warns(UserWarning, match="si10 is the wind at 10 m"):
        read_series(grib_file(tmp_path, message(2)), PLACE, convert="wind_cf")


@pytest.mark.parametrize(
    ("edition", "keys", "former_name"),
    [
        (2, {"paramId": 207}, "wind10"),
        (2, {"paramId": 167}, "TMP2"),
        (2, SSRD[2], "dswrf"),
        (2, {"paramId": 157, "typeOfLevel": "isobaricInhPa", "level": 850}, "rh"),
        (1, {"paramId": 228021}, "228_21"),
        (1, {"paramId": 141}, "sd"),
    ],
)
def test_the_names_that_gdal_gave_still_work(tmp_path, edition, keys, former_name):
    path = grib_file(tmp_path, constant(1, edition, paramId=165), constant(2, edition, **keys))
    assert read_series(path, PLACE, variable=former_name).item() == 2


def test_an_empty_variable_takes_what_it_took_under_gdals_names(tmp_path):
    wind = [constant(3, 2, paramId=228246), constant(4, 2, paramId=228247)]
    assert read_series(grib_file(tmp_path, constant(9, 2, **SSRD[2]), *wind), PLACE).item() == 5
    with pytest.raises(ChdError, match="several variables"):
        read_series(grib_file(tmp_path, constant(9, 2), *wind), PLACE)


@pytest.mark.parametrize(
    ("edition", "keys"),
    [
        (1, {"dataDate": 20000101, "dataTime": 30}),
        (1, {"dataDate": 19991231, "step": 36}),
        (1, {"timeRangeIndicator": 10, "step": 360}),
        (1, {"unitOfTimeRange": 0, "P1": 45}),
        (1, {"unitOfTimeRange": 11, "P1": 5}),
        (1, {**SSRD[1], "stepRange": "11-12"}),
        (2, {"dataDate": 20200229, "step": 24}),
        (2, {"indicatorOfUnitOfTimeRange": 0, "forecastTime": 75}),
        (2, {**SSRD[2], "stepRange": "6-9"}),
        (2, {"productDefinitionTemplateNumber": 11, **SSRD[2], "stepRange": "0-48"}),
    ],
)
def test_valid_times(tmp_path, edition, keys):
    octets = message(edition, **keys)
    assert read_series(grib_file(tmp_path, octets), PLACE).time.values[0] == by_eccodes(octets).time


@pytest.mark.parametrize("edition", [1, 2])
def test_a_period_becomes_cell_methods_and_bounds(tmp_path, edition):
    sums = [message(edition, **SSRD[edition], stepRange=f"0-{hours}") for hours in (1, 2)]
    with closing(GribStore(Path(grib_file(tmp_path, message(edition), *sums)))) as store:
        time = store.variables[store.variables["ssrd"].dims[0]]
        assert store.variables["ssrd"].text("cell_methods") == f"{time.name}: sum"
        assert store.variables["si10"].text("cell_methods") == "time: point"
        noon = pd.Timestamp("2020-06-01 12:00").timestamp()
        assert ((store.read(time.text("bounds")) - noon) / 3600).tolist() == [[0, 1], [0, 2]]


def test_each_variable_lies_on_its_own_grid(tmp_path):
    coarse = {**SMALL_GRID, "Ni": 4, "Nj": 3, "iDirectionIncrementInDegrees": 2, "jDirectionIncrementInDegrees": 2}
    waves = message(1, np.arange(12), grid=coarse, paramId=140229, indicatorOfTypeOfLevel=102)
    path = grib_file(tmp_path, waves, message(1), message(1, np.arange(12), grid=coarse))
    assert read_all(path, variable="swh").values.shape == (1, 3, 4)
    assert read_all(path, variable="si10_grid2").values.shape == (1, 3, 4)
    np.testing.assert_allclose(read_all(path, variable="si10").values[0, ::-1].ravel(), SPEEDS, atol=1e-3)


@pytest.mark.parametrize("word", ["member", "number"])
@pytest.mark.parametrize("ensemble", [{"edition": 1}, {"edition": 2, "productDefinitionTemplateNumber": 1}])
def test_members_go_by_their_numbers_and_not_by_their_order(tmp_path, ensemble, word):
    members = [constant(number, **ensemble, number=number) for number in (1, 2, 0)]
    path = grib_file(tmp_path, constant(9, paramId=167), *members)
    for number in range(3):
        assert read_series(path, PLACE, variable="si10", select=f"{word}={number}").item() == number
    with pytest.raises(ChdError, match=r"varies along number\w* \(0, 1, 2\)"):
        read_series(path, PLACE, variable="si10")


def test_members_without_numbers_are_counted_in_order(tmp_path):
    path = grib_file(tmp_path, *(constant(value, 2, step=step) for step in (0, 1) for value in (5, 6)))
    assert read_series(path, PLACE, select="member=1").values.ravel().tolist() == [6, 6]


def test_an_ensembles_spread_is_not_taken_for_the_wind(tmp_path):
    path = grib_file(tmp_path, constant(1, marsType="es"), constant(8))
    assert read_series(path, PLACE, variable="si10").item() == 8
    assert read_series(path, PLACE, variable="si10_spread").item() == 1


@pytest.mark.parametrize("edition", [1, 2])
def test_pressure_levels_are_in_hectopascals(tmp_path, edition):
    levels = [constant(level, edition, paramId=130, typeOfLevel="isobaricInhPa", level=level) for level in (850, 500)]
    assert read_series(grib_file(tmp_path, *levels), PLACE, select="level=850").item() == 850


def test_forecasts_that_overlap_are_no_ensemble(tmp_path):
    first = [message(2, SPEEDS + step, dataTime=0, step=step) for step in (0, 6, 12)]
    second = [message(2, SPEEDS + 100, dataTime=600, step=step) for step in (0, 6, 12)]
    warnings = []
    series = read_series(grib_file(tmp_path, *first, *second), (56, -2), progress=Progress(warn=warnings.append))
    np.testing.assert_allclose(series.values.ravel() - SPEEDS[0], [0, 6, 12, 100], atol=1e-2)
    assert "repeats 2020-06-01 06:00:00" in warnings[0]


def test_era5s_grib_needs_no_gdal_and_a_packing_that_does_says_so(tmp_path):
    (tmp_path / "jpeg.grib").write_bytes(message(2, packing="grid_jpeg"))
    path = grib_file(tmp_path, constant(3, paramId=228246), constant(4, paramId=228247))
    program = (
        "import sys; sys.modules.update(osgeo=None); from chd_toolbox.core import read_series;"
        f"print(read_series({path!r}, (54, 1)).item()); read_series({str(tmp_path / 'jpeg.grib')!r}, (54, 1))"
    )
    folder = Path(sys.modules["chd_toolbox"].__path__[0]).parent
    done = subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, text=True)
    assert done.stdout.strip() == "5.0"
    assert "si10 is in JPEG 2000 packing" in done.stderr
    assert "install GDAL" in done.stderr
