"""chd:inspect"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.preparation.inspection import inspect
from ...core.progress import Progress
from ...core.reports.page import Report
from ...core.wording import spelled_for_processing
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.arguments import Arguments
from ..inputs.data_input import reading_of
from ..inputs.data_parameters import reading_parameters
from ..outputs.run_outputs import Outputs


class Inspect(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "inspect",
            tr("Inspect data"),
            "data",
            tr("inspect,describe,info,variables,gaps,period,netcdf,grib,csv,era5"),
            (
                tr(
                    "Shows what the toolbox sees in an input: its variables, grid or sites, period, step, gaps and "
                    "size. Run it first on new data, and when a result surprises you."
                ),
                tr("If the input offers several variables or levels, it lists them and describes the first."),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [*reading_parameters(), declare.report_output("OUTPUT")]

    def returns(self) -> list[Any]:
        return [
            QgsProcessingOutputNumber("STEPS", tr("Time steps")),
            QgsProcessingOutputNumber("CELLS", tr("Cells or series")),
            QgsProcessingOutputNumber("MISSING_SHARE", tr("Share of values that are missing")),
        ]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        seen = inspect(arguments["INPUT"], reading_of(arguments), progress)
        report = Report(tr("What the reader sees"))
        for remark in seen.remarks:
            progress.warn(remark)
            report.text(spelled_for_processing(remark))
        for name, fact in {**seen.facts, "Variables": ", ".join(row[0] for row in seen.variables)}.items():
            progress.info(f"{name}: {fact}")
        report.facts(tr("The data"), {name: spelled_for_processing(fact) for name, fact in seen.facts.items()})
        report.heading(tr("What VARIABLE can name"))
        report.table((tr("Name"), tr("Units"), tr("Description")), seen.variables)
        outputs.report("OUTPUT", lambda: report)
        return {"STEPS": seen.steps, "CELLS": seen.cells, "MISSING_SHARE": seen.missing_share}
