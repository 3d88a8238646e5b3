"""What the styles are built from: colour ramps, labels, graduated points and shaded rasters."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from qgis.core import (
    QgsBasicNumericFormat,
    QgsClassificationPrettyBreaks,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ..about import tr

#: Five stops of viridis (Smith and van der Walt, CC0), which reads in grey and to the colour-blind.
VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")

# Small labels that stay legible on any background, just clear of a 3 mm marker.
_LABEL_SIZE_PT = 8
_LABEL_HALO_MM = 0.7
_LABEL_OFFSET_MM = 1.6

#: About as many colours as the eye tells apart on small markers. Round breaks may give one more or fewer.
_CLASSES = 5
_NO_VALUE_MARKER = {"name": "cross2", "size": "2.6", "outline_color": "#b3261e", "outline_width": "0.5"}
#: A legend that spans more than this, as one in km does, shows whole numbers.
_WIDEST_SPAN_WITH_DECIMALS = 20


def add_labels(layer: QgsVectorLayer, expression: str) -> None:
    """Label each feature with the value of a QGIS expression."""
    halo = QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(_LABEL_HALO_MM)

    text_format = QgsTextFormat()
    text_format.setSize(_LABEL_SIZE_PT)
    text_format.setBuffer(halo)

    settings = QgsPalLayerSettings()
    settings.setFormat(text_format)
    settings.fieldName = expression
    settings.isExpression = True
    settings.dist = _LABEL_OFFSET_MM
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


@dataclass(frozen=True)
class _ValueClass:
    """One entry in the legend of graduated points."""

    #: A QGIS expression that is true for its features.
    condition: str
    legend: str


def graduate(layer: QgsVectorLayer, field: str, unit: str) -> None:
    """Colour points by a field of numbers, in classes with round limits, and mark NULL with a red cross."""
    all_values = layer.uniqueValues(layer.fields().lookupField(field))
    numbers = [value for value in all_values if isinstance(value, (int, float))]
    classes = _value_classes(field, numbers, unit)

    # QGIS's graduated renderer would hide the rows where the field is NULL, so each class is a rule.
    root = QgsRuleBasedRenderer.Rule(None)
    for value_class, colour in zip(classes, _viridis_colours(len(classes))):
        marker = QgsMarkerSymbol.createSimple({"color": colour, "size": "3", "outline_color": "#222222"})
        root.appendChild(QgsRuleBasedRenderer.Rule(marker, filterExp=value_class.condition, label=value_class.legend))
    cross = QgsMarkerSymbol.createSimple(_NO_VALUE_MARKER)
    root.appendChild(QgsRuleBasedRenderer.Rule(cross, filterExp=f'"{field}" IS NULL', label=tr("no value")))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _value_classes(field: str, numbers: Sequence[float], unit: str) -> list[_ValueClass]:
    """From low to high. The first and last are open-ended, so that every number falls in a class."""
    breaks = _round_breaks(numbers)
    if not breaks:
        return [_ValueClass(f'"{field}" IS NOT NULL', f"{max(numbers, default=0):.4g} {unit}")]
    classes = [_ValueClass(f'"{field}" < {breaks[0]!r}', f"< {breaks[0]:g} {unit}")]
    for low, high in zip(breaks, breaks[1:]):
        classes.append(_ValueClass(f'"{field}" >= {low!r} AND "{field}" < {high!r}', f"{low:g} - {high:g} {unit}"))
    classes.append(_ValueClass(f'"{field}" >= {breaks[-1]!r}', f"≥ {breaks[-1]:g} {unit}"))
    return classes


def _round_breaks(numbers: Sequence[float]) -> list[float]:
    """The limits between one class and the next. There are none if the numbers do not differ."""
    if len(set(numbers)) <= 1:
        return []
    ranges = QgsClassificationPrettyBreaks().classes(min(numbers), max(numbers), _CLASSES)
    return [one_range.upperBound() for one_range in ranges[:-1]]


def _viridis_colours(count: int) -> list[str]:
    """Evenly spread from one end of the ramp to the other. A single colour comes from its middle."""
    ramp = _colour_ramp(VIRIDIS)
    positions = _evenly_spaced(0.0, 1.0, count) if count > 1 else [0.5]
    return [ramp.color(position).name() for position in positions]


def shade(layer: QgsRasterLayer, low: float, high: float, colours: Sequence[str], unit: str = "") -> None:
    """Show the first band with the colours spread evenly from ``low`` to ``high``."""
    items = []
    for value, colour in zip(_evenly_spaced(low, high, len(colours)), colours):
        items.append(QgsColorRampShader.ColorRampItem(value, QColor(colour), f"{value:g} {unit}"))
    ramp_shader = QgsColorRampShader(low, high, _colour_ramp(colours))
    ramp_shader.setColorRampItemList(items)
    ramp_shader.setLegendSettings(_ramp_legend(high - low, unit))

    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp_shader)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band=1, shader=shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)


def _ramp_legend(span: float, unit: str) -> QgsColorRampLegendNodeSettings:
    number_format = QgsBasicNumericFormat()
    number_format.setNumberDecimalPlaces(0 if span > _WIDEST_SPAN_WITH_DECIMALS else 2)
    legend = QgsColorRampLegendNodeSettings()
    legend.setNumericFormat(number_format)
    legend.setSuffix(f" {unit}")
    return legend


def _colour_ramp(colours: Sequence[str]) -> QgsGradientColorRamp:
    """A gradient through the colours. It is built here, since a headless profile may have no style library."""
    positions = _evenly_spaced(0.0, 1.0, len(colours))
    stops = [QgsGradientStop(position, QColor(colour)) for position, colour in zip(positions, colours)]
    first, *between, last = stops
    return QgsGradientColorRamp(first.color, last.color, discrete=False, stops=between)


def _evenly_spaced(low: float, high: float, count: int) -> list[float]:
    return np.linspace(low, high, count).tolist()
