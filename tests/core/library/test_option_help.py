"""The signatures, their help and the core's options say the same."""

import dataclasses
import inspect
import pydoc
import re
import typing

import pytest

from chd_toolbox import core
from chd_toolbox.core.correlation.curves import MODELS
from chd_toolbox.core.halving.estimators import METHODS, Settings
from chd_toolbox.core.library import option_types
from chd_toolbox.core.library.option_help import HELP
from chd_toolbox.core.reading import options
from chd_toolbox.core.reading.backends.file_store import READERS
from chd_toolbox.core.sampling.stopping import STOPPING_RULES

PUBLIC = [getattr(core, name) for name in core.__all__]
FUNCTIONS = [function for function in PUBLIC if inspect.isfunction(function)]
READING_FUNCTIONS = [function for function in FUNCTIONS if function is not core.write_demo]


def defaults_of(function):
    return {name: argument.default for name, argument in inspect.signature(function).parameters.items()}


@pytest.mark.parametrize("function", READING_FUNCTIONS)
def test_every_reading_option_is_a_named_argument_with_the_cores_default(function):
    assert dataclasses.asdict(options.Reading()).items() <= defaults_of(function).items()


@pytest.mark.parametrize("function", [core.chd_points, core.chd_random])
def test_every_setting_is_a_named_argument_with_the_cores_default(function):
    assert dataclasses.asdict(Settings()).items() <= defaults_of(function).items()


@pytest.mark.parametrize("public", [*FUNCTIONS, core.Extent, core.Progress])
def test_help_explains_every_argument(public):
    page = pydoc.render_doc(public, renderer=pydoc.plaintext)
    explained = re.findall(r"^[ |]+(\w+(?:, \w+)*) : \S.*\n[ |]+\S+ \S+", page, re.MULTILINE)
    assert set(defaults_of(public)) <= set(", ".join(explained).split(", "))


def test_help_gives_the_type_the_default_and_the_meaning():
    page = inspect.getdoc(core.chd_map)
    assert "variable : str or sequence of str, default ''\n    What to read" in page
    assert "aggregate : {'none', 'daily_mean', 'daily_max'" in page
    assert "shear : float, default 0.143" in page
    assert "{parameters}" not in page


def test_no_help_is_left_over():
    assert set(HELP) == {name for function in READING_FUNCTIONS for name in defaults_of(function)}


@pytest.mark.parametrize(
    ("offered", "accepted"),
    [
        (option_types.Conversion, options.CONVERSIONS),
        (option_types.Aggregation, options.AGGREGATIONS),
        (option_types.DateOrder, options.DATE_ORDERS),
        (option_types.DecimalMark, options.DECIMALS),
        (option_types.Reader, READERS),
        (option_types.Method, METHODS),
        (option_types.StoppingRule, STOPPING_RULES),
        (option_types.CurveModel, MODELS),
    ],
)
def test_an_editor_offers_the_choices_that_the_core_accepts(offered, accepted):
    assert typing.get_args(offered) == tuple(accepted)
