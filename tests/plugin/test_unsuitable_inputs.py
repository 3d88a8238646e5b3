"""What each algorithm does with a broken input, the other kind of input, and one that holds next to nothing."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from gis import NAMES, Log, all_outputs, column, memory_layer, points_at, refusal, run
from weather import saved

READING_DATA = [name for name in NAMES if name not in ("compare", "demo", "interpolate")]


@dataclass(frozen=True)
class BrokenFile:
    content: bytes
    cause: str


BROKEN_FILES = {
    "empty.csv": BrokenFile(b"", cause="empty.csv is empty"),
    "header.csv": BrokenFile(b"time,a\n", cause="nor a table with dates"),
    "junk.csv": BrokenFile(bytes(range(256)), cause="is not a NetCDF, GRIB, CSV or xlsx file"),
    "words.csv": BrokenFile(b"time,a\n2020-01-01,x\n", cause="has no column of numbers"),
}


@pytest.mark.parametrize("name", READING_DATA)
def test_a_broken_input_is_refused_with_its_cause(name, first_runs, tmp_path):
    def refusal_of(path):
        return refusal(f"chd:{name}", **{**first_runs[name], "INPUT": str(path)})

    assert "holds no NetCDF, GRIB or table files" in refusal_of(tmp_path)
    assert "none.nc does not exist" in refusal_of(tmp_path / "none.nc")
    for file_name, broken in BROKEN_FILES.items():
        (tmp_path / file_name).write_bytes(broken.content)
        assert broken.cause in refusal_of(tmp_path / file_name)


@pytest.mark.parametrize("name", READING_DATA)
def test_a_blank_input_and_an_unknown_variable_are_named(name, first_runs):
    # chd:simulate can do without INPUT, and says what it needs instead. For the others, QGIS itself objects.
    cause = "SHAPE, SCALE and DECAY" if name == "simulate" else "Incorrect parameter value for INPUT"
    assert cause in refusal(f"chd:{name}", **{**first_runs[name], "INPUT": ""})
    assert "nonsense" in refusal(f"chd:{name}", **first_runs[name], VARIABLE="nonsense")


def test_wrong_points_to_interpolate():
    words = memory_layer("Point?crs=EPSG:4326&field=chd_km:string", ("POINT(1 1)", "far"))
    assert "no features" in refusal("chd:interpolate", POINTS=points_at())
    assert "no field chd_km" in refusal("chd:interpolate", POINTS=points_at((1, 1)))
    assert "does not hold numbers" in refusal("chd:interpolate", POINTS=words)


@dataclass(frozen=True)
class Refused:
    #: A telling piece of the message.
    cause: str


@dataclass(frozen=True)
class Works:
    why: str
    #: Some of the values that it returns.
    returns: dict = dataclasses.field(default_factory=dict)
    #: A piece of a warning that it gives.
    warns: str = ""
    #: The status of its one origin.
    status: str = ""
    #: Whether the series that it writes has no value at all.
    is_blank: bool = False


ON_A_GRID = Works("it is made for grids")
AT_THE_ORIGIN = Works("it takes the series of the origin's cell")
NEEDS_A_GRID = Refused("needs a grid")
NEEDS_SITES = Refused("set SITES")
NEEDS_A_SECOND_SERIES = Refused("no series beside point_1")
TOO_FEW_STEPS = Refused("too few time steps for a correlation (1)")
NO_PAIRS = Refused("No two places")
TOO_FEW_PLACES = Refused("at least 3")
TOO_FEW_CANDIDATES = Refused("5 sites are wanted, but only")
NO_WIND = Refused("varying speeds")
NOTHING_TO_FIT = Refused("point_1 is constant")
ONE_SERIES_IN_ALL_ROLES = Refused("point_1 would serve as wind, solar and load at once")

#: What a grid of zeros and a grid of NaN have in common.
WITHOUT_VARIATION = {
    "points": Works("a chosen origin always keeps its row", returns={"MEAN_CHD_KM": None}, status="no_data"),
    "random": Refused("constant or empty"),
    "map": Refused("the series is constant or empty"),
    "correlation": Refused("constant or empty"),
    "correlogram": NO_PAIRS,
    "estimate": TOO_FEW_PLACES,
    "network": TOO_FEW_PLACES,
    "portfolio": TOO_FEW_CANDIDATES,
    "windstats": NO_WIND,
    "simulate": NOTHING_TO_FIT,
    "curtailment": NEEDS_A_SECOND_SERIES,
    "supplymix": ONE_SERIES_IN_ALL_ROLES,
}

#: By input and algorithm. Every run is also given ORIGIN=8,55, which an algorithm without that parameter ignores.
OUTCOMES = {
    "grid": {
        "points": ON_A_GRID,
        "random": ON_A_GRID,
        "map": ON_A_GRID,
        "correlation": ON_A_GRID,
        "correlogram": Works("cells serve as stations"),
        "estimate": Works("cells serve as stations"),
        "network": ON_A_GRID,
        "portfolio": ON_A_GRID,
        "windstats": AT_THE_ORIGIN,
        "simulate": AT_THE_ORIGIN,
        "curtailment": NEEDS_A_SECOND_SERIES,
        "bootstrap": AT_THE_ORIGIN,
        "displace": AT_THE_ORIGIN,
        "supplymix": ONE_SERIES_IN_ALL_ROLES,
        "inspect": Works("it describes any input", returns={"STEPS": 150, "CELLS": 11 * 13}),
        "extract": AT_THE_ORIGIN,
    },
    "table_without_sites": {
        "points": NEEDS_SITES,
        "random": NEEDS_SITES,
        "map": NEEDS_A_GRID,
        "correlation": NEEDS_A_GRID,
        "correlogram": NEEDS_SITES,
        "estimate": NEEDS_SITES,
        "network": NEEDS_SITES,
        "portfolio": TOO_FEW_CANDIDATES,  # it needs no sites, but only three series vary
        "curtailment": Works("it finds its columns by name, and so does not use the origin"),
        "inspect": Works("it describes any input", returns={"STEPS": 300, "CELLS": 4}),
        # These need no sites, except to find the series nearest to the origin.
        "windstats": NEEDS_SITES,
        "simulate": NEEDS_SITES,
        "bootstrap": NEEDS_SITES,
        "displace": NEEDS_SITES,
        "supplymix": NEEDS_SITES,
        "extract": NEEDS_SITES,
    },
    "table_of_one_step": {
        "points": TOO_FEW_STEPS,
        "random": TOO_FEW_STEPS,
        "map": NEEDS_A_GRID,
        "correlation": TOO_FEW_STEPS,
        "correlogram": TOO_FEW_STEPS,
        "estimate": TOO_FEW_STEPS,
        "network": TOO_FEW_STEPS,
        "portfolio": TOO_FEW_STEPS,
        "windstats": NO_WIND,
        "simulate": NOTHING_TO_FIT,
        "curtailment": Refused("records that overlap"),
        "bootstrap": Refused("POOL"),
        "displace": Works("each value is displaced on its own"),
        "supplymix": ONE_SERIES_IN_ALL_ROLES,
        "inspect": Works("it describes any input", returns={"STEPS": 1}),
        "extract": Works("one step is a series too"),
    },
    "grid_of_zeros": {
        **WITHOUT_VARIATION,
        "bootstrap": Works("zeros resample to zeros, whose means have no ratio", returns={"MEAN_RATIO": None}),
        "displace": Works("each value is displaced on its own"),
        "inspect": Works("it describes any input", returns={"MISSING_SHARE": 0}),
        "extract": AT_THE_ORIGIN,
    },
    "grid_of_nan": {
        **WITHOUT_VARIATION,
        "bootstrap": Refused("30 are missing"),
        "displace": Works("a missing value stays missing, even if all are", is_blank=True),
        "inspect": Works("it describes any input", returns={"MISSING_SHARE": 1}),
        "extract": Works("a missing value stays missing, even if all are", is_blank=True),
    },
    "grid_of_one_cell": {
        "points": Works("the level is not reached within the data", returns={"MEAN_CHD_KM": None}, status="beyond"),
        "random": Works("it draws the cell that there is", warns="only 1 cell", status="beyond"),
        "map": Refused("at 1 cell the correlation does not fall to the level of 0.5"),
        "correlation": Works("the cell has a correlation with itself"),
        "correlogram": NO_PAIRS,
        "estimate": TOO_FEW_PLACES,
        "network": TOO_FEW_PLACES,
        "portfolio": TOO_FEW_CANDIDATES,
        "windstats": AT_THE_ORIGIN,
        "simulate": AT_THE_ORIGIN,
        "curtailment": NEEDS_A_SECOND_SERIES,
        "bootstrap": AT_THE_ORIGIN,
        "displace": AT_THE_ORIGIN,
        "supplymix": ONE_SERIES_IN_ALL_ROLES,
        "inspect": Works("it describes any input", returns={"CELLS": 1}),
        "extract": AT_THE_ORIGIN,
    },
}


def cases_that_end_as(kind):
    """Pairs of input and algorithm. An algorithm that is missing from OUTCOMES is an error."""
    return [(data, name) for data in OUTCOMES for name in READING_DATA if isinstance(OUTCOMES[data][name], kind)]


@pytest.fixture(scope="module")
def inputs(first_runs, field, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unsuitable")
    one_step = folder / "one.csv"
    one_step.write_text("time,lat,lon,wind,solar,load,curtailed\n2020-01-01,55,8,1,1,1,1\n")
    return {
        "grid": first_runs["map"]["INPUT"],
        "table_without_sites": first_runs["bootstrap"]["INPUT"],
        "table_of_one_step": str(one_step),
        "grid_of_zeros": saved(field[:30] * 0, folder / "zeros.nc"),
        "grid_of_nan": saved(field[:30] * np.nan, folder / "nan.nc"),
        "grid_of_one_cell": saved(field[:, 10:11, 10:11], folder / "cell.nc"),
    }


@pytest.mark.parametrize(("data", "name"), cases_that_end_as(Refused))
def test_an_input_that_cannot_serve_is_refused_with_its_cause(data, name, inputs, tmp_path):
    message = refusal(f"chd:{name}", INPUT=inputs[data], ORIGIN="8,55", **all_outputs(name, tmp_path))
    assert OUTCOMES[data][name].cause in message
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("data", "name"), cases_that_end_as(Works))
def test_an_input_that_can_serve_works(data, name, inputs, tmp_path):
    expected = OUTCOMES[data][name]
    log = Log()
    outputs = all_outputs(name, tmp_path)
    result = run(f"chd:{name}", log, INPUT=inputs[data], ORIGIN="8,55", **outputs)

    assert result["OUTPUT"] == outputs["OUTPUT"]
    assert {key: result[key] for key in expected.returns} == pytest.approx(expected.returns)
    assert expected.warns in "\n".join(log.warnings)
    if expected.status:
        assert column(result["OUTPUT"], "status") == [expected.status]
    if result["OUTPUT"].endswith(".csv"):
        written = pd.read_csv(result["OUTPUT"], index_col=0)
        assert written.isna().all(axis=None) == expected.is_blank
