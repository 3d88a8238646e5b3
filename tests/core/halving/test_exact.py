import naive
import numpy as np
import pytest
from sources import QUIET
from weather import GFS, HARMONIE, known_field, real

from chd_toolbox.core import chd_points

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


def test_a_fall_across_a_sea_without_data_is_not_interpolated(field):
    island = (abs(field.lat - 55) < 0.6) & (abs(field.lon - 9.6) < 1)
    data = field.where(island | (field.lon > 17))
    assert chd_points(data, [(55, 9.6)], method="exact").status.item() == "beyond"
