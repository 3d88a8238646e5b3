import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sources import QUIET, read_all, warnings_from_reading
from weather import real, saved

from chd_toolbox.core import ChdError, correlogram

NAMES = ["Malin", "Cork", "Birr"]
LAT = [55.4, 51.8, 53.1]
LON = [-7.3, -8.5, -7.9]
IN_HOURS = {"units": "hours since 2020-01-01"}
#: [step, station]
SPEEDS = np.random.default_rng(0).uniform(1, 20, (8, 3))
WITH_GAPS = np.where(np.random.default_rng(1).random((8, 3)) < [0, 0.4, 0.4], np.nan, SPEEDS)


def at_stations(ids=NAMES, **variables):
    coords = {
        "lat": ("station", LAT),
        "lon": ("station", LON),
        "code": ("station", ids, {"cf_role": "timeseries_id"}),
    }
    return xr.Dataset(variables, coords)


def orthogonal(ids=NAMES):
    data = at_stations(ids, ws=(("time", "station"), SPEEDS, {"units": "m/s"}))
    return data.assign_coords(time=("time", np.arange(8), IN_HOURS))


def contiguous():
    stations, steps = np.nonzero(~np.isnan(WITH_GAPS.T))
    counts = ("station", np.bincount(stations), {"sample_dimension": "obs"})
    return at_stations(ws=("obs", WITH_GAPS[steps, stations]), time=("obs", steps, IN_HOURS), row_size=counts)


def indexed():
    steps, stations = np.nonzero(~np.isnan(WITH_GAPS))
    index = ("obs", stations, {"instance_dimension": "station"})
    return at_stations(ws=("obs", WITH_GAPS[steps, stations]), time=("obs", steps, IN_HOURS), index=index)


def incomplete():
    steps = np.argsort(np.isnan(WITH_GAPS), axis=0, kind="stable")
    values = np.take_along_axis(WITH_GAPS, steps, axis=0)
    hours = np.where(np.isnan(values), np.nan, steps)
    return at_stations(ws=(("obs", "station"), values), time=(("obs", "station"), hours, IN_HOURS))


def assert_stations(read, values=SPEEDS, names=NAMES):
    assert read.source.places.names == names
    assert_allclose(read.values[:, 0], values)
    assert_allclose([read.lat[0], read.lon[0]], [LAT, LON])
    assert read.source.times.text(-1) == "2020-01-01 07:00:00"


@pytest.mark.parametrize("dims", [("time", "station"), ("station", "time")])
@pytest.mark.parametrize(
    ("ids", "names"),
    [(NAMES, NAMES), (np.array(NAMES, "S8"), NAMES), ([3980, 3955, 7], ["3980", "3955", "7"])],
)
def test_the_orthogonal_form(tmp_path, reader, dims, ids, names):
    data = orthogonal(ids).transpose(*dims)
    assert_stations(read_all(saved(data, tmp_path / "a.nc"), reader=reader), names=names)
    assert_stations(read_all(xr.decode_cf(data).ws), names=names)


@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")  # xarray's, on decoding a missing time
@pytest.mark.parametrize("form", [contiguous, indexed, incomplete])
def test_stations_with_their_own_times(tmp_path, reader, form):
    assert_stations(read_all(saved(form(), tmp_path / "a.nc"), reader=reader), WITH_GAPS)
    assert_stations(read_all(xr.decode_cf(form())), WITH_GAPS)


def test_an_index_that_counts_from_one_is_refused():
    data = indexed()
    data["index"].values += 1
    with pytest.raises(ChdError, match="numbered from 0"):
        read_all(data)


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_file_for_each_station(tmp_path, reader, form):
    for station in range(3):
        alone = orthogonal().isel(station=[station] if form == "NETCDF4" else station)
        saved(alone, tmp_path / f"{station}.nc", format=form)
    assert_stations(read_all(tmp_path, reader=reader))


def test_a_lone_station_is_named_by_its_string_or_else_by_its_place(tmp_path, reader):
    read = read_all(saved(orthogonal().isel(station=0), tmp_path / "a.nc"), reader=reader)
    assert read.source.places.names in (["Malin"], ["55.4, -7.3"])


def test_files_are_joined_by_name_and_not_by_position(tmp_path, reader):
    saved(orthogonal().isel(time=slice(5)), tmp_path / "a.nc")
    saved(orthogonal().isel(time=slice(3, None), station=[2, 0, 1]), tmp_path / "b.nc")
    assert_stations(read_all(tmp_path, reader=reader))
    assert not warnings_from_reading(tmp_path)


def test_namesakes_at_different_places_stay_apart(tmp_path):
    for station in range(3):
        saved(orthogonal([0, 0, 0]).isel(station=[station]), tmp_path / f"{'abc'[station]}.nc")
    assert_stations(read_all(tmp_path), names=["0", "0 (b)", "0 (c)"])


def test_other_values_for_the_same_times_draw_a_warning(tmp_path):
    saved(orthogonal(), tmp_path / "a.nc")
    saved(orthogonal().assign(ws=lambda data: data.ws.copy(data=SPEEDS + 1)), tmp_path / "b.nc")
    assert "repeated with other values" in warnings_from_reading(tmp_path)[0]


def test_a_wind_pair_at_a_chosen_height():
    speeds = orthogonal().ws * xr.DataArray([0.5, 1], {"height": [10, 100]}, "height")
    read = read_all(xr.Dataset({"u": 0.6 * speeds, "v": 0.8 * speeds}), select="height=100")
    assert_stations(read)
    assert read.source.description.endswith("at 100 m")


def test_sites_place_the_stations():
    unplaced = orthogonal().drop_vars(["lat", "lon"])
    assert_stations(read_all(unplaced, sites=dict(zip(NAMES, zip(LAT, LON)))))


def test_variable_may_name_stations():
    assert_array_equal(read_all(orthogonal(), variable="ws,birr,Malin").values[:, 0], SPEEDS[:, [2, 0]])
    with pytest.raises(ChdError, match="no series 'Dublin'"):
        read_all(orthogonal(), variable="Dublin")


def test_the_stated_periods_are_passed_on():
    data = orthogonal().assign(bounds=(("time", "nv"), np.arange(8)[:, None] + [-1, 0]))
    data.time.attrs["bounds"] = "bounds"
    data.ws.attrs["cell_methods"] = "time: mean"
    source = read_all(data).source
    assert source.stated_periods.statistic == "mean"
    assert_array_equal(source.stated_periods.bounds, source.times.seconds[:, None] + [-3600, 0])


def test_a_ships_track_is_no_station():
    track = xr.Dataset(dict.fromkeys(("ws", "lat", "lon"), ("time", SPEEDS[:, 0])), {"time": orthogonal().time})
    with pytest.raises(ChdError, match="no variable with a time axis and a grid"):
        read_all(track)


def test_era5s_regions(reader):
    found = correlogram(real("tables/era5_regions_2015_2018.nc"), variable="ws100", reader=reader, progress=QUIET)
    assert float(found.chd_km) == pytest.approx(388.6, abs=0.1)
