import naive
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from sources import QUIET
from weather import GFS, HARMONIE, known_field, real, smooth_field

from chd_toolbox.core import Cancelled, ChdError, Extent, Progress, chd_map, chd_points
from chd_toolbox.core.mapping import chd_map as mapping
from chd_toolbox.core.series.memory import Memory

WORLD = Extent(-90, 90, -180, 180)


def assert_agrees_with_points(result, data, count=60, also=(), **options):
    cells = result.stack(cell=("lat", "lon"))
    chosen = np.random.default_rng(0).choice(cells.cell.values, min(count, cells.cell.size), replace=False)
    cells = cells.sel(cell=[*chosen, *also])
    points = chd_points(data, list(cells.cell.values), method="exact", progress=QUIET, **options)
    assert_allclose(cells.chd_km, points.chd_km, atol=0.05)
    assert_allclose(cells.coverage, points.coverage, atol=0.06)  # the map interpolates between two radii


def test_harmonie_matches_a_naive_loop_and_its_rings_sit_at_the_level():
    result = chd_map(real(HARMONIE), variable="u100,v100")
    data = xr.load_dataset(real(HARMONIE)).rename(latitude="lat", longitude="lon").sortby("lat")
    speed = np.hypot(data.u100, data.v100)
    rho = np.corrcoef(speed.values.reshape(800, -1).T).reshape(52, 34, 52, 34)
    assert_allclose(result["mean"], speed.mean("time"), rtol=1e-5)
    misses = []
    for row, col in np.ndindex(52, 34):
        place, mapped = (speed.lat.values[row], speed.lon.values[col]), result.chd_km.values[row, col]
        if (row * 34 + col) % 31 == 0:
            step_km = 111.133 * max(0.25, 0.5 * np.cos(np.radians(place[0]))) / 8
            assert mapped == pytest.approx(naive.exact_chd(speed, rho[row, col], *place, step_km), abs=0.05)
        if mapped > 2 * 111.133 * max(0.25, 0.5 * np.cos(np.radians(place[0]))):
            misses.append(abs(naive.ring_mean(speed, rho[row, col], *place, mapped)[0] - 0.5))
    assert len(misses) > 1700 and np.mean(np.array(misses) <= 0.02) >= 0.99


def test_the_globe_maps_across_the_seam_and_at_the_poles():
    result = chd_map(real(GFS), extent=WORLD, progress=QUIET)
    assert result.chd_km.shape == (181, 360) and result.chd_km.notnull().all()
    edges = [(90, 0), (-90, 77), (89, 0), (-89, -180), (0, -180), (0, 179), (-50, -179), (52, 0), (52, -1)]
    assert_agrees_with_points(result, real(GFS), also=edges)
    pacific = chd_map(real(GFS), extent=Extent(-5, 5, 175, -175), progress=QUIET)
    assert pacific.lon.values.tolist() == list(range(175, 186))
    assert_allclose(pacific.chd_km, result.chd_km.sel(lat=pacific.lat, lon=(pacific.lon + 180) % 360 - 180), atol=0.05)


@pytest.mark.parametrize("kind", ["whole", "sea", "gaps", "uneven"])
@pytest.mark.parametrize("level", [0.5, 0.3])
def test_map_and_points_agree(kind, level):
    lon = np.cumsum(np.random.default_rng(0).uniform(0.5, 1.0, 20)).round(3) if kind == "uneven" else None
    data = known_field(lon=lon, steps=200)
    if kind == "sea":
        data[:, 5:12, 3:9], data[:, 0, 0] = np.nan, 7.0
    if kind == "gaps":
        data = data.where(np.random.default_rng(0).random(data.shape) > 0.2)
    result = chd_map(data, level=level)
    assert_agrees_with_points(result, data, also=[(50, data.lon.item(0))], level=level)
    assert_allclose(result["mean"], data.mean("time"), rtol=1e-6)


def test_neither_memory_nor_a_bad_guess_changes_the_map(monkeypatch):
    data = smooth_field(50, 60, steps=150)
    expected, said = chd_map(data), []
    monkeypatch.setattr(Memory, "sums_bytes", 2**22)
    assert_allclose(chd_map(data, progress=Progress(info=said.append)).chd_km, expected.chd_km, atol=0.05)
    assert "passes" in said[1]
    monkeypatch.setattr(mapping, "guess_reach", lambda source, origins, progress, level: np.full(origins.size, 20.0))
    assert_allclose(chd_map(data, progress=Progress(info=said.append)).chd_km, expected.chd_km, atol=0.05)
    assert any("Widening" in line for line in said)


def test_cells_that_never_reach_the_level_are_counted():
    data, said = known_field(1000), []
    result = chd_map(data, progress=Progress(info=said.append))
    never = int(result.chd_km.isnull().sum())
    assert 0 < never < result.chd_km.size and f"At {never} cells the level is not reached" in said[-1]
    assert_agrees_with_points(result, data)


def test_the_default_extent(field):
    assert chd_map(field.assign_coords(lon=field.lon - 16)).lon.min() == pytest.approx(-6.4)
    elsewhere = field.assign_coords(lon=field.lon + 170)
    assert chd_map(elsewhere).chd_km.shape == field.shape[1:]
    with pytest.raises(ChdError, match="misses the data"):
        chd_map(elsewhere, extent=Extent(0, 10, 0, 10))


def test_progress_rises_and_a_cancel_stops_it(field):
    seen = []
    chd_map(field, progress=Progress(seen.append))
    assert seen == sorted(seen) and seen[-1] == 1
    seen.clear()
    with pytest.raises(Cancelled):
        chd_map(field, progress=Progress(seen.append, is_cancelled=lambda: len(seen) > 1))
    assert len(seen) == 2
