"""chd:compare: score the samplers and stopping rules on synthetic correlations."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from qgis.core import QgsField

from ...core.progress import Progress
from ...core.reports.experiment_report import experiment_report
from ...core.sampling.experiment import Experiment, run_experiment
from ...core.sampling.scores import Score, scores
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..outputs.attributes import new_field
from ..outputs.run_outputs import Outputs


class Compare(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="compare",
            title=tr("Compare the samplers"),
            group="distance",
            tags=tr("compare,experiment,sampler,stopping,synthetic,thesis,uncertainty"),
            help=(
                tr(
                    "Helps you choose a sampler and a stopping rule, by repeating the experiment of Majid's thesis "
                    "(2023). All eight samplers estimate a known CHD from synthetic correlations with the same noise. "
                    "It reads no data."
                ),
                tr(
                    "A good pair has a low rmse_km with few samples, and a coverage near 0.95. Coverage is the share "
                    "of runs that ended within 2σ of the true CHD. Real correlations do not fall exactly "
                    "exponentially, so errors on real data are larger."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            declare.number(
                "TRUE_KM",
                tr("True CHD (km)"),
                tr("The distance at which the synthetic correlations fall to 0.5. By default 400, as in the thesis."),
                Experiment.true_km,
                1.0,
            ),
            declare.number(
                "NOISE",
                tr("Noise"),
                tr("The standard deviation of the noise added to each correlation. By default 0.15, as in the thesis."),
                Experiment.noise,
                0.0,
            ),
            declare.whole(
                "RUNS",
                tr("Runs"),
                tr("How often each sampler is tried, up to 10,000 times. By default 300; the thesis has 1,000."),
                Experiment.runs,
                least=2,
            ),
            declare.whole(
                "ITERATIONS",
                tr("Iterations"),
                tr("How often each run takes four more samples, up to the thesis's 1,000 times. By default 300."),
                Experiment.iterations,
                least=1,
            ),
            *declare.advanced(declare.seed()),
            declare.layer_output(
                "OUTPUT", tr("Scores"), tr("One row for each sampler and stopping rule."), declare.ANY_TABLE
            ),
            declare.report_output(),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        experiment = arguments.options(Experiment)
        trials = run_experiment(experiment, progress)
        outputs.record.update({name: str(value) for name, value in asdict(experiment).items()})
        _write_scores(scores(experiment, trials), outputs)
        outputs.report("REPORT", lambda: experiment_report(experiment, trials))
        return {}


def _write_scores(all_scores: list[Score], outputs: Outputs) -> None:
    fields = _score_fields()
    rows = [[getattr(score, field.name()) for field in fields] for score in all_scores]
    outputs.table("OUTPUT", fields, rows)


def _score_fields() -> list[QgsField]:
    """Each is named after the attribute of ``Score`` that fills it."""
    return [
        new_field("sampler", str, tr("Sampler")),
        new_field("stop", str, tr("Rule")),
        new_field("bias_km", float, tr("Mean error (km)")),
        new_field("rmse_km", float, tr("RMSE (km)")),
        new_field("sigma_km", float, tr("Median σ (km)")),
        new_field("samples", float, tr("Median samples")),
        new_field("coverage", float, tr("Within ±2σ")),
        new_field("stopped", float, tr("Met the rule")),
    ]
