import pytest
from weather import known_field, saved

from chd_toolbox.scripts.headless import QgisProcess


@pytest.fixture(scope="session")
def field():
    """A CHD of 200 km everywhere, over 50 to 60 N and 0 to 20 E. Copy it before changing it."""
    return known_field()


@pytest.fixture(scope="session")
def field_file(field, tmp_path_factory):
    return saved(field, tmp_path_factory.mktemp("field") / "field.nc")


@pytest.fixture(params=["gdal", "xarray"])
def reader(request):
    return request.param


@pytest.fixture(scope="session")
def qgis_process(tmp_path_factory):
    return QgisProcess(tmp_path_factory.mktemp("profile"))
