"""chd:portfolio: the sites whose output together is steadiest."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.progress import Progress
from ...core.reports.portfolio_report import portfolio_report
from ...core.siting.portfolio import Portfolio as ChosenPortfolio
from ...core.siting.portfolio import PortfolioSettings, choose_portfolio
from ...core.siting.site_pool import candidate_cells, existing_cells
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
from ..outputs.attributes import new_field
from ..outputs.run_outputs import Column, Outputs


class Portfolio(ChdAlgorithm):
    def about(self) -> About:
        return About(
            name="portfolio",
            title=tr("Choose sites that balance each other"),
            group="siting",
            tags=tr("portfolio,siting,balance,steady,variation,diversify,lull,wind,solar"),
            help=(
                tr(
                    "Picks the sites whose output, in equal shares, is steadiest: it has the lowest coefficient of "
                    "variation (CV), which is the standard deviation over the mean. Give capacity factors, or convert "
                    "wind speed to them."
                ),
                tr(
                    "The sites come in the order of how much they help, and cv_change shows what each one adds. The "
                    "report tests the method on a period that it did not see, and compares it with the sites of "
                    "highest mean and with random sites."
                ),
            ),
        )

    def parameters(self) -> list[declare.Parameter]:
        return [
            *reading_parameters("SITES"),
            declare.whole(
                "COUNT",
                tr("Number of sites"),
                tr("How many new sites to choose, not counting existing ones. By default, {}.").format(
                    PortfolioSettings.count
                ),
                default=PortfolioSettings.count,
                least=1,
            ),
            declare.features(
                "CANDIDATES",
                tr("Candidates"),
                tr("The places to choose from. By default, every cell or station in the area."),
                [declare.ANY_GEOMETRY],
            ),
            *declare.area(),
            *declare.advanced(*_advanced_parameters()),
            declare.layer_output(
                "OUTPUT", tr("Chosen sites"), tr("A point for each new site, the most helpful first."), declare.POINTS
            ),
            declare.report_output(),
        ]

    def returns(self) -> list[Any]:
        return [QgsProcessingOutputNumber("CV", tr("Coefficient of variation of all sites together"))]

    def compute(self, arguments: Arguments, outputs: Outputs, progress: Progress) -> dict[str, Any]:
        candidate_points = layer_points(arguments, "CANDIDATES")
        existing_points = layer_points(arguments, "EXISTING")
        extent = extent_of(arguments, "EXTENT")
        mask = mask_of(arguments, "MASK")
        settings = arguments.options(PortfolioSettings)
        with_trials = outputs.is_wanted("REPORT")
        with opened_input(arguments, outputs, progress) as source:
            places = source.places
            if candidate_points:
                candidates = candidate_cells(places, candidate_points.lat, candidate_points.lon, extent, mask, progress)
            else:
                candidates = cells_to_use(places, extent, mask, progress)
            existing = existing_cells(places, existing_points.lat, existing_points.lon) if existing_points else None
            portfolio = choose_portfolio(source, candidates, existing, settings, with_trials, progress)

        if candidate_points:
            chosen_points = candidate_points.only(portfolio.rows_among(candidates))
        else:
            chosen_points = Points.bare(*places.centres(portfolio.cells))
        names = places.labels(portfolio.cells)
        outputs.note("COUNT", "MIN_MEAN", "MIN_SPACING_KM", "HOLD_OUT", "SEED")
        outputs.points("OUTPUT", chosen_points, _columns(portfolio, names), styles.numbered("rank"))
        outputs.report("REPORT", lambda: portfolio_report(portfolio, names, outputs.record))
        progress.info(f"{'; '.join(names)}: together they have a CV of {portfolio.final_cv:.4f}.")
        return {"CV": portfolio.final_cv}


def _advanced_parameters() -> list[declare.Parameter]:
    return [
        declare.features(
            "EXISTING",
            tr("Existing sites"),
            tr("Sites already built, for the new ones to balance. Each counts as much as a new one. By default, none."),
            [declare.ANY_GEOMETRY],
        ),
        declare.number(
            "MIN_MEAN",
            tr("Least mean output"),
            tr("Leaves out candidates whose mean, after any conversion, is under this. By default, no limit."),
            default=None,
        ),
        declare.number(
            "MIN_SPACING_KM",
            tr("Least spacing (km)"),
            tr("Keeps each new site's cell at least this far from any other site's. By default, no limit."),
            default=None,
            least=0.0,
        ),
        declare.hold_out(),
        declare.seed(),
    ]


def _columns(portfolio: ChosenPortfolio, names: list[str]) -> list[Column]:
    return [
        (new_field("rank", int, tr("Order")), portfolio.ranks),
        (new_field("site", str, tr("Site")), names),
        (new_field("mean", float, tr("Mean output")), portfolio.means),
        (new_field("own_cv", float, tr("Its own CV")), portfolio.own_cv),
        (new_field("cv", float, tr("CV with those before it")), portfolio.cv),
        (new_field("cv_change", float, tr("Change in CV")), portfolio.cv_change),
    ]
