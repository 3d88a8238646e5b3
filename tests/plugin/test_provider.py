from qgis.core import QgsApplication


def test_qgis_3_and_4_are_offered_the_same_raster_formats():
    provider = QgsApplication.processingRegistry().providerById("chd")
    assert provider.supportedOutputRasterLayerExtensions() == ["tif", "nc"]
    assert provider.supportedOutputRasterLayerFormatAndExtensions() == [("GTiff", "tif"), ("netCDF", "nc")]
