import ast
import pickle
import re

import pytest
from weather import ROOT

from chd_toolbox.core import ChdError
from chd_toolbox.core.errors import NeedsChoice
from chd_toolbox.core.wording import counted, listing, spelled_for_processing, spelled_for_python


@pytest.mark.parametrize(
    ("message", "in_processing", "in_python"),
    [
        ("set `VARIABLE`.", "set VARIABLE.", "set variable=."),
        ("`CONVERT=wind_cf`", "CONVERT=wind_cf", 'convert="wind_cf"'),
        ("`DESEASONALISE=true`", "DESEASONALISE=true", "deseasonalise=True"),
        ("`VALID_MIN=0`", "VALID_MIN=0", "valid_min=0"),
        ("`SELECT=level=850`", "SELECT=level=850", 'select="level=850"'),
        ("`INPUT` is empty", "INPUT is empty", "data= is empty"),
        ("run `chd:points`", "run chd:points", "run chd_points()"),
        ("the columns LEVEL and `wind`", "the columns LEVEL and `wind`", "the columns LEVEL and `wind`"),
    ],
)
def test_each_front_end_spells_options_its_own_way(message, in_processing, in_python):
    assert spelled_for_processing(message) == in_processing
    assert spelled_for_python(message) == in_python
    assert str(ChdError(message)) == in_python


def test_a_renamed_option_keeps_its_value_and_a_users_word_stays():
    error = ChdError("The column VARIABLE is text; set `VARIABLE=a`.").renamed(VARIABLE="SCENARIO_VARIABLE")
    assert spelled_for_processing(error.message) == "The column VARIABLE is text; set SCENARIO_VARIABLE=a."


def test_an_error_from_a_dask_worker_can_still_be_spelled_for_processing():
    error = pickle.loads(pickle.dumps(NeedsChoice("Set `SELECT`.", {"select": "level=850"})))
    assert spelled_for_processing(error.message) == "Set SELECT."
    assert error.example == {"select": "level=850"}


def strings_in(node):
    """The strings under a node, without docstrings. An f-string is one, with X for each of its fields."""
    if isinstance(node, ast.JoinedStr):
        yield node.lineno, "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.lineno, node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from strings_in(child)


def sentences_of_the_core():
    for path in sorted((ROOT / "core").rglob("*.py")):
        for line, text in strings_in(ast.parse(path.read_text(encoding="utf-8"))):
            if " " in text:
                yield f"{path.name}:{line}", text


def test_no_message_of_the_core_speaks_for_one_front_end():
    released = (ROOT / "tests/plugin/public_surface.txt").read_text()
    options = set(re.findall(r"^(?:chd:\w+|reading) ([A-Z_]+) ", released, re.MULTILINE))
    assert {"VARIABLE", "HOLD_OUT"} <= options
    bare = re.compile(rf"\b({'|'.join(options)}|chd:[a-z]+|[Cc]lick)\b")
    faults = [(place, text) for place, text in sentences_of_the_core() if bare.search(re.sub("`[^`]*`", "", text))]
    assert not faults, "put an option's name in backticks, and never ask for a click"


def test_lists_and_counts():
    assert listing("abc") == "a, b, c"
    assert listing("abc", most=2) == "a, b and 1 more"
    assert counted(1, "pass", "passes") == "1 pass"
    assert counted(0, "pass", "passes") == "0 passes"
    assert counted(2000, "cell") == "2,000 cells"
