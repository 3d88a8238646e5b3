from pathlib import Path

import pandas as pd
from gis import layer_of, run


def test_compare_scores_every_sampler_and_rule(tmp_path):
    result = run(
        "chd:compare",
        RUNS=60,
        ITERATIONS=100,
        TRUE_KM=300,
        OUTPUT=str(tmp_path / "scores.csv"),
        REPORT=str(tmp_path / "report.html"),
    )
    assert layer_of(result["OUTPUT"]).isValid()
    scores = pd.read_csv(result["OUTPUT"]).set_index(["stop", "sampler"])
    assert len(scores) == 7 * 8

    after_100_iterations = scores.loc["iterations"]
    assert after_100_iterations.sigma_km.idxmin() == "uncertainty"
    assert after_100_iterations.coverage.min() > 0.85
    assert after_100_iterations.bias_km.abs().max() < 5
    assert Path(result["REPORT"]).read_text(encoding="utf-8").count("<img") == 5
