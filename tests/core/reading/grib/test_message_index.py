"""A broken file is called damaged, and a sound one that we cannot read never is."""

import numpy as np
import pytest
from grib_messages import grib_file, message
from sources import read_all

from chd_toolbox.core import ChdError, Progress, read_series


def hours(edition):
    return [message(edition, dataTime=100 * hour) for hour in range(3)]


@pytest.mark.parametrize("between", [b"\0" * 1000, b"\r\r\n\x03\x01\r\r\n001\r\r\nHTXA50 ECMF 011200\r\r\n"])
def test_padding_and_bulletin_headings_are_passed_over(tmp_path, between):
    assert len(read_all(grib_file(tmp_path, between.join(hours(1)), b"\0" * 70)).values) == 3


def test_editions_may_be_mixed(tmp_path):
    assert len(read_all(grib_file(tmp_path, *hours(1)[:2], hours(2)[2])).values) == 3


@pytest.mark.parametrize("edition", [1, 2])
def test_a_cut_anywhere_in_the_last_message_is_noticed(tmp_path, edition):
    first, last, _ = hours(edition)
    for length in range(1, len(last.rstrip(b"\0")), 3):
        with pytest.raises(ChdError, match="truncated or damaged"):
            read_all(grib_file(tmp_path, first, last[:length]))


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize(
    "spoil",
    [lambda octets: b"\0" * 4 + octets[4:], lambda octets: octets[:-20], lambda octets: octets[-30:]],
    ids=["no start", "no end", "only its end"],
)
def test_a_broken_message_among_sound_ones_is_not_dropped(tmp_path, edition, spoil):
    first, middle, last = hours(edition)
    with pytest.raises(ChdError, match="truncated or damaged"):
        read_all(grib_file(tmp_path, first, spoil(middle), last))


@pytest.mark.parametrize(
    ("sample", "cause"), [("reduced_gg_pl_32", "on a reduced grid"), ("sh_pl", "stored as spherical harmonics")]
)
@pytest.mark.parametrize("edition", [1, 2])
def test_grids_without_rows_and_columns_are_refused_for_that(tmp_path, edition, sample, cause):
    unreadable = message(edition, None, sample, grid={}, paramId=130)
    with pytest.raises(ChdError, match=f"t is {cause}.*regular grid"):
        read_all(grib_file(tmp_path, unreadable))

    path = grib_file(tmp_path, unreadable, message(edition))
    with pytest.raises(ChdError, match=f"t is {cause}"):
        read_all(path, variable="t")
    warnings = []
    assert read_series(path, (54, 1), progress=Progress(warn=warnings.append)).attrs["variable"] == "si10"
    assert cause in warnings[0]


def test_second_order_packing_is_refused_for_that(tmp_path):
    octets = message(1, np.arange(35) ** 2, packing="grid_second_order")
    with pytest.raises(ChdError, match=r"si10 is in GRIB1's second-order packing.*grid_simple"):
        read_all(grib_file(tmp_path, message(1, dataTime=0), octets))
