"""chd:simulate: synthetic wind speed, like a record or from given parameters."""

from __future__ import annotations

from typing import Any

from ...core.progress import Progress
from ...core.scenarios.simulation import SimulationSettings, simulate
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.series_input import input_series, series_parameters, wind_variable
from ..outputs.run_outputs import Outputs


class Simulate(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="simulate",
            title=tr("Simulate wind speed"),
            group="scenarios",
            tags=tr("simulate,synthetic,weibull,autocorrelation,monte carlo,wind,speed"),
            help=(
                tr(
                    "Makes synthetic wind speeds with the distribution and autocorrelation of a record, or with "
                    "parameters that you give. Use it for longer or more records than you have."
                ),
                tr(
                    "Each column is one possible history; its windy days are not those of the real record. With "
                    "several sites, the columns that end in the same number form one history."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *series_parameters(optional=True),
            declare.whole(
                "COUNT",
                tr("Number of replicates"),
                tr("How many histories to make for each series. By default 10."),
                default=SimulationSettings.count,
                least=1,
            ),
            *_model_parameters(),
            *declare.advanced(*_advanced_parameters()),
            declare.series_output("OUTPUT", tr("Synthetic wind speed")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        settings = arguments.options(SimulationSettings)
        record = None
        if arguments.is_given("INPUT"):
            variable = wind_variable(arguments, progress)
            record = input_series(arguments, outputs, progress.part(0.0, 0.3), variable=variable)
        speeds = simulate(record, settings, progress.part(0.3, 0.6))

        outputs.note("SHAPE", "SCALE", "DECAY", "CYCLES", "JOINT", "SEED")
        outputs.record["synthetic"] = "Simulated, not observed."
        outputs.series("OUTPUT", speeds, progress.part(0.6, 1.0))
        return {}


def _model_parameters() -> list[declare.Parameter]:
    return [
        declare.number(
            "SHAPE",
            tr("Weibull shape"),
            tr("The lower it is, the more the speed varies; 2 is typical. If empty, it is fitted to the input."),
            default=None,
            least=0.0,
        ),
        declare.number(
            "SCALE",
            tr("Weibull scale"),
            tr("A typical speed, a little above the mean. If empty, it is fitted to the input."),
            default=None,
            least=0.0,
        ),
        declare.number(
            "DECAY",
            tr("Decay of the autocorrelation, per hour"),
            tr("The higher it is, the sooner the wind changes. If empty, it is fitted to the input."),
            default=None,
            least=0.0,
        ),
        declare.flag(
            "CYCLES",
            tr("Keep the monthly and daily cycle"),
            tr("Makes each month and each hour of the day as windy, on average, as in the input. Off by default."),
        ),
    ]


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        declare.whole(
            "STEPS",
            tr("Time steps"),
            tr("How long each history is. If empty, as long as the input, or without one, a year from 2020."),
            default=None,
            least=1,
        ),
        declare.number(
            "STEP_HOURS",
            tr("Hours between steps"),
            tr("The output's time step. If empty, that of the input, or without one, an hour."),
            default=None,
            least=0.0,
        ),
        declare.flag(
            "JOINT",
            tr("Keep the correlation between sites"),
            tr("Makes the sites windy together, as in the input. If off, each is simulated alone. On by default."),
            default=SimulationSettings.joint,
        ),
        declare.seed(),
    ]
