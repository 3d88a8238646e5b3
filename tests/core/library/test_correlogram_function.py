import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from weather import pair_geodesics, series_with

from chd_toolbox.core import ChdError, correlogram


@pytest.fixture(scope="module")
def stations():
    """Twelve stations whose correlation is 0.9 exp(-d / 400 km), and each pair's distance and correlation."""
    lat, lon = np.random.default_rng(0).uniform([50, 0], [56, 10], (12, 2)).T
    distance_km = pair_geodesics(lat, lon)[1]
    rho = np.where(distance_km > 0, 0.9 * np.exp(-distance_km / 400), 1.0)
    frame = pd.DataFrame(series_with(rho, 200), pd.date_range("2020", periods=200), list("ABCDEFGHIJKL"))
    sites = pd.DataFrame({"name": frame.columns, "lat": lat, "lon": lon})
    upper = np.triu_indices(12, 1)
    return frame, sites, pd.DataFrame({"km": distance_km[upper], "rho": frame.corr().values[upper]})


def test_the_known_curve_and_scipys_fit_are_found_in_a_dataframe(stations):
    frame, sites, pairs = stations
    (halving_km,), _ = curve_fit(lambda d, halving_km: 2 ** (-d / halving_km), pairs.km, pairs.rho, p0=[200])
    assert correlogram(frame, sites=sites).chd_km.item() == pytest.approx(halving_km, rel=1e-4)
    nugget = correlogram(frame, sites=sites, model="nugget", level=0.4)
    assert nugget.chd_km.item() == pytest.approx(400 * np.log(0.9 / 0.4), rel=1e-4)
    assert (nugget.attrs["model"], nugget.attrs["level"]) == ("nugget", "0.4")


def test_the_bins_match_pandas(stations):
    frame, sites, pairs = stations
    bins = correlogram(frame, sites=sites, bin_km=100, max_km=500)
    near = pairs[pairs.km <= 500]
    expected = near.groupby(near.km // 100 * 100)
    np.testing.assert_allclose(bins.from_km, list(expected.groups))
    np.testing.assert_allclose(bins.pairs, expected.size())
    np.testing.assert_allclose(bins.rho, expected.rho.mean())
    np.testing.assert_allclose(bins.nugget, 0.9 * np.exp(-expected.km.mean() / 400), atol=1e-4)


def test_an_extrapolated_distance_is_marked_and_warned_of(stations):
    frame, sites, _ = stations
    with pytest.warns(UserWarning, match="rests on the curve's shape"):
        assert correlogram(frame, sites=sites, level=0.01).extrapolated


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "cubic"}, "not a choice for model="),
        ({"bin_km": -5}, "bin_km= needs a distance above 0"),
        ({"max_km": -5}, "max_km= needs a distance above 0"),
        ({"seed": 0.5}, "seed= needs a whole number"),
    ],
)
def test_wrong_options(stations, options, cause):
    frame, sites, _ = stations
    with pytest.raises(ChdError, match=cause):
        correlogram(frame, sites=sites, **options)
