"""The exact CHD against reference values on real files, and against the plain loops of ``naive`` on synthetic ones."""

import naive
import numpy as np
import pytest
import xarray as xr
from sources import QUIET
from weather import GFS, HARMONIE, known_field, real, saved

from chd_toolbox.core import chd_points

KM_PER_DEGREE = 111.133


def assert_matches_plain_loop(row, data, origin, cell_degrees):
    """``origin`` is the centre of a cell of ``data``, and ``cell_degrees`` that cell's longer side."""
    rho = naive.correlations(data, *origin)
    chd_km = naive.exact_chd(data, rho, *origin, step_km=cell_degrees * KM_PER_DEGREE / 8)
    ring_mean, coverage = naive.ring_mean(data, rho, *origin, chd_km)
    assert row.chd_km.item() == pytest.approx(chd_km, abs=0.05)
    assert row.rho_chd.item() == pytest.approx(ring_mean, abs=1e-3)
    assert row.coverage.item() == pytest.approx(coverage)


@pytest.mark.parametrize(
    ("convert", "expected_km", "coverage_near_edge"),
    [("none", [228.7, 270.9, 229.7, 98.3], 0.83), ("wind_cf", [203.5, 267.0, 173.5, 87.9], 1.0)],
)
def test_exact_matches_the_harmonie_reference(reader, convert, expected_km, coverage_near_edge):
    origins = [(56, 8), (55.75, 12.5), (57, 6), (60, 10.5)]
    result = chd_points(real(HARMONIE), origins, variable="u100,v100", convert=convert, method="exact", reader=reader)
    assert result.chd_km.values == pytest.approx(expected_km, abs=1.0)
    assert result.coverage.values[2] == pytest.approx(coverage_near_edge, abs=0.005)


@pytest.fixture(scope="module")
def wind_pair():
    grid = {"lat": np.arange(53, 58.1, 0.5), "lon": np.arange(4, 12.1, 0.8), "steps": 100}
    eastward = 2 * (known_field(**grid, seed=1) - 4)
    northward = 2 * (known_field(**grid, seed=2) - 8)
    return xr.Dataset({"u100": eastward.assign_attrs(units="m/s"), "v100": northward.assign_attrs(units="m/s")})


def generic_turbine(speed):
    rising = 0.95 * (speed**3 - 27) / (1331 - 27)
    shutting_down = 0.95 * (25 - speed) / 5
    return np.select([speed < 3, speed < 11, speed < 20, speed < 25], [0, rising, 0.95, shutting_down], 0)


@pytest.mark.parametrize(("convert", "plain_conversion"), [("none", np.asarray), ("wind_cf", generic_turbine)])
def test_exact_on_a_wind_pair_matches_a_plain_loop_up_to_the_edge(
    wind_pair, tmp_path, reader, convert, plain_conversion
):
    speed = np.hypot(wind_pair.u100, wind_pair.v100)
    converted = speed.copy(data=plain_conversion(speed.values))
    interior = (55.5, 8.0)
    near_edge = (53.5, 4.8)
    path = saved(wind_pair, tmp_path / "wind.nc")

    result = chd_points(
        path, [interior, near_edge], variable="u100,v100", convert=convert, method="exact", reader=reader
    )

    assert_matches_plain_loop(result.isel(origin_id=0), converted, interior, cell_degrees=0.5)
    assert_matches_plain_loop(result.isel(origin_id=1), converted, near_edge, cell_degrees=0.5)
    assert result.coverage.values[0] == 1
    assert result.coverage.values[1] < 0.7


def test_exact_matches_the_global_reference(reader):
    origins = [(52, 0), (0, 180), (-50, -179), (89, 0)]
    result = chd_points(real(GFS), origins, method="exact", reader=reader, progress=QUIET)
    assert result.chd_km.values == pytest.approx([400, 391, 504, 292], abs=3)


@pytest.fixture(scope="module")
def globe():
    """Laid out as a global model's file is: from north to south, and from 0 to 360 degrees east."""
    return known_field(3500, lat=np.arange(90, -91, -15), lon=np.arange(0, 360, 15), steps=100)


@pytest.mark.parametrize(
    ("origin", "cell", "reader"),
    [
        pytest.param((52, -1), (45, 0), "gdal", id="on the file's seam"),
        pytest.param((-50, -179), (-45, 180), "xarray", id="on the antimeridian"),
        pytest.param((-76, 100), (-75, 105), "gdal", id="with rings across the south pole"),
        pytest.param((89, 0), (90, 0), "xarray", id="on the north pole"),
    ],
)
def test_exact_on_the_globe_matches_a_plain_loop(globe, tmp_path, origin, cell, reader):
    result = chd_points(saved(globe, tmp_path / "globe.nc"), [origin], method="exact", reader=reader)
    assert_matches_plain_loop(result, globe, cell, cell_degrees=15)
    assert result.coverage.item() == 1


def test_exact_chd_its_jackknife_and_the_circle_checks_match_a_plain_loop():
    data = known_field(lat=np.arange(52, 58.1, 0.5), lon=np.arange(4, 15.3, 0.8), steps=180)
    origin = (55, 9.6)
    step_km = 0.5 * KM_PER_DEGREE / 8
    rho = naive.correlations(data, *origin)
    chd_km = naive.exact_chd(data, rho, *origin, step_km)
    without_block_km = []
    for block in np.split(np.arange(180), 12):
        block_rho = naive.correlations(data.drop_isel(time=block), *origin)
        without_block_km.append(naive.exact_chd(data, block_rho, *origin, step_km))
    deviations_km = np.array(without_block_km) - np.mean(without_block_km)
    sigma_km = np.sqrt(11 / 12 * (deviations_km**2).sum())

    def ring_mean(radius_km):
        return naive.ring_mean(data, rho, *origin, radius_km)[0]

    result = chd_points(data, [origin], method="exact").isel(origin_id=0)

    assert result.chd_km == pytest.approx(chd_km, abs=0.01)
    assert result.sigma_km == pytest.approx(sigma_km, abs=0.01)
    assert result.rho_chd == pytest.approx(ring_mean(chd_km), abs=1e-6)
    assert result.rho_small == pytest.approx(ring_mean(chd_km - 2 * sigma_km), abs=1e-6)
    assert result.rho_big == pytest.approx(ring_mean(chd_km + 2 * sigma_km), abs=1e-6)
    assert result.ok_chd == 1
    assert result.ok_small == 1
    assert result.ok_big == 1


def test_a_fall_across_a_sea_without_data_is_not_interpolated(field):
    island = (abs(field.lat - 55) < 0.6) & (abs(field.lon - 9.6) < 1)
    mainland = field.lon > 17
    result = chd_points(field.where(island | mainland), [(55, 9.6)], method="exact")
    assert result.status.item() == "beyond"
