"""chd:compare"""

from __future__ import annotations

from dataclasses import asdict, astuple, fields
from typing import Any

from ...core.progress import Progress
from ...core.reports.experiment_report import SCORE_TITLES, experiment_report
from ...core.sampling.experiment import Experiment, Score, run_experiment, scores
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..outputs.fields import new_field
from ..outputs.run_outputs import Outputs


class Compare(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "compare",
            tr("Compare the samplers"),
            "distance",
            tr("compare,experiment,sampler,stopping,synthetic,thesis,uncertainty"),
            (
                tr(
                    "Repeats the thesis's experiment, to help you choose a sampler and a stopping rule. All eight "
                    "samplers estimate a known CHD from synthetic correlations with the same noise. It reads no data."
                ),
                tr(
                    "A good pair has a low rmse_km with few samples, and a coverage near 0.95: that is how often the "
                    "truth lay within ±2σ. Real correlations are not exponential, so real errors are larger."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            declare.number("TRUE_KM", tr("True CHD (km)"), tr("The thesis has 400."), Experiment.true_km, 1.0),
            declare.number(
                "NOISE", tr("Noise"), tr("The standard deviation added to each correlation."), Experiment.noise, 0.0
            ),
            declare.whole("RUNS", tr("Runs"), tr("The thesis has 1,000."), Experiment.runs, 2),
            declare.whole(
                "ITERATIONS", tr("Iterations"), tr("Of four samples each; at most 1,000."), Experiment.iterations, 1
            ),
            *declare.advanced(declare.seed()),
            declare.layer_output("OUTPUT", tr("Scores"), tr("One row for each sampler and rule."), declare.ANY_TABLE),
            declare.report_output(),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        experiment = arguments.options(Experiment)
        trials = run_experiment(experiment, progress)
        outputs.record.update({name: str(value) for name, value in asdict(experiment).items()})
        columns = [
            new_field(f.name, str if f.type == "str" else float, alias) for f, alias in zip(fields(Score), SCORE_TITLES)
        ]
        outputs.table("OUTPUT", columns, map(astuple, scores(experiment, trials)))
        outputs.report("REPORT", lambda: experiment_report(experiment, trials))
        return {}
