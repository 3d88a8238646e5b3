import pytest
from gis import algorithm_of

from chd_toolbox.chd_plugin.inputs.parameters import short_names
from chd_toolbox.core.halving.estimators import METHODS, Settings
from chd_toolbox.core.reading.backends.file_store import READERS
from chd_toolbox.core.reading.options import AGGREGATIONS, CONVERSIONS, DATE_ORDERS, DECIMALS, Reading
from chd_toolbox.core.sampling.stopping import STOPPING_RULES

#: The choices of chd:points, which include those of every algorithm that reads data.
CORE_TABLES = {
    "CONVERT": CONVERSIONS,
    "DATE_ORDER": DATE_ORDERS,
    "DECIMAL": DECIMALS,
    "AGGREGATE": AGGREGATIONS,
    "READER": READERS,
    "METHOD": METHODS,
    "STOP": STOPPING_RULES,
}


def test_every_choice_is_checked_here():
    parameters = algorithm_of("points").parameterDefinitions()
    assert {parameter.name() for parameter in parameters if parameter.type() == "enum"} == set(CORE_TABLES)


@pytest.mark.parametrize("name", CORE_TABLES)
def test_a_choice_offers_exactly_the_cores_table_under_distinct_labels(name):
    parameter = algorithm_of("points").parameterDefinition(name)
    assert short_names(parameter) == list(CORE_TABLES[name])
    assert len(set(parameter.options())) == len(CORE_TABLES[name])


@pytest.mark.parametrize("name", CORE_TABLES)
def test_a_choice_starts_at_the_cores_default(name):
    parameter = algorithm_of("points").parameterDefinition(name)
    core_defaults = {**vars(Reading()), **vars(Settings())}
    assert short_names(parameter)[parameter.defaultValue()] == core_defaults[name.lower()]
