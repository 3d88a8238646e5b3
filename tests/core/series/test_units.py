import pytest

from chd_toolbox.core.series.units import joules_per_square_metre, metres_per_second, same_units


@pytest.mark.parametrize(
    ("units", "factor"),
    [
        ("m s**-1", 1),
        ("Metres per second", 1),
        ("m s⁻¹", 1),
        ("kts", 0.514444),
        ("km h-1", 0.277778),
        ("K", None),
        ("0.1 m/s", 0.1),
        ("1/10 kt", 0.0514444),
    ],
)
def test_speeds(units, factor):
    assert metres_per_second(units) == pytest.approx(factor, rel=1e-5)


@pytest.mark.parametrize(
    ("units", "factor"),
    [("J m**-2", 1), ("kWh/m²", 3.6e6), ("W/m2", None), ("kWh", None), ("J/cm2", 1e4), ("0.01 MJ/(m^2)", 1e4)],
)
def test_sums_of_sunlight(units, factor):
    assert joules_per_square_metre(units) == factor


@pytest.mark.parametrize(
    ("one", "other", "are_same"),
    [("kn", "knots", True), ("W m-2", "W/m2", True), ("", "K", True), ("kn", "m/s", False), ("K", "%", False)],
)
def test_same_units(one, other, are_same):
    assert same_units(one, other) == are_same
