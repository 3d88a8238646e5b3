import pytest

import chd_toolbox


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing, qgis_iface):
    loaded = chd_toolbox.classFactory(qgis_iface)
    loaded.initGui()
    yield loaded
    loaded.unload()
