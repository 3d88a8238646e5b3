import naive
import numpy as np
import pytest
from scipy.optimize import curve_fit
from sources import QUIET
from weather import GEOD, HARMONIE, known_field, real

from chd_toolbox.core import ChdError, Extent, chd_points, chd_random
from chd_toolbox.core.halving.estimators import METHODS, Settings
from chd_toolbox.core.halving.points import Extras, estimate_origins, locate_origins
from chd_toolbox.core.preparation.opening import open_source
from chd_toolbox.core.reading.options import Reading
from chd_toolbox.core.sampling.samplers import SAMPLERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES

#: Every sampler once, and every rule at least once.
SAMPLERS_WITH_RULES = [
    ("uncertainty", "triple17"),
    ("binary", "triple25"),
    ("random", "std25"),
    ("systematic", "std17"),
    ("greedy", "std10"),
    ("usr", "absdiff"),
    ("u5", "iterations"),
    ("ua", "triple17"),
]
#: From here no two cells are equally far, so a sample's distance tells which cell it is.
CORNER = (50, 0)


@pytest.fixture(scope="module")
def short_record():
    """A CHD of 200 km, with fewer steps than cells, so that the correlations scatter around the curve."""
    return known_field(steps=200)


@pytest.fixture(scope="module")
def seen_from_corner(short_record):
    """Each cell's distance from the corner in km and its correlation with it, by pyproj and pandas."""
    lon, lat = np.meshgrid(short_record.lon, short_record.lat)
    _, _, metres = GEOD.inv(np.full(lon.size, CORNER[1]), np.full(lat.size, CORNER[0]), lon.ravel(), lat.ravel())
    return metres / 1000, naive.correlations(short_record, *CORNER).ravel()


def plain_fit(distance_km, rho):
    """D and its σ."""
    (halving_km,), covariance = curve_fit(
        lambda d, D: 2 ** (-d / D), distance_km, rho, p0=[200], xtol=1e-12, ftol=1e-12
    )
    return halving_km, np.sqrt(covariance.item())


def tolerance_km(method):
    """Ring means fall in stairs on cells of 55 km, but a fit sees the curve itself."""
    return 12 if method in ("exact", "ring") else 0.01


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0.3, 0.7, np.exp(-1)])
def test_every_method_finds_every_level(field, method, level):
    result = chd_points(field, [(55, 10)], method=method, level=level)
    assert result.chd_km.item() == pytest.approx(-200 * np.log2(level), abs=tolerance_km(method))


@pytest.mark.parametrize("method", ["uncertainty", "exact"])
@pytest.mark.parametrize("level", [0.5, 0.3, 0.7, np.exp(-1)])
def test_a_known_field_is_recovered_at_several_origins(field, method, level):
    result = chd_points(field, [(55, 10), (53.1, 6)], method=method, level=level)
    assert result.chd_km.values == pytest.approx(-200 * np.log2(level), abs=tolerance_km(method))


def test_every_sampler_is_a_method_and_is_tried_on_a_grid():
    assert {name for name, method in METHODS.items() if method.uses_stop_rule} == set(SAMPLERS)
    assert {sampler for sampler, _ in SAMPLERS_WITH_RULES} == set(SAMPLERS)
    assert {rule for _, rule in SAMPLERS_WITH_RULES} == set(STOPPING_RULES)


@pytest.mark.parametrize(("method", "stop"), SAMPLERS_WITH_RULES)
def test_the_samplers_and_rules_work_on_the_real_grid(method, stop):
    result = chd_points(real(HARMONIE), [(56, 8)], variable="u100,v100", method=method, stop=stop, runs=3)
    assert result.status.item() == "ok"
    assert result.chd_km.item() == pytest.approx(229, rel=0.3)


@pytest.mark.parametrize(("method", "stop"), SAMPLERS_WITH_RULES)
def test_a_sampler_on_a_grid_gives_the_curve_through_its_cells(short_record, seen_from_corner, method, stop):
    with open_source(short_record, Reading(), QUIET) as source:
        cells = locate_origins(source, [CORNER[0]], [CORNER[1]], QUIET)
        (row,) = estimate_origins(source, cells, Settings(method=method, stop=stop), Extras(details=1), QUIET)
    distance_km, rho = seen_from_corner
    sampled = [np.abs(distance_km - sample_km).argmin() for sample_km in row.detail.sample_km]
    halving_km, sigma_km = plain_fit(distance_km[sampled], rho[sampled])

    assert row.status == "ok"
    assert row.samples == len(set(sampled))
    assert row.chd_km == pytest.approx(halving_km, rel=1e-5)
    assert row.sigma_km == pytest.approx(sigma_km, rel=1e-4)
    assert row.chd_km == pytest.approx(200, rel=0.3)


def test_uncertainty_sampling_matches_the_harmonie_reference():
    box = Extent(54.5, 62.5, 7, 15.5)
    result = chd_random(real(HARMONIE), 200, extent=box, variable="u100,v100", convert="wind_cf")
    assert result.mean_samples == pytest.approx(53, abs=3)
    # Two standard errors of a share among 200 origins are 6 to 7 points.
    assert result.share_within == pytest.approx(0.79, abs=0.06)
    assert result.share_both_circles == pytest.approx(0.42, abs=0.07)


def test_fit_is_the_curve_through_every_cell_in_range(short_record, seen_from_corner):
    distance_km, rho = seen_from_corner
    in_range = distance_km >= 100
    halving_km, sigma_km = plain_fit(distance_km[in_range], rho[in_range])

    result = chd_points(short_record, [CORNER], method="fit")

    assert result.chd_km.item() == pytest.approx(halving_km, rel=1e-4)
    assert result.sigma_km.item() == pytest.approx(sigma_km, rel=1e-4)
    assert result.samples == in_range.sum()


def test_runs_are_averaged(short_record):
    singles = [chd_points(short_record, [(55, 10)], seed=seed) for seed in range(30)]
    singles_km = [single.chd_km.item() for single in singles]
    spread_km = np.std(singles_km, ddof=1)

    many = chd_points(short_record, [(55, 10)], runs=30)

    assert many.spread_km.item() == pytest.approx(spread_km, rel=0.5)
    assert many.chd_km.item() == pytest.approx(np.mean(singles_km), abs=spread_km)
    assert np.isnan(singles[0].spread_km.item())


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("greedy", ["method", "stop", "runs", "level", "seed"]),
        ("ring", ["method", "runs", "level", "seed"]),
        ("exact", ["method", "level", "seed"]),
        ("fit", ["method", "level", "seed"]),
    ],
)
def test_the_record_has_the_rule_and_the_runs_only_where_they_count(method, expected):
    assert list(Settings(method=method).record) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "best"}, "choose one of uncertainty, exact"),
        ({"level": 1}, "level= to a correlation above 0 and below 1, not 1"),
        ({"runs": 0}, "runs= needs a whole number of at least 1, not 0"),
    ],
)
def test_wrong_options(field, options, message):
    with pytest.raises(ChdError, match=message):
        chd_points(field, [(55, 10)], **options)
