import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sources import QUIET
from table_files import CLEAN, LONG, SITES, TEXT, assert_clean, written

from chd_toolbox.core import ChdError, Progress, read_series


def test_every_way_to_give_places(tmp_path):
    path, frame = written(tmp_path, TEXT), pd.DataFrame(SITES, ["Latitude", "Longitude"]).T[::-1]
    sites = written(tmp_path, frame.to_csv(sep=";", decimal=",", index_label="id").encode("cp1252"), "sites.csv")
    own = written(tmp_path, LONG.join(frame, on="station").to_csv(index=False), "own.csv")
    rows = written(tmp_path, TEXT.replace("\n", "\nlat,56.2,-3.5\nlon,10.2,-170\n", 1), "rows.csv")
    for table, given in ((path, SITES), (path, frame), (path, sites), (own, None), (rows, None)):
        found = read_series(table, sites=given, progress=QUIET)
        assert_clean(found)
        assert_allclose(np.transpose([found.lat, found.lon]), list(SITES.values()))


def test_unmatched_names_and_likely_marks_are_reported(tmp_path):
    said, path = [], written(tmp_path, CLEAN.to_csv(na_rep="-999"))
    read_series(path, sites={"b": (1, 2), "C": (3, 4)}, progress=Progress(info=said.append, warn=said.append))
    for part in ("holds -999", "Sites without a series: C", "No place is known for Århus"):
        assert part in "\n".join(said)
    assert_clean(read_series(path, valid_min=-100))
    with pytest.raises(ChdError, match="No name in sites= matches"):
        read_series(path, sites={"C": (3, 4)}, progress=QUIET)
