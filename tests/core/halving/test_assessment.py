import numpy as np
import pytest
from sources import QUIET
from weather import known_field

from chd_toolbox.core import chd_points

METHODS = ["uncertainty", "exact"]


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
