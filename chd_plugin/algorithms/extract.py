"""chd:extract: the prepared series at some points, as a CSV file."""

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

#: Where the progress bar stands when only the writing is left.
_READ_AT = 0.9


class Extract(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="extract",
            title=tr("Extract series at points"),
            group="data",
            tags=tr("extract,sample,series,time,points,csv,table,convert,netcdf,era5"),
            help=(
                tr(
                    "Writes the time series of the cell nearest to each point, with your period and conversion "
                    "applied. Given a table and no points, it writes all of the table's series in the same way."
                ),
                tr(
                    "The result is a CSV file with a column of UTC times and one column for each series, in which an "
                    "empty cell is a missing value. The other algorithms read it as a station table."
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
        series = input_series(arguments, outputs, progress.part(0.0, _READ_AT))
        outputs.series("OUTPUT", series, progress.part(_READ_AT, 1.0))
        return {}
