"""Short ways to declare parameters, each with its help."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)

from ...core.halving.estimators import DEFAULT_SEED
from ..about import tr

Parameter = Any
POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
ANY_TABLE = QgsProcessing.SourceType.TypeVector
ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry


def _helped(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return list(parameters)


def file(name: str, label: str, help_text: str, kinds: str, optional: bool = False) -> Parameter:
    # Only with "All files" in its filter does the parameter accept any name.
    kinds = f"{kinds};;{tr('All files')} (*)"
    return _helped(QgsProcessingParameterFile(name, label, optional=optional, fileFilter=kinds), help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Parameter:
    return _helped(QgsProcessingParameterString(name, label, default, optional=True), help_text)


def flag(name: str, label: str, help_text: str, default: bool = False) -> Parameter:
    return _helped(QgsProcessingParameterBoolean(name, label, default), help_text)


def whole(name: str, label: str, help_text: str, default: int | None, least: int) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Integer
    return _helped(QgsProcessingParameterNumber(name, label, kind, default, default is None, least), help_text)


def number(name: str, label: str, help_text: str, default: float | None, *limits: float) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, *limits)
    if default is not None:
        parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return _helped(parameter, help_text)


def choice(name: str, label: str, help_text: str, labels: Mapping[str, str], default: str = "") -> Parameter:
    """Takes QGIS's usual index or a key of ``labels``. Only ever append to them."""
    parameter = QgsProcessingParameterEnum(
        name,
        label,
        [tr(shown) for shown in labels.values()],
        defaultValue=list(labels).index(default) if default else 0,
    )
    parameter.setMetadata({"short_names": list(labels)})
    return _helped(parameter, f"{help_text} {tr('Short names')}: {', '.join(labels)}.")


def short_names(parameter: Parameter) -> list[str]:
    return parameter.metadata().get("short_names", [])


def extent(name: str, label: str, help_text: str) -> Parameter:
    # qgis_process 3.22 calls an extent with a default mandatory, so defaults are applied in code.
    return _helped(QgsProcessingParameterExtent(name, label, optional=True), help_text)


def point(name: str, label: str, optional: bool = False) -> Parameter:
    help_text = tr("Typed, it is x,y: longitude first, as in 8,56 [EPSG:4326].")
    return _helped(QgsProcessingParameterPoint(name, label, optional=optional), help_text)


def features(name: str, label: str, help_text: str, kinds: Sequence[int], optional: bool = True) -> Parameter:
    return _helped(QgsProcessingParameterFeatureSource(name, label, kinds, optional=optional), help_text)


def field(name: str, label: str, help_text: str, layer: str, default: str | None = None) -> Parameter:
    return _helped(QgsProcessingParameterField(name, label, default, layer, optional=True), help_text)


def name_field(layer: str) -> Parameter:
    return field("NAME_FIELD", tr("Field that names the series"), tr("Empty gives point_1 and so on."), layer)


def area() -> list[Parameter]:
    default = tr("If empty, the mask's; with no mask, 36.25 to 69.25 N and 6.75 W to 32.5 E, clipped to the data.")
    return [
        extent("EXTENT", tr("Extent, by default Europe"), default),
        features("MASK", tr("Mask"), tr("Only cells whose centre lies in these polygons are used."), [POLYGONS]),
    ]


def hold_out() -> Parameter:
    return number("HOLD_OUT", tr("Share held out for testing"), tr("The end of the record."), 0.25, 0.01, 0.9)


def origins() -> list[Parameter]:
    help_text = tr("Points in any CRS, or polygons for their centres. A table of stations needs none.")
    return [
        features("ORIGINS", tr("Origins"), help_text, [ANY_GEOMETRY]),
        point("ORIGIN", tr("Or one origin, clicked on the map"), optional=True),
    ]


def layer_output(
    name: str, label: str, help_text: str, kind: int, optional: bool = False, by_default: bool = True
) -> Parameter:
    return _helped(QgsProcessingParameterFeatureSink(name, label, kind, None, optional, by_default), help_text)


def file_output(
    name: str, label: str, help_text: str, kinds: str, optional: bool = False, by_default: bool = True
) -> Parameter:
    return _helped(QgsProcessingParameterFileDestination(name, label, kinds, None, optional, by_default), help_text)


def raster_output(name: str, label: str) -> Parameter:
    return _helped(QgsProcessingParameterRasterDestination(name, label), tr("A GeoTIFF (.tif) or CF NetCDF (.nc)."))


def series_output(name: str, label: str, optional: bool = False) -> Parameter:
    help_text = tr("A CSV with time and one column for each series.")
    return file_output(name, label, help_text, "CSV (*.csv)", optional, by_default=not optional)


def report_output(name: str = "REPORT", by_default: bool = True) -> Parameter:
    return file_output(
        name, tr("Report"), tr("One self-contained HTML page."), "HTML (*.html)", name != "OUTPUT", by_default
    )


def seed() -> Parameter:
    return whole("SEED", tr("Random seed"), tr("The same seed gives the same result."), DEFAULT_SEED, 0)
