import naive
import numpy as np
import pytest
import xarray as xr
from sources import QUIET
from weather import GFS, HARMONIE, known_field, on_grid, real

from chd_toolbox.core import ChdError, Extent, Progress, chd_points, chd_random

METHODS = ["uncertainty", "exact"]
ORIGINS = [(56, 8), (55.75, 12.5), (57, 6), (60, 10.5)]


@pytest.mark.parametrize(
    ("convert", "expected"), [("none", [228.7, 270.9, 229.7, 98.3]), ("wind_cf", [203.5, 267.0, 173.5, 87.9])]
)
def test_exact_matches_the_harmonie_reference(reader, convert, expected):
    result = chd_points(real(HARMONIE), ORIGINS, variable="u100,v100", convert=convert, method="exact", reader=reader)
    assert result.chd_km.values == pytest.approx(expected, abs=1.0)
    assert result.coverage.values[2] == pytest.approx(0.83 if convert == "none" else 1.0, abs=0.005)


def test_exact_matches_the_global_reference(reader):
    origins = [(52, 0), (0, 180), (-50, -179), (89, 0)]
    result = chd_points(real(GFS), origins, method="exact", reader=reader, progress=QUIET)
    assert result.chd_km.values == pytest.approx([400, 391, 504, 292], abs=3)


def test_uncertainty_sampling_matches_the_harmonie_reference():
    box = Extent(54.5, 62.5, 7, 15.5)
    result = chd_random(real(HARMONIE), 200, extent=box, variable="u100,v100", convert="wind_cf")
    # Two standard errors of a share among 200 origins are 6 to 7 points.
    assert result.mean_samples == pytest.approx(53, abs=3)
    assert result.share_within == pytest.approx(0.79, abs=0.06)
    assert result.share_both_circles == pytest.approx(0.42, abs=0.07)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0.5, 0.3, 0.7, np.exp(-1)])
def test_a_known_field_is_recovered(field, method, level):
    result = chd_points(field, [(55, 10), (53.1, 6)], method=method, level=level)
    # Rings fall in stairs on cells of 55 km; the fit sees the curve itself.
    assert result.chd_km.values == pytest.approx(-200 * np.log2(level), abs=12 if method == "exact" else 0.01)


def test_exact_chd_its_jackknife_and_the_circle_checks_match_a_plain_loop():
    data, origin, step_km = known_field(steps=240), (55, 9.6), 0.5 * 111.133 / 8
    rho = naive.correlations(data, *origin)
    chd = naive.exact_chd(data, rho, *origin, step_km)
    partial = [data.drop_isel(time=range(start, start + 20)) for start in range(0, 240, 20)]
    others = np.array([naive.exact_chd(data, naive.correlations(part, *origin), *origin, step_km) for part in partial])
    sigma = np.sqrt(11 / 12 * ((others - others.mean()) ** 2).sum())
    result = chd_points(data, [origin], method="exact").isel(origin_id=0)
    assert (result.chd_km, result.sigma_km) == pytest.approx((chd, sigma), abs=0.01)
    means = [naive.ring_mean(data, rho, *origin, chd + times * sigma)[0] for times in (0, -2, 2)]
    assert (result.rho_chd, result.rho_small, result.rho_big) == pytest.approx(means, abs=1e-6)
    assert result.ok_chd and result.ok_small and result.ok_big


@pytest.mark.parametrize("method", METHODS)
def test_a_result_depends_on_nothing_but_the_seed_and_the_place(method):
    data, options = known_field(steps=300), {"method": method, "runs": 3}
    alone = chd_points(data, [(55, 9.6)], **options).to_dataframe().iloc[0]
    crowd = [(y, x) for y in range(51, 59) for x in range(1, 19, 2)] + [(55.1, 9.7)]
    turned = data.isel(lat=slice(None, None, -1)).transpose("lon", "time", "lat")
    assert chd_points(turned, crowd, memory_mb=16, **options).to_dataframe().iloc[-1].equals(alone)
    reseeded = chd_points(data, [(55, 9.6)], seed=2, **options).chd_km.item()
    assert (reseeded == alone.chd_km) == (method == "exact")


def test_runs_are_averaged():
    data = known_field(steps=200)
    singles = [chd_points(data, [(55, 10)], seed=seed) for seed in range(30)]
    many = chd_points(data, [(55, 10)], runs=30)
    spread = np.std([single.chd_km for single in singles], ddof=1)
    assert many.spread_km.item() == pytest.approx(spread, rel=0.5)
    assert many.chd_km.item() == pytest.approx(np.mean([single.chd_km for single in singles]), abs=spread)
    assert np.isnan(singles[0].spread_km.item())


@pytest.mark.parametrize("method", METHODS)
def test_origins_without_an_answer_keep_their_rows(field, method):
    data = field.copy()
    data[:, 0, 0], data[:, 1, 0] = 4.2, np.nan
    origins = [(50, 0), (50.5, 0), (49.7, 10), (np.nan, 3), (49.8, 10), (55, 370)]
    result = chd_points(data, origins, method=method, progress=QUIET)
    assert result.status.values.tolist() == ["no_data", "no_data", "outside", "outside", "ok", "ok"]
    assert (
        result[["chd_km", "sigma_km", "rho_chd", "ok_chd", "coverage"]]
        .isel(origin_id=slice(4))
        .to_array()
        .isnull()
        .all()
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("halving_km", "status"), [(60, "unresolved"), (5000, "beyond")])
def test_a_chd_too_small_or_too_large_for_the_grid(method, halving_km, status):
    result = chd_points(known_field(halving_km), [(55, 10)], method=method)
    assert result.status.item() == status
    assert np.isnan(result.chd_km.item()) == (status == "beyond")


def test_a_sampler_that_runs_out_of_cells_has_not_converged(field):
    result = chd_points(field[:, :12:2, :12:2], [(52, 4.8)])
    assert (result.status.item(), result.samples.item()) == ("not_converged", 35)


def test_the_search_widens_for_a_long_chd():
    said = []
    data = known_field(1500, lat=np.arange(-24, 25, 2), lon=np.arange(-24, 25, 2))
    result = chd_points(data, [(0, 0)], method="exact", progress=Progress(info=said.append))
    assert result.chd_km.item() == pytest.approx(1500, abs=30)
    assert any("Widening" in line for line in said)


def test_a_fall_across_a_sea_without_data_is_not_interpolated(field):
    island = (abs(field.lat - 55) < 0.6) & (abs(field.lon - 9.6) < 1)
    data = field.where(island | (field.lon > 17))
    assert chd_points(data, [(55, 9.6)], method="exact").status.item() == "beyond"


def test_random_origins_are_distinct_cells_with_data(field):
    data = field.where(field.lon > 6, 0.0).where(field.lat < 58)
    options = {"extent": Extent(52, 70, -5, 12), "mask": lambda lat, lon: lat != 55, "method": "exact"}
    result = chd_random(data, 60, **options)
    assert len(set(zip(result.cell_lat.values, result.cell_lon.values))) == 60
    assert set(result.cell_lat.values) <= set(np.arange(52, 58, 0.5)) - {55}
    assert result.cell_lon.min() > 6 and result.cell_lon.max() <= 12
    xr.testing.assert_equal(chd_random(data.sortby("lat", ascending=False), 60, **options), result)
    with pytest.warns(UserWarning, match="only 88 cells"):
        assert chd_random(data, 500, **options).sizes["origin_id"] == 88


def test_a_box_that_misses_the_data_names_the_extent():
    data = on_grid(np.random.default_rng(0).random((120, 2, 3)), [-30, -29], [179, 180, 181])
    with pytest.raises(ChdError, match=r"Europe box .* misses the data \(latitude -30 to -29, longitude 179 to -179\)"):
        chd_random(data)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "choose one of uncertainty, exact"),
        ({"level": 1}, "level= is 1"),
        ({"runs": 0}, "runs= needs a whole number of at least 1, not 0"),
    ],
)
def test_wrong_options(field, options, message):
    with pytest.raises(ChdError, match=message):
        chd_points(field, [(55, 10)], **options)
