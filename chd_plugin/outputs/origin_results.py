"""What chd:points and chd:random share: the method's parameters, the layers and the summary."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from qgis.core import QgsField, QgsProcessingOutputNumber, QgsWkbTypes

from ...core.halving.estimators import METHODS, Settings
from ...core.halving.points import Extras, estimate_origins, settings_for
from ...core.halving.results import OriginResult
from ...core.halving.summary import summarise, summary_lines
from ...core.progress import Progress
from ...core.reports.origins_report import PLOTTED_ORIGINS, origins_report
from ...core.sampling.stopping import STOPPING_RULES
from ...core.series.source import Source
from ...core.space.outlines import outline
from ..about import tr
from ..inputs import parameters as declare
from ..inputs.points_input import Points, outline_geometry
from . import styles
from .fields import new_field
from .run_outputs import Outputs, Row


def result_help() -> tuple[str, ...]:
    return (
        tr(
            "chd_km is the Correlation Halving Distance: farms this far apart have a correlation of 0.5. "
            "The circle checks test it. The mean correlation should be within 0.05 of 0.5 on the circle at the CHD "
            "(ok_chd), above 0.5 at CHD − 2σ (ok_small) and below it at CHD + 2σ (ok_big)."
        ),
        tr(
            "A sampler fits a curve to a few dozen correlations, and its σ says how well they pin that curve down. "
            "The exact method uses every cell and assumes no curve; its σ says how far another record of the same "
            "length would move the result."
        ),
        tr("A label with a question mark has a status other than ok. Low coverage means the circle leaves the data."),
    )


def level_parameter() -> declare.Parameter:
    return declare.number(
        "LEVEL",
        tr("Correlation level"),
        tr("The correlation whose distance is sought."),
        Settings.level,
        0.0,
        1.0,
    )


def method_parameters() -> list[declare.Parameter]:
    methods = (
        tr("Uncertainty sampling (the thesis's choice)"),
        tr("Exact (ring means over all cells)"),
        tr("Ring sampling (few samples, no curve)"),
        tr("Fit to all cells"),
        tr("Adjusted binary search"),
        tr("Random sampling"),
        tr("Systematic sampling"),
        tr("Greedy sampling"),
        tr("Uncertainty, then systematic"),
        tr("Uncertainty, every fifth systematic"),
        tr("Uncertainty, then binary search"),
    )
    rules = (
        tr("Ten iterations, a steady estimate and σ under 17 km"),
        tr("Ten iterations, a steady estimate and σ under 25 km"),
        tr("σ under 25 km"),
        tr("σ under 17 km"),
        tr("σ under 10 km"),
        tr("A steady estimate (three moves under 3 km)"),
        tr("A hundred iterations"),
    )
    return [
        declare.choice(
            "METHOD",
            tr("Method"),
            tr("On a local file, exact takes about as long as sampling."),
            dict(zip(METHODS, methods)),
        ),
        *declare.advanced(
            declare.choice(
                "STOP",
                tr("Stopping rule"),
                tr("When one of the thesis's samplers has seen enough."),
                dict(zip(STOPPING_RULES, rules)),
            ),
            declare.whole(
                "RUNS",
                tr("Runs to average"),
                tr("Repeats a sampler on other bearings; spread_km shows how the runs differ."),
                Settings.runs,
                1,
            ),
            level_parameter(),
            declare.seed(),
        ),
        declare.layer_output("OUTPUT", tr("CHD points"), tr("One row for each origin."), declare.POINTS),
        declare.layer_output(
            "BUFFERS",
            tr("CHD buffers"),
            tr("Geodesic circles at the CHD and at CHD ± 2σ."),
            declare.POLYGONS,
            optional=True,
        ),
        declare.layer_output(
            "FOOTPRINTS",
            tr("CHD footprints"),
            tr("Where the correlation first falls to the level on each bearing."),
            declare.POLYGONS,
            optional=True,
            by_default=False,
        ),
        declare.report_output(by_default=False),
    ]


def summary_outputs() -> list[QgsProcessingOutputNumber]:
    return [
        QgsProcessingOutputNumber("MEAN_CHD_KM", tr("Mean CHD (km)")),
        QgsProcessingOutputNumber("MEAN_RHO_CHD", tr("Mean ring correlation at the CHD")),
        QgsProcessingOutputNumber("MEAN_RHO_SMALL", tr("Mean ring correlation on the small circle")),
        QgsProcessingOutputNumber("MEAN_RHO_BIG", tr("Mean ring correlation on the big circle")),
        QgsProcessingOutputNumber("SHARE_WITHIN", tr("Share of origins within 0.05 of the level")),
        QgsProcessingOutputNumber("SHARE_BOTH_CIRCLES", tr("Share of origins where both circles hold")),
        QgsProcessingOutputNumber("MEAN_SAMPLES", tr("Mean number of samples")),
    ]


def _origin_id() -> QgsField:
    return new_field("origin_id", int, tr("Origin"))


def _result_fields() -> list[QgsField]:
    return [
        new_field("cell_lat", float, tr("Cell latitude")),
        new_field("cell_lon", float, tr("Cell longitude")),
        new_field("method", str, tr("Method")),
        new_field("status", str, tr("Status")),
        new_field("chd_km", float, tr("CHD (km)")),
        new_field("sigma_km", float, tr("σ (km)")),
        new_field("spread_km", float, tr("Spread over runs (km)")),
        new_field("samples", float, tr("Correlations consulted")),
        new_field("rho_chd", float, tr("Ring mean at CHD")),
        new_field("rho_small", float, tr("Ring mean at CHD − 2σ")),
        new_field("rho_big", float, tr("Ring mean at CHD + 2σ")),
        new_field("ok_chd", bool, tr("CHD check passed")),
        new_field("ok_small", bool, tr("Small circle passed")),
        new_field("ok_big", bool, tr("Big circle passed")),
        new_field("coverage", float, tr("Share of the ring with data")),
    ]


def estimate_and_write(
    source: Source, cells: np.ndarray, origins: Points | None, settings: Settings, outputs: Outputs, progress: Progress
) -> dict[str, Any]:
    """Without ``origins``, the points are the cells' centres."""
    origins, settings = origins or Points.bare(*source.places.centres(cells)), settings_for(source, settings, progress)
    extras = Extras(outputs.is_wanted("FOOTPRINTS"), PLOTTED_ORIGINS if outputs.is_wanted("REPORT") else 0)
    results = estimate_origins(source, cells, settings, extras, progress.part(0.0, 0.95))
    outputs.record.update(settings.record)

    ours = _result_fields() + [new_field("site", str, tr("Station"))] * any(row.site for row in results)
    columns = [(field, [getattr(row, field.name()) for row in results]) for field in ours]
    outputs.points("OUTPUT", origins, [(_origin_id(), range(1, len(results) + 1)), *columns], styles.chd_points)

    buffer_fields = [
        _origin_id(),
        new_field("ring", str, tr("Circle")),
        new_field("radius_km", float, tr("Radius (km)")),
        new_field("rho", float, tr("Ring mean")),
    ]
    outputs.layer("BUFFERS", buffer_fields, QgsWkbTypes.Type.MultiPolygon, _buffer_rows(results), styles.chd_buffers)
    footprint_fields = [
        _origin_id(),
        new_field("long_km", float, tr("Long axis, end to end (km)")),
        new_field("short_km", float, tr("Short axis, end to end (km)")),
        new_field("bearing", float, tr("Bearing of the long axis")),
        new_field("cut_share", float, tr("Share of bearings cut by the data's edge")),
        new_field("cut_at", str, tr("Bearings that are cut")),
    ]
    outputs.layer(
        "FOOTPRINTS", footprint_fields, QgsWkbTypes.Type.MultiPolygon, _footprint_rows(results), styles.footprints
    )
    outputs.report("REPORT", lambda: origins_report(results, settings, outputs.record))

    progress.update(1.0)
    for line in summary_lines(results, settings.level):
        progress.info(line)
    return {name.upper(): value for name, value in asdict(summarise(results)).items()}


def _buffer_rows(results: Sequence[OriginResult]) -> Iterator[Row]:
    for number, result in enumerate(results, 1):
        if result.cell_lat is not None and result.cell_lon is not None:
            for ring, radius_km, rho in result.circles():
                yield (
                    outline_geometry(outline(result.cell_lat, result.cell_lon, radius_km)),
                    [number, ring, radius_km, rho],
                )


def _footprint_rows(results: Sequence[OriginResult]) -> Iterator[Row]:
    for number, result in enumerate(results, 1):
        if (shape := result.footprint) and result.cell_lat is not None and result.cell_lon is not None:
            geometry = outline_geometry(outline(result.cell_lat, result.cell_lon, shape.reach_km))
            yield geometry, [number, *shape.axes(), shape.is_cut.mean(), shape.cut_bearings()[:254] or None]
