import pytest
from sources import read_all

from chd_toolbox.core import ChdError


@pytest.mark.parametrize("address", ["http://127.0.0.1:9/a.nc", "/vsicurl/http://127.0.0.1:9/a.nc"])
def test_an_address_is_only_ever_a_path(address, reader):
    with pytest.raises(ChdError, match="does not exist"):
        read_all(address, reader=reader)
