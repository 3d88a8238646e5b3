import pytest
from sources import QUIET
from table_files import written

from chd_toolbox.core import ChdError
from chd_toolbox.core.reading.tables.plain import read_plain_table

CURVES = {
    "old mac line ends": "speed,power\r3,0\r7.5,400\r12,850",
    "a title, units and a total": "V52\nspeed;power\nm/s;kW\n3;0\n7,5;400\n12;850\nTotal;1250\n",
    "comments": "# V52\nspeed,power\n3,0\n# rated from 12, 13\n7.5,400\n12,850\n",
}


@pytest.mark.parametrize("form", CURVES)
def test_the_numbers_are_found_among_the_notes(tmp_path, form):
    table = read_plain_table(written(tmp_path, CURVES[form]), "auto", QUIET)
    assert table.numbers("speed").tolist() == [3, 7.5, 12]
    assert table.numbers("power").tolist() == [0, 400, 850]


def test_columns_without_a_header_are_numbered(tmp_path):
    table = read_plain_table(written(tmp_path, "3 0\n12 850\n"), "auto", QUIET)
    assert table.header == ["column 1", "column 2"]


def test_a_file_of_words_is_refused(tmp_path):
    with pytest.raises(ChdError, match="no rows with two numbers"):
        read_plain_table(written(tmp_path, "speed,power\nlow,none\n"), "auto", QUIET)
