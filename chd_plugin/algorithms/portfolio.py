"""chd:portfolio"""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ...core.progress import Progress
from ...core.reports.portfolio_report import portfolio_report
from ...core.siting.portfolio import Choosing, candidate_cells, choose_portfolio, existing_cells
from ...core.space.area import cells_to_use
from ..about import tr
from ..algorithm import About, ChdAlgorithm
from ..inputs import parameters as declare
from ..inputs.area_input import extent_of, mask_of
from ..inputs.arguments import Arguments
from ..inputs.data_input import opened_input
from ..inputs.data_parameters import reading_parameters
from ..inputs.points_input import Points, layer_points
from ..outputs import styles
from ..outputs.fields import new_field
from ..outputs.run_outputs import Outputs


class Portfolio(ChdAlgorithm):
    def about(self) -> About:
        return About(
            "portfolio",
            tr("Choose sites that balance each other"),
            "siting",
            tr("portfolio,siting,balance,steady,variation,diversify,lull,wind,solar"),
            (
                tr(
                    "Picks the sites whose output, in equal shares, is steadiest: it has the lowest coefficient of "
                    "variation (CV). Give capacity factors, or convert wind speed to them."
                ),
                tr(
                    "The sites come in the order of what they add, and cv_change shows when another stops paying. The "
                    "report tests the method on a period that it did not see, beside the windiest and random sites."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("SITES"),
            declare.whole("COUNT", tr("Number of sites"), tr("Beside any existing ones."), Choosing.count, 1),
            declare.features(
                "CANDIDATES", tr("Candidates"), tr("If empty, all places in the area."), [declare.ANY_GEOMETRY]
            ),
            *declare.area(),
            *declare.advanced(
                declare.features(
                    "EXISTING", tr("Existing sites"), tr("Each has the share of one new site."), [declare.ANY_GEOMETRY]
                ),
                declare.number("MIN_MEAN", tr("Least mean output"), tr("Of each new site, as prepared."), None),
                declare.number(
                    "MIN_SPACING_KM", tr("Least spacing (km)"), tr("Between the cells of any two sites."), None, 0.0
                ),
                declare.hold_out(),
                declare.seed(),
            ),
            declare.layer_output("OUTPUT", tr("Chosen sites"), tr("In the order of what they add."), declare.POINTS),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [QgsProcessingOutputNumber("CV", tr("Coefficient of variation of all sites together"))]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        given, built = layer_points(arguments, "CANDIDATES"), layer_points(arguments, "EXISTING")
        extent, mask = extent_of(arguments, "EXTENT"), mask_of(arguments, "MASK")
        with opened_input(arguments, outputs, progress) as source:
            places = source.places
            cells = (
                candidate_cells(places, given.lat, given.lon, extent, mask, progress)
                if given
                else cells_to_use(places, extent, mask, progress)
            )
            existing = existing_cells(places, built.lat, built.lon) if built else np.empty(0, dtype=int)
            found = choose_portfolio(
                source, cells[cells >= 0], existing, arguments.options(Choosing), outputs.is_wanted("REPORT"), progress
            )
        outputs.note("COUNT", "MIN_MEAN", "MIN_SPACING_KM", "HOLD_OUT", "SEED")
        sites = (
            given.only([cells.tolist().index(cell) for cell in found.cells])
            if given
            else Points.bare(*places.centres(found.cells))
        )
        columns = [
            (new_field("rank", int, tr("Order")), range(1, found.cells.size + 1)),
            (new_field("site", str, tr("Site")), places.labels(found.cells)),
            (new_field("mean", float, tr("Mean output")), found.means),
            (new_field("own_cv", float, tr("Its own CV")), found.own_cv),
            (new_field("cv", float, tr("CV with those before it")), found.cv),
            (new_field("cv_change", float, tr("Change in CV")), found.cv_change),
        ]
        outputs.points("OUTPUT", sites, columns, styles.numbered("rank"))
        outputs.report("REPORT", lambda: portfolio_report(found, places.labels(found.cells), outputs.record))
        progress.info(f"{'; '.join(places.labels(found.cells))}: together they have a CV of {found.cv[-1]:.4f}.")
        return {"CV": found.cv[-1]}
