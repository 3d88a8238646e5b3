import pytest
from sources import read_all

from chd_toolbox.core import ChdError


def test_an_object_of_another_type_is_told_what_can_be_read(small):
    with pytest.raises(ChdError, match="ndarray; give a path, an xarray DataArray or Dataset, or a pandas DataFrame"):
        read_all(small.values)
