"""chd:simulate"""

from __future__ import annotations

from typing import Any

from ...core.progress import Progress
from ...core.scenarios.simulation import Simulating, simulate
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.series_input import input_series, series_parameters, wind_variable
from ..outputs.run_outputs import Outputs


class Simulate(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "simulate",
            tr("Simulate wind speed"),
            "scenarios",
            tr("simulate,synthetic,weibull,autocorrelation,monte carlo,wind,speed"),
            (
                tr(
                    "Makes synthetic wind speeds with the distribution and memory of a record, or with parameters "
                    "that you give. Use it for longer or more records than you have."
                ),
                tr(
                    "Each column is one possible history, unrelated to the real one's days. Columns of several sites "
                    "that end in the same number belong together."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        fitted = tr("If empty, it is fitted to the input.")
        return [
            *series_parameters(optional=True),
            declare.whole("COUNT", tr("Number of replicates"), tr("For each series."), Simulating.count, 1),
            declare.number("SHAPE", tr("Weibull shape"), fitted, None, 0.0),
            declare.number("SCALE", tr("Weibull scale"), fitted, None, 0.0),
            declare.number("DECAY", tr("Decay of the autocorrelation, per hour"), fitted, None, 0.0),
            declare.flag("CYCLES", tr("Keep the monthly and daily cycle"), tr("As factors on the speed.")),
            *declare.advanced(
                declare.whole(
                    "STEPS", tr("Time steps"), tr("If empty, the input's period, or a year from 2020."), None, 1
                ),
                declare.number("STEP_HOURS", tr("Hours between steps"), tr("If empty, the input's, or 1."), None, 0.0),
                declare.flag(
                    "JOINT", tr("Keep the correlation between sites"), tr("Otherwise each is simulated alone."), True
                ),
                declare.seed(),
            ),
            declare.series_output("OUTPUT", tr("Synthetic wind speed")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings, record = arguments.options(Simulating), None
        if arguments.is_given("INPUT"):
            record = input_series(
                arguments, outputs, progress.part(0.0, 0.3), variable=wind_variable(arguments, progress)
            )
        outputs.note("SHAPE", "SCALE", "DECAY", "CYCLES", "JOINT", "SEED")
        outputs.record["synthetic"] = "Simulated, not observed."
        outputs.series("OUTPUT", simulate(record, settings, progress.part(0.3, 0.6)), progress.part(0.6, 1.0))
        return {}
