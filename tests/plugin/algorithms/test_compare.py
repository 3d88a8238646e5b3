from pathlib import Path

import pandas as pd
from gis import layer_of, run


def test_compare_scores_every_sampler_and_rule(tmp_path):
    result = run(
        "chd:compare",
        RUNS=60,
        ITERATIONS=100,
        TRUE_KM=300,
        OUTPUT=str(tmp_path / "a.csv"),
        REPORT=str(tmp_path / "a.html"),
    )
    table = pd.read_csv(result["OUTPUT"]).set_index(["stop", "sampler"])
    assert len(table) == 56 and layer_of(result["OUTPUT"]).isValid()
    last = table.loc["iterations"]
    assert last.sigma_km.idxmin() == "uncertainty" and last.coverage.min() > 0.85 and last.bias_km.abs().max() < 5
    assert Path(result["REPORT"]).read_text(encoding="utf-8").count("<img") == 5
