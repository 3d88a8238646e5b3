import pytest
from grid_forms import levels_and_members
from sources import read_all

from chd_toolbox.core import ChdError


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return levels_and_members(tmp_path_factory.mktemp("members")).path


@pytest.mark.parametrize(
    ("select", "cause"),
    [
        ("", r'varies along member \(a, b\); choose one, as with select="member=a"'),
        ("member=a", 'select="member=a, pressure_level=1000"'),
        ("member=a,level=700", "no pressure_level 700; set select= to one of 1000, 850"),
        ("depth=3", "no such dimension"),
        ("850", "Cannot read select="),
    ],
)
def test_select_says_what_it_needs(path, reader, select, cause):
    with pytest.raises(ChdError, match=cause):
        read_all(path, select=select, reader=reader)
