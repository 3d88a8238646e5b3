"""Each status that an origin can get."""

import numpy as np
import pytest
from sources import QUIET
from weather import known_field

from chd_toolbox.core import chd_points


@pytest.mark.parametrize("method", ["uncertainty", "exact"])
def test_origins_without_an_answer_keep_their_rows(field, method):
    data = field.copy()
    data[:, 0, 0] = 4.2
    data[:, 1, 0] = np.nan
    statuses = {
        (50, 0): "no_data",  # constant
        (50.5, 0): "no_data",  # empty
        (49.7, 10): "outside",  # more than half a cell past the edge
        (np.nan, 3): "outside",
        (49.8, 10): "ok",
        (55, 370): "ok",
    }
    rows = chd_points(data, list(statuses), method=method, progress=QUIET).to_dataframe()
    assert rows.status.tolist() == list(statuses.values())
    numbers = rows.loc[rows.status != "ok", ["chd_km", "sigma_km", "rho_chd", "ok_chd", "coverage"]]
    assert numbers.isna().all(axis=None)


@pytest.mark.parametrize("method", ["uncertainty", "exact"])
def test_a_chd_under_two_cells_is_unresolved_but_keeps_its_value(method):
    result = chd_points(known_field(60), [(55, 10)], method=method)
    assert result.status.item() == "unresolved"
    assert np.isfinite(result.chd_km.item())


@pytest.mark.parametrize("method", ["uncertainty", "exact"])
def test_a_chd_too_large_for_the_grid_is_beyond_and_has_no_value(method):
    result = chd_points(known_field(5000), [(55, 10)], method=method)
    assert result.status.item() == "beyond"
    assert np.isnan(result.chd_km.item())


def test_a_sampler_that_runs_out_of_cells_has_not_converged(field):
    six_by_six = field[:, :12:2, :12:2]
    result = chd_points(six_by_six, [(52, 4.8)])
    assert result.status.item() == "not_converged"
    assert result.samples.item() == 35
