"""Short ways to declare parameters. Algorithms import this module as ``declare``.

Most take the parameter's name, its label in the dialog and its help. A help text says what the parameter does, in the
user's words, and then its default.
"""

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

#: Any of QGIS's parameter definitions.
Parameter = Any

# The kinds of layer that a parameter takes or writes.
POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
ANY_TABLE = QgsProcessing.SourceType.TypeVector
ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry

#: Enough for a power-law exponent of 0.143; QGIS would show six.
_DECIMALS_SHOWN = 3
_DEFAULT_HOLD_OUT = 0.25


def _with_help(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    """The same parameters, moved to the dialog's Advanced section."""
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return list(parameters)


# Inputs of each kind


def file(name: str, label: str, help_text: str, kinds: str, optional: bool = False) -> Parameter:
    """A file to read. ``kinds`` is the file dialog's filter, as "Tables (*.csv *.xlsx)"."""
    # Only with "All files" in its filter does the parameter accept any name.
    file_filter = f"{kinds};;{tr('All files')} (*)"
    return _with_help(QgsProcessingParameterFile(name, label, optional=optional, fileFilter=file_filter), help_text)


def text(name: str, label: str, help_text: str, default: str | None = None) -> Parameter:
    """A line of text, which may be left empty."""
    return _with_help(QgsProcessingParameterString(name, label, defaultValue=default, optional=True), help_text)


def flag(name: str, label: str, help_text: str, default: bool = False) -> Parameter:
    """A check box."""
    return _with_help(QgsProcessingParameterBoolean(name, label, defaultValue=default), help_text)


def whole(name: str, label: str, help_text: str, default: int | None, least: int) -> Parameter:
    """A whole number. Without a default, it may be left empty."""
    parameter = QgsProcessingParameterNumber(
        name,
        label,
        type=QgsProcessingParameterNumber.Type.Integer,
        defaultValue=default,
        optional=default is None,
        minValue=least,
    )
    return _with_help(parameter, help_text)


def number(
    name: str, label: str, help_text: str, default: float | None, least: float | None = None, most: float | None = None
) -> Parameter:
    """A decimal number. Without a default, it may be left empty."""
    parameter = QgsProcessingParameterNumber(
        name,
        label,
        type=QgsProcessingParameterNumber.Type.Double,
        defaultValue=default,
        optional=default is None,
    )
    if least is not None:
        parameter.setMinimum(least)
    if most is not None:
        parameter.setMaximum(most)
    if default is not None:
        parameter.setMetadata({"widget_wrapper": {"decimals": _DECIMALS_SHOWN}})
    return _with_help(parameter, help_text)


def choice(name: str, label: str, help_text: str, labels: Mapping[str, str], default: str = "") -> Parameter:
    """A drop-down list. ``labels`` maps each short name to what the dialog shows; by default the first is chosen.

    A run may give the short name or QGIS's usual index. Saved models hold the index, so only ever append a choice.
    """
    names = list(labels)
    default_index = names.index(default) if default else 0
    parameter = QgsProcessingParameterEnum(
        name, label, options=[tr(shown) for shown in labels.values()], defaultValue=default_index
    )
    parameter.setMetadata({"short_names": names})
    return _with_help(parameter, f"{help_text} {tr('Short names')}: {', '.join(names)}.")


def short_names(parameter: Parameter) -> list[str]:
    """The short names of a ``choice``, in order. Any other parameter has none."""
    return parameter.metadata().get("short_names", [])


def extent(name: str, label: str, help_text: str) -> Parameter:
    """A box in any CRS, which may be left empty."""
    # qgis_process 3.22 calls an extent with a default mandatory, so defaults are applied in code.
    return _with_help(QgsProcessingParameterExtent(name, label, optional=True), help_text)


def point(name: str, label: str, optional: bool = False) -> Parameter:
    """One place, clicked or typed."""
    help_text = tr(
        "Press the button beside the box and click the map, or type longitude,latitude, as in 8,56 [EPSG:4326]."
    )
    return _with_help(QgsProcessingParameterPoint(name, label, optional=optional), help_text)


def features(name: str, label: str, help_text: str, kinds: Sequence[int], optional: bool = True) -> Parameter:
    """A vector layer, or its selected features. ``kinds`` lists what it may be, as ``[POINTS]``."""
    return _with_help(QgsProcessingParameterFeatureSource(name, label, types=kinds, optional=optional), help_text)


def field(name: str, label: str, help_text: str, layer: str, default: str | None = None) -> Parameter:
    """A field of the ``features`` parameter that is named ``layer``. It may be left empty."""
    parameter = QgsProcessingParameterField(
        name, label, defaultValue=default, parentLayerParameterName=layer, optional=True
    )
    return _with_help(parameter, help_text)


# Outputs of each kind. An optional one can be skipped, and starts out so unless it is made ``by_default``.


def layer_output(
    name: str, label: str, help_text: str, kind: int, optional: bool = False, by_default: bool = True
) -> Parameter:
    """A vector layer to write. ``kind`` is its geometry, as ``POINTS``."""
    parameter = QgsProcessingParameterFeatureSink(name, label, type=kind, optional=optional, createByDefault=by_default)
    return _with_help(parameter, help_text)


def file_output(
    name: str, label: str, help_text: str, kinds: str, optional: bool = False, by_default: bool = True
) -> Parameter:
    """A file to write. ``kinds`` is the file dialog's filter, as "CSV (*.csv)"."""
    parameter = QgsProcessingParameterFileDestination(
        name, label, fileFilter=kinds, optional=optional, createByDefault=by_default
    )
    return _with_help(parameter, help_text)


def raster_output(name: str, label: str) -> Parameter:
    help_text = tr("The raster to write: a GeoTIFF (.tif) or a CF NetCDF file (.nc).")
    return _with_help(QgsProcessingParameterRasterDestination(name, label), help_text)


def series_output(name: str, label: str, optional: bool = False) -> Parameter:
    help_text = tr("A CSV file with a column of times, and one column for each series.")
    return file_output(name, label, help_text, "CSV (*.csv)", optional=optional, by_default=not optional)


def report_output(name: str = "REPORT", by_default: bool = True) -> Parameter:
    """An HTML report. It can be skipped, unless it is the algorithm's main OUTPUT."""
    help_text = tr("The results as one HTML page, which needs no other file.")
    return file_output(name, tr("Report"), help_text, "HTML (*.html)", optional=name != "OUTPUT", by_default=by_default)


# Parameters that several algorithms have under the same name


def origins() -> list[Parameter]:
    """ORIGINS and ORIGIN, of which a run gives at most one."""
    help_text = tr(
        "The places to use: points in any CRS, or polygons for their centres. "
        "A grid needs these or one clicked origin. By default, a table gives all of its series."
    )
    return [
        features("ORIGINS", tr("Origins"), help_text, [ANY_GEOMETRY]),
        point("ORIGIN", tr("Or one origin, clicked on the map"), optional=True),
    ]


def name_field(layer: str) -> Parameter:
    """NAME_FIELD, a field of the parameter that is named ``layer``."""
    help_text = tr("Names each point's series after its value in this field. By default, they are point_1 and so on.")
    return field("NAME_FIELD", tr("Field that names the series"), help_text, layer)


def area() -> list[Parameter]:
    """EXTENT and MASK."""
    extent_help = tr(
        "Uses only the cells in this box. By default, the mask alone decides; without a mask, "
        "the box is Europe: 36.25 to 69.25 N and 6.75 W to 32.5 E."
    )
    mask_help = tr("Uses only the cells whose centre lies in these polygons. By default, there is no mask.")
    return [
        extent("EXTENT", tr("Extent, by default Europe"), extent_help),
        features("MASK", tr("Mask"), mask_help, [POLYGONS]),
    ]


def hold_out() -> Parameter:
    help_text = tr(
        "Keeps this share of the record, at its end, out of the fit, and tests the result on it. By default, {}."
    ).format(_DEFAULT_HOLD_OUT)
    return number("HOLD_OUT", tr("Share held out for testing"), help_text, _DEFAULT_HOLD_OUT, least=0.01, most=0.9)


def seed() -> Parameter:
    help_text = tr(
        "Starts the random draws: the same seed gives the same result, and another seed other draws. By default, {}."
    ).format(DEFAULT_SEED)
    return whole("SEED", tr("Random seed"), help_text, DEFAULT_SEED, least=0)
