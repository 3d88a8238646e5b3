"""chd:extract"""

from __future__ import annotations

from typing import Any

from ...core.data.extraction import extract
from ...core.progress import Progress
from .. import parameters as declare
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..arguments import Arguments
from ..outputs import Outputs
from ..places import origins_of
from ..reading import opened_input, reading_parameters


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
            declare.field(
                "NAME_FIELD", tr("Field that names the series"), tr("Empty gives point_1 and so on."), "ORIGINS"
            ),
            declare.series_output("OUTPUT", tr("Series")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        points = origins_of(arguments)
        names = points.names(arguments["NAME_FIELD"]) if points else None
        with opened_input(arguments, outputs, progress) as source:
            series = extract(source, (points.lat, points.lon) if points else None, names, progress)
        outputs.series("OUTPUT", series)
        return {}
