import naive
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from sources import QUIET
from weather import GFS, HARMONIE, known_field, on_grid, real, smooth_field

from chd_toolbox.core import Cancelled, ChdError, Extent, Progress, chd_map, chd_points
from chd_toolbox.core.mapping import chd_map as mapping
from chd_toolbox.core.series.memory import Memory

WORLD = Extent(-90, 90, -180, 180)
KM_PER_DEGREE = 111.133


def assert_agrees_with_points(result, data, count=60, also=(), **options):
    """At some random cells and at the (lat, lon) in ``also``, the map has what the exact method finds there."""
    cells = result.stack(cell=("lat", "lon"))
    chosen = np.random.default_rng(0).choice(cells.cell.values, min(count, cells.cell.size), replace=False)
    cells = cells.sel(cell=[*chosen, *also])
    points = chd_points(data, list(cells.cell.values), method="exact", progress=QUIET, **options)
    assert_allclose(cells.chd_km, points.chd_km, atol=0.05)
    assert_allclose(cells.coverage, points.coverage, atol=0.06)  # the map interpolates between two radii


def all_correlations(data):
    """[origin's row, origin's column, row, column]"""
    steps, rows, cols = data.shape
    return np.corrcoef(data.values.reshape(steps, -1).T).reshape(rows, cols, rows, cols)


def longer_side_km(data, lat):
    lat_step = float(data.lat[1] - data.lat[0])
    lon_step = float(data.lon[1] - data.lon[0])
    return KM_PER_DEGREE * max(lat_step, lon_step * np.cos(np.radians(lat)))


def assert_matches_a_naive_loop(result, data, rows_and_cols):
    rho = all_correlations(data)
    for row, col in rows_and_cols:
        lat, lon = data.lat.item(row), data.lon.item(col)
        expected_km = naive.exact_chd(data, rho[row, col], lat, lon, step_km=longer_side_km(data, lat) / 8)
        assert result.chd_km.values[row, col] == pytest.approx(expected_km, abs=0.05)


def misses_of_the_level(result, data):
    """For each cell whose CHD is over two cells wide, how far from 0.5 the naive ring mean is at that distance."""
    rho = all_correlations(data)
    misses = []
    for (row, col), chd_km in np.ndenumerate(result.chd_km.values):
        lat, lon = data.lat.item(row), data.lon.item(col)
        if chd_km > 2 * longer_side_km(data, lat):
            mean, _ = naive.ring_mean(data, rho[row, col], lat, lon, chd_km)
            misses.append(abs(mean - 0.5))
    return np.array(misses)


def test_harmonie_matches_a_naive_loop_and_its_rings_sit_at_the_level():
    data = xr.load_dataset(real(HARMONIE)).rename(latitude="lat", longitude="lon").sortby("lat")
    speed = np.hypot(data.u100, data.v100)
    result = chd_map(real(HARMONIE), variable="u100,v100")
    assert_allclose(result["mean"], speed.mean("time"), rtol=1e-5)
    assert_matches_a_naive_loop(result, speed, list(np.ndindex(52, 34))[::31])
    misses = misses_of_the_level(result, speed)
    assert misses.size > 1700
    assert np.mean(misses <= 0.02) >= 0.99


def test_synthetic_wind_matches_a_naive_loop_and_its_rings_sit_at_the_level():
    eastward = 8 + 20 * smooth_field(12, 20, steps=200, seed=1)
    northward = 20 * smooth_field(12, 20, steps=200, seed=2)
    speed = np.hypot(eastward, northward)
    result = chd_map(xr.Dataset({"u100": eastward, "v100": northward}), variable="u100,v100")
    assert_allclose(result["mean"], speed.mean("time"), rtol=1e-5)
    assert_matches_a_naive_loop(result, speed, [(0, 0), (11, 19), (7, 15), (8, 16), (5, 9), (0, 12)])
    misses = misses_of_the_level(result, speed)
    assert misses.size == 12 * 20
    assert np.mean(misses <= 0.02) >= 0.99


def test_the_real_globe_maps_across_the_seam_and_at_the_poles():
    result = chd_map(real(GFS), extent=WORLD, progress=QUIET)
    assert result.chd_km.shape == (181, 360)
    assert result.chd_km.notnull().all()
    edges = [(90, 0), (-90, 77), (89, 0), (-89, -180), (0, -180), (0, 179), (-50, -179), (52, 0), (52, -1)]
    assert_agrees_with_points(result, real(GFS), also=edges)

    pacific = chd_map(real(GFS), extent=Extent(-5, 5, 175, -175), progress=QUIET)
    assert pacific.lon.values.tolist() == list(range(175, 186))
    assert_is_part_of(result, pacific)


def assert_is_part_of(world, part):
    """``part`` may have longitudes past 180."""
    same_cells = world.chd_km.sel(lat=part.lat, lon=(part.lon + 180) % 360 - 180)
    assert_allclose(part.chd_km, same_cells, atol=0.05)


def waves_on_a_globe():
    """Random plane waves through the Earth, which know of no seam or pole, with a CHD of about 2,500 km.

    With cells of 9 degrees, no whole bearing from a pole runs along the edge between two cells.
    """
    lat = np.arange(-90, 91, 9)
    lon = np.arange(-180, 180, 9)
    north, east = np.meshgrid(np.radians(lat), np.radians(lon), indexing="ij")
    xyz = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    rng = np.random.default_rng(0)
    phases = rng.normal(0, 3, (60, 3)) @ xyz.reshape(3, -1)
    waves = np.vstack([np.cos(phases), np.sin(phases)])
    return on_grid(rng.standard_normal((120, len(waves))) @ waves, lat, lon)


def test_a_synthetic_globe_matches_a_naive_loop_across_the_seam_and_at_the_poles():
    data = waves_on_a_globe()
    result = chd_map(data, extent=WORLD)
    assert result.chd_km.shape == (21, 40)
    assert result.chd_km.notnull().all()
    at_the_poles = [(20, 20), (0, 7), (19, 20), (1, 0)]
    along_the_seam = [(10, 0), (10, 39), (4, 1), (16, 39)]
    assert_matches_a_naive_loop(result, data, at_the_poles + along_the_seam)
    assert_agrees_with_points(result, data, count=0, also=[(90, 0), (-81, -180), (0, -180), (0, 171)])

    pacific = chd_map(data, extent=Extent(-10, 10, 160, -160))
    assert pacific.lon.values.tolist() == [162, 171, 180, 189, 198]
    assert_is_part_of(result, pacific)


def field_of_kind(kind):
    if kind == "uneven":
        lon_steps = np.random.default_rng(0).uniform(0.5, 1.0, 20)
        return known_field(lon=np.cumsum(lon_steps).round(3), steps=200)
    data = known_field(steps=200)
    if kind == "sea":
        data[:, 5:12, 3:9] = np.nan
        data[:, 0, 0] = 7.0
    if kind == "gaps":
        data = data.where(np.random.default_rng(0).random(data.shape) > 0.2)
    return data


@pytest.mark.parametrize("kind", ["whole", "sea", "gaps", "uneven"])
@pytest.mark.parametrize("level", [0.5, 0.3])
def test_map_and_points_agree(kind, level):
    data = field_of_kind(kind)
    corner = (50, data.lon.item(0))
    result = chd_map(data, level=level)
    assert_agrees_with_points(result, data, also=[corner], level=level)
    assert_allclose(result["mean"], data.mean("time"), rtol=1e-6)


def map_and_log(data):
    lines = []
    result = chd_map(data, progress=Progress(info=lines.append))
    return result, lines


def test_neither_memory_nor_a_bad_guess_changes_the_map(monkeypatch):
    data = smooth_field(50, 60, steps=150)
    expected_km = chd_map(data).chd_km

    monkeypatch.setattr(Memory, "sums_bytes", 2**22)
    result, lines = map_and_log(data)
    assert_allclose(result.chd_km, expected_km, atol=0.05)
    assert "passes" in lines[1]

    monkeypatch.setattr(mapping, "guess_reach", lambda source, origins, progress, level: np.full(origins.size, 20.0))
    result, lines = map_and_log(data)
    assert_allclose(result.chd_km, expected_km, atol=0.05)
    assert any("Widening" in line for line in lines)


def test_cells_that_never_reach_the_level_are_counted():
    data = known_field(halving_km=1000)
    result, lines = map_and_log(data)
    never = int(result.chd_km.isnull().sum())
    assert 0 < never < result.chd_km.size
    assert f"At {never} cells the level is not reached" in lines[-1]
    assert_agrees_with_points(result, data)


def test_the_default_extent_is_europe(field):
    partly_west_of_europe = field.assign_coords(lon=field.lon - 16)
    assert chd_map(partly_west_of_europe).lon.min() == pytest.approx(-6.4)


def test_data_outside_europe_is_mapped_whole(field):
    elsewhere = field.assign_coords(lon=field.lon + 170)
    assert chd_map(elsewhere).chd_km.shape == field.shape[1:]


def test_an_extent_without_data_is_refused(field):
    with pytest.raises(ChdError, match="misses the data"):
        chd_map(field, extent=Extent(0, 10, 0, 10))


def test_progress_rises_to_one(field):
    fractions = []
    chd_map(field, progress=Progress(fractions.append))
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_a_cancel_stops_the_map_at_once(field):
    fractions = []
    with pytest.raises(Cancelled):
        chd_map(field, progress=Progress(fractions.append, is_cancelled=lambda: len(fractions) > 1))
    assert len(fractions) == 2


def test_a_map_without_any_value_is_refused_with_each_cause():
    data = known_field()[:200, :3, :3].copy()
    data[:, 0, :] = 1.0
    with pytest.raises(ChdError, match=r"at 6 cells the correlation does not fall to .* at the other 3 the series is"):
        chd_map(data)
    with pytest.raises(ChdError, match=r"at all of its cells \(9\) the series is constant or empty"):
        chd_map(data * 0)
