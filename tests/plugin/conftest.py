import pytest
from qgis.gui import QgsLayerTreeView

import chd_toolbox


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing, qgis_iface):
    # pytest-qgis's stand-in for the window lacks what QGIS 3.40 asks of it when it loads results.
    type(qgis_iface).layerTreeView = lambda _: QgsLayerTreeView()
    loaded = chd_toolbox.classFactory(qgis_iface)
    loaded.initGui()
    yield loaded
    loaded.unload()
