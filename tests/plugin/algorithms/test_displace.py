import numpy as np
import pandas as pd
import pytest
from gis import Log, run
from qgis.core import QgsProcessingException
from small_series import frame_of, persistent_wind, read_series, saved_csv
from weather import real


@pytest.fixture(params=["real", "synthetic"])
def generation_file(request, tmp_path):
    """A year of hourly output, with the columns Gas and Coal."""
    if request.param == "real":
        return real("tables/pjm_2021_generation.csv")
    rng = np.random.default_rng(0)
    generation = frame_of(Gas=rng.integers(20_000, 50_000, 8760), Coal=rng.integers(5000, 30_000, 8760))
    return saved_csv(generation, tmp_path / "generation.csv")


def test_exponential_offsets_lower_a_series_by_their_mean(generation_file):
    result = run("chd:displace", INPUT=generation_file, VARIABLE="Gas", METHOD="exponential", OFFSET=500)
    offsets = pd.read_csv(generation_file).Gas - pd.read_csv(result["OUTPUT"]).Gas
    assert offsets.mean() == pytest.approx(500, abs=20)
    assert offsets.min() >= 0


def test_the_altered_difference_from_another_column(generation_file):
    result = run("chd:displace", INPUT=generation_file, VARIABLE="Coal", METHOD="difference", REFERENCE="Gas")
    record = pd.read_csv(generation_file)
    expected = (record.Coal - 0.5 * (record.Gas - record.Coal)).clip(0)
    np.testing.assert_allclose(pd.read_csv(result["OUTPUT"]).Coal, expected, atol=1e-6)


def check_a_reference_file_is_prepared_as_the_input_is(wind, folder):
    """A series is then its own reference, and so does not move."""
    wind_file = saved_csv(wind, folder / "wind.csv")
    job = {"INPUT": wind_file, "CONVERT": "wind_cf", "END": f"{wind.index[-1]:%Y-%m-%d %H:%M}"}
    displaced = run("chd:displace", METHOD="difference", REFERENCE_INPUT=wind_file, **job)["OUTPUT"]
    converted = run("chd:extract", **job)["OUTPUT"]
    pd.testing.assert_frame_equal(pd.read_csv(displaced), pd.read_csv(converted))


def test_a_real_reference_file_is_prepared_as_the_input_is(tmp_path):
    wind = read_series(real("tables/sao_vicente_curtailment.csv")).wind_speed_ms[:3000]
    check_a_reference_file_is_prepared_as_the_input_is(wind, tmp_path)


def test_a_synthetic_reference_file_is_prepared_as_the_input_is(tmp_path):
    check_a_reference_file_is_prepared_as_the_input_is(frame_of(wind_speed_ms=persistent_wind(100)), tmp_path)


def test_steps_that_the_reference_lacks_are_missing_and_pointed_out(tmp_path):
    log = Log()
    result = run(
        "chd:displace",
        log,
        INPUT=saved_csv(frame_of(low=[4, 5, 6, 7]), tmp_path / "low.csv"),
        METHOD="difference",
        REFERENCE_INPUT=saved_csv(frame_of(high=[6, 9]), tmp_path / "high.csv"),
    )
    np.testing.assert_array_equal(pd.read_csv(result["OUTPUT"]).low, [3, 3, np.nan, np.nan])
    assert "lacks 2 of the steps, the first at 2020-01-01 02:00" in log.text


def test_the_altered_difference_needs_a_reference(tmp_path):
    with pytest.raises(QgsProcessingException, match="needs a second series"):
        run("chd:displace", INPUT=saved_csv(frame_of(a=[4, 5, 6]), tmp_path / "a.csv"), METHOD="difference")
