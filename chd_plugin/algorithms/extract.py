"""chd:extract"""

from __future__ import annotations

from typing import Any

from ...core.progress import Progress
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_parameters import reading_parameters
from ..inputs.series_input import input_series
from ..outputs.run_outputs import Outputs


class Extract(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "extract",
            tr("Extract series at points"),
            "data",
            tr("extract,sample,series,time,points,csv,table,convert,netcdf,era5"),
            (
                tr(
                    "Writes the prepared series of the cell nearest to each point. For a table and no points, it "
                    "writes all the series, cleaned and prepared."
                ),
                tr(
                    "The result is a CSV with a column of UTC times and one column for each series, in which an empty "
                    "cell is a missing value. Every algorithm here takes it as input."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters(),
            *declare.origins(),
            declare.name_field("ORIGINS"),
            declare.series_output("OUTPUT", tr("Series")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        outputs.series("OUTPUT", input_series(arguments, outputs, progress.part(0.0, 0.9)), progress.part(0.9, 1.0))
        return {}
