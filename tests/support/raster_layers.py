"""Reading a raster as QGIS shows it."""

from qgis.core import QgsPointXY


def value_at(layer, y, x, band=1):
    """The value at a place in the layer's CRS: for EPSG:4326, a latitude and a longitude."""
    value, _ = layer.dataProvider().sample(QgsPointXY(x, y), band)
    return value
