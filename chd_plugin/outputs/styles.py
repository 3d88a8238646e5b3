"""How each kind of output looks. A style is a function that takes the layer.

Looks are written as QGIS's symbol properties: sizes in mm, and colours as #rrggbb or "red,green,blue,opacity".
"""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRasterLayer,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ...core.series.raster import Raster
from ..about import tr
from .dressing import Style
from .symbology import VIRIDIS, add_labels, graduate, shade

_BLUE_TO_RED = ("#1d4f91", "#8fbbdc", "#ffffff", "#f2a27e", "#9e1527")
_DARK_BLUE = "#14506b"
#: Only the best estimates are labelled, or a search grid would vanish under its labels.
_LABELLED_RANKS = 10
#: Steps of the golden angle around the colour wheel keep successive hues far apart.
_GOLDEN_ANGLE_DEGREES = 137


def chd_points(layer: QgsVectorLayer) -> None:
    """Coloured and labelled by CHD. A status other than ok adds a question mark, or stands in for a missing CHD."""
    graduate(layer, "chd_km", unit="km")
    add_labels(layer, """coalesce(round("chd_km") || if("status" = 'ok', '', '?'), "status")""")


def chd_buffers(layer: QgsVectorLayer) -> None:
    """A solid circle at the CHD between two dashed ones."""
    # A hundred origins overlap heavily, so the fill and the dashed circles are faint.
    solid = {"color": "95,176,201,10", "outline_color": _DARK_BLUE, "outline_width": "0.2"}
    dashed = {"style": "no", "outline_color": "20,80,107,130", "outline_width": "0.15", "outline_style": "dash"}
    categories = [
        _fill_category("chd", solid, tr("CHD")),
        _fill_category("small", dashed, tr("CHD − 2σ")),
        _fill_category("big", dashed, tr("CHD + 2σ")),
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer("ring", categories))


def footprints(layer: QgsVectorLayer) -> None:
    """Orange outlines, dotted for a footprint that the data's edge cuts short."""
    solid = {"color": "213,94,0,18", "outline_color": "#a34700", "outline_width": "0.3"}
    dotted = {**solid, "outline_style": "dot"}
    categories = [
        _fill_category(0, solid, tr("whole")),
        _fill_category(1, dotted, tr("cut by the data's edge")),
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer('if("cut_share" > 0, 1, 0)', categories))


def estimates(layer: QgsVectorLayer) -> None:
    """Coloured by their mean, with the best labelled by rank."""
    graduate(layer, "mean", unit="")
    add_labels(layer, f"""if("rank" <= {_LABELLED_RANKS}, '#' || "rank", NULL)""")


def wind(layer: QgsVectorLayer) -> None:
    """Coloured by mean speed, and labelled with the series' name."""
    graduate(layer, "mean", unit="")
    add_labels(layer, '"series"')


def numbered(field: str) -> Style:
    """Yellow markers, labelled with this field."""

    def style(layer: QgsVectorLayer) -> None:
        look = {"color": "#f4b400", "size": "3.4", "outline_color": _DARK_BLUE, "outline_width": "0.4"}
        layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(look)))
        add_labels(layer, f'"{field}"')

    return style


def strata(layer: QgsVectorLayer) -> None:
    """A pale, see-through colour for each station's stratum."""
    symbol = QgsFillSymbol.createSimple({"outline_color": _DARK_BLUE, "outline_width": "0.2"})
    hue = f'("station_id" * {_GOLDEN_ANGLE_DEGREES}) % 360'
    colour = QgsProperty.fromExpression(f"color_hsva({hue}, 40, 90, 110)")
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyFillColor, colour)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def surface(raster: Raster) -> Style:
    """The first band, with colours spread over its usual values."""
    low, high = raster.usual_range()
    first_band = next(iter(raster.bands.values()))
    unit = first_band.units
    return lambda layer: shade(layer, low, high, VIRIDIS, unit)


def correlation(layer: QgsRasterLayer) -> None:
    """Blue at -1, white at 0 and red at 1."""
    shade(layer, -1.0, 1.0, _BLUE_TO_RED)


def _fill_category(value: object, look: Mapping[str, str], legend: str) -> QgsRendererCategory:
    return QgsRendererCategory(value, QgsFillSymbol.createSimple(look), legend)
