"""CHD Toolbox: a QGIS plugin (``chd_plugin``) on a plain Python library (``core``)."""


def classFactory(iface: object) -> object:
    """QGIS's entry point. The import is late so that the library works without QGIS."""
    from chd_toolbox.chd_plugin.plugin import ChdPlugin

    return ChdPlugin(iface)
