"""How chd:points and chd:random both go on once they have their origins: estimate, write, and sum up."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ...core.halving.estimators import Settings
from ...core.halving.points import Extras, estimate_origins, settings_for
from ...core.halving.summary import summarise, summary_lines
from ...core.progress import Progress
from ...core.reports.origins_report import PLOTTED_ORIGINS, origins_report
from ...core.series.source import Source
from ..about import tr
from ..inputs.user_points import Points
from .origin_layers import write_buffers, write_footprints, write_points
from .run_outputs import Outputs

#: Where the progress bar stands when only the writing is left.
_ESTIMATED_AT = 0.95


def summary_outputs() -> list[QgsProcessingOutputNumber]:
    """One for each field of the core's ``Summary``, in upper case."""
    return [
        QgsProcessingOutputNumber("MEAN_CHD_KM", tr("Mean CHD (km)")),
        QgsProcessingOutputNumber("MEAN_RHO_CHD", tr("Mean ring correlation at the CHD")),
        QgsProcessingOutputNumber("MEAN_RHO_SMALL", tr("Mean ring correlation on the small circle")),
        QgsProcessingOutputNumber("MEAN_RHO_BIG", tr("Mean ring correlation on the big circle")),
        QgsProcessingOutputNumber("SHARE_WITHIN", tr("Share of origins within 0.05 of the level")),
        QgsProcessingOutputNumber("SHARE_BOTH_CIRCLES", tr("Share of origins where both circles hold")),
        QgsProcessingOutputNumber("MEAN_SAMPLES", tr("Mean number of samples")),
    ]


def estimate_and_write(
    source: Source, cells: np.ndarray, origins: Points | None, settings: Settings, outputs: Outputs, progress: Progress
) -> dict[str, Any]:
    """Estimate the CHD at these cells, write the layers and the report, and return the ``summary_outputs``.

    ``origins`` are the user's points, one for each cell. Without them, the cells' centres are written.
    """
    if origins is None:
        lat, lon = source.places.centres(cells)
        origins = Points.bare(lat, lon)
    settings = settings_for(source, settings, progress)
    results = estimate_origins(source, cells, settings, _extras_for(outputs), progress.part(0.0, _ESTIMATED_AT))

    outputs.record.update(settings.record)
    write_points(outputs, origins, results)
    write_buffers(outputs, results)
    write_footprints(outputs, results)
    outputs.report("REPORT", lambda: origins_report(results, settings, outputs.record))
    progress.update(1.0)

    for line in summary_lines(results, settings.level):
        progress.info(line)
    summary = asdict(summarise(results))
    return {name.upper(): value for name, value in summary.items()}


def _extras_for(outputs: Outputs) -> Extras:
    """Footprints and the report's plots take time, so the core makes them only for an output that is wanted."""
    plotted_origins = PLOTTED_ORIGINS if outputs.is_wanted("REPORT") else 0
    return Extras(footprints=outputs.is_wanted("FOOTPRINTS"), details=plotted_origins)
