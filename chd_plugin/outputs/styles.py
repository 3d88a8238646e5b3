"""How the outputs look."""

from __future__ import annotations

from qgis.core import (
    QgsBasicNumericFormat,
    QgsCategorizedSymbolRenderer,
    QgsClassificationPrettyBreaks,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...core.series.raster import Raster
from ..about import tr
from .dressing import Style

#: Five stops of viridis (Smith and van der Walt, CC0), which reads in grey and to the colour-blind.
VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
_BLUE_TO_RED = ("#1d4f91", "#8fbbdc", "#ffffff", "#f2a27e", "#9e1527")
_INK = "#14506b"


def colour_ramp(colours: tuple[str, ...] = VIRIDIS) -> QgsGradientColorRamp:
    # Built here, since a headless profile may have no style library.
    stops = [QgsGradientStop(i / (len(colours) - 1), QColor(colour)) for i, colour in enumerate(colours)]
    return QgsGradientColorRamp(stops[0].color, stops[-1].color, False, stops[1:-1])


def label(layer: QgsVectorLayer, expression: str) -> None:
    halo, text, settings = QgsTextBufferSettings(), QgsTextFormat(), QgsPalLayerSettings()
    halo.setEnabled(True)
    halo.setSize(0.7)
    text.setSize(8)
    text.setBuffer(halo)
    settings.setFormat(text)
    settings.fieldName, settings.isExpression, settings.dist = expression, True, 1.6
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def graduate(layer: QgsVectorLayer, field: str, unit: str) -> None:
    """Colour points by one of our own fields. Rules, unlike classes, also draw the rows where it is NULL."""
    index = layer.fields().lookupField(field)
    values = [value for value in layer.uniqueValues(index) if isinstance(value, (int, float))]
    classes = QgsClassificationPrettyBreaks().classes(min(values), max(values), 5) if len(set(values)) > 1 else []
    breaks = [found.upperBound() for found in classes[:-1]]
    root, ramp = QgsRuleBasedRenderer.Rule(None), colour_ramp()
    for step, (low, high) in enumerate(zip([None, *breaks], [*breaks, None])):
        tests = [f'"{field}" {sign} {limit!r}' for sign, limit in ((">=", low), ("<", high)) if limit is not None]
        if low is None:
            text = f"{max(values, default=0):.4g} {unit}" if high is None else f"< {high:g} {unit}"
        else:
            text = f"≥ {low:g} {unit}" if high is None else f"{low:g} - {high:g} {unit}"
        colour = ramp.color(step / len(breaks) if breaks else 0.5).name()
        symbol = QgsMarkerSymbol.createSimple({"color": colour, "size": "3", "outline_color": "#222222"})
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, " AND ".join(tests) or f'"{field}" IS NOT NULL', text))
    cross = QgsMarkerSymbol.createSimple(
        {"name": "cross2", "size": "2.6", "outline_color": "#b3261e", "outline_width": "0.5"}
    )
    root.appendChild(QgsRuleBasedRenderer.Rule(cross, 0, 0, f'"{field}" IS NULL', tr("no value")))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def chd_points(layer: QgsVectorLayer) -> None:
    graduate(layer, "chd_km", "km")
    label(layer, """coalesce(round("chd_km") || if("status" = 'ok', '', '?'), "status")""")


def chd_buffers(layer: QgsVectorLayer) -> None:
    # A hundred origins overlap heavily, so the fill and the outer circles are faint.
    faint = {"style": "no", "outline_color": "20,80,107,130", "outline_width": "0.15", "outline_style": "dash"}
    solid = {"color": "95,176,201,10", "outline_color": _INK, "outline_width": "0.2"}
    rings = (("chd", solid, tr("CHD")), ("small", faint, tr("CHD − 2σ")), ("big", faint, tr("CHD + 2σ")))
    categories = [QgsRendererCategory(ring, QgsFillSymbol.createSimple(look), text) for ring, look, text in rings]
    layer.setRenderer(QgsCategorizedSymbolRenderer("ring", categories))


def footprints(layer: QgsVectorLayer) -> None:
    whole = {"color": "213,94,0,18", "outline_color": "#a34700", "outline_width": "0.3"}
    kinds = ((0, whole, tr("whole")), (1, {**whole, "outline_style": "dot"}, tr("cut by the data's edge")))
    categories = [QgsRendererCategory(cut, QgsFillSymbol.createSimple(look), text) for cut, look, text in kinds]
    layer.setRenderer(QgsCategorizedSymbolRenderer('if("cut_share" > 0, 1, 0)', categories))


def estimates(layer: QgsVectorLayer) -> None:
    graduate(layer, "mean", "")
    label(layer, """if("rank" <= 10, '#' || "rank", NULL)""")


def wind(layer: QgsVectorLayer) -> None:
    graduate(layer, "mean", "")
    label(layer, '"series"')


def numbered(field: str) -> Style:
    def style(layer: QgsVectorLayer) -> None:
        look = {"color": "#f4b400", "size": "3.4", "outline_color": _INK, "outline_width": "0.4"}
        layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(look)))
        label(layer, f'"{field}"')

    return style


def strata(layer: QgsVectorLayer) -> None:
    symbol = QgsFillSymbol.createSimple({"outline_color": _INK, "outline_width": "0.2"})
    # The golden angle keeps the hues of successive strata apart.
    colour = QgsProperty.fromExpression('color_hsva(("station_id" * 137) % 360, 40, 90, 110)')
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyFillColor, colour)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _shade(layer: QgsRasterLayer, low: float, high: float, colours: tuple[str, ...], unit: str = "") -> None:
    ramp = QgsColorRampShader(low, high, colour_ramp(colours))
    values = [low + (high - low) * step / (len(colours) - 1) for step in range(len(colours))]
    ramp.setColorRampItemList(
        [QgsColorRampShader.ColorRampItem(value, QColor(c), f"{value:g} {unit}") for value, c in zip(values, colours)]
    )
    legend, number = QgsColorRampLegendNodeSettings(), QgsBasicNumericFormat()
    number.setNumberDecimalPlaces(0 if high - low > 20 else 2)
    legend.setNumericFormat(number)
    legend.setSuffix(f" {unit}")
    ramp.setLegendSettings(legend)
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)


def surface(raster: Raster) -> Style:
    """The first band, with colours spread over its usual values."""
    (low, high), unit = raster.usual_range(), next(iter(raster.bands.values())).units
    return lambda layer: _shade(layer, low, high, VIRIDIS, unit)


def correlation(layer: QgsRasterLayer) -> None:
    _shade(layer, -1.0, 1.0, _BLUE_TO_RED)
