"""chd:inspect: what the toolbox sees in an input, in the log and as a report."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.preparation.inspection import Inspection, inspect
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
            name="inspect",
            title=tr("Inspect data"),
            group="data",
            tags=tr("inspect,describe,info,variables,gaps,period,netcdf,grib,csv,era5"),
            help=(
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
        inspection = inspect(arguments["INPUT"], reading_of(arguments), progress)
        _log(inspection, progress)
        outputs.report("OUTPUT", lambda: _report(inspection))
        return {"STEPS": inspection.steps, "CELLS": inspection.cells, "MISSING_SHARE": inspection.missing_share}


def _log(inspection: Inspection, progress: Progress) -> None:
    for remark in inspection.remarks:
        progress.warn(remark)
    for topic, fact in inspection.facts.items():
        progress.info(f"{topic}: {fact}")
    variable_names = [name for name, _units, _description in inspection.variables]
    progress.info(f"Variables: {', '.join(variable_names)}")


def _report(inspection: Inspection) -> Report:
    report = Report(tr("What the reader sees"))
    for remark in inspection.remarks:
        report.text(spelled_for_processing(remark))
    facts = {topic: spelled_for_processing(fact) for topic, fact in inspection.facts.items()}
    report.facts(tr("The data"), facts)
    report.heading(tr("What VARIABLE can name"))
    report.table((tr("Name"), tr("Units"), tr("Description")), inspection.variables)
    return report
