import pytest
from gis import column, run


@pytest.mark.parametrize("method", [1, 1.0, "1", "exact", "Exact"])
def test_a_choice_takes_its_index_or_short_name(field_file, method):
    output = run("chd:points", INPUT=field_file, ORIGIN="9,55", METHOD=method)["OUTPUT"]
    assert column(output, "method") == ["exact"]
