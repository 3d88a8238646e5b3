"""Zones on systems that lack a time zone database, as Windows does."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from zoned_tables import moments, seconds_of

from chd_toolbox.core import ChdError
from chd_toolbox.core.reading.tables.summer_rules import SUMMER_RULES
from chd_toolbox.core.reading.tables.zone_names import user_zone
from chd_toolbox.core.reading.tables.zones import Zone

PACKAGES = ["zoneinfo", "pytz", "dateutil.tz"]


def hide(monkeypatch, packages):
    for package in packages:
        monkeypatch.setitem(sys.modules, package, None)


# Debian's dateutil has no database of its own, and warns when it looks for one.
@pytest.mark.filterwarnings("ignore:I/O error", "ignore:The .dateutil.zoneinfo. module")
@pytest.mark.parametrize("hidden_count", range(4))
@pytest.mark.parametrize("name", ["Europe/Berlin", "America/Denver"])
def test_each_source_of_rules_gives_the_same_offsets(monkeypatch, hidden_count, name):
    utc = moments("2021-03-01", 12_500, minutes=30)
    expected = seconds_of(utc.tz_convert(name).tz_localize(None)) - seconds_of(utc)
    hide(monkeypatch, PACKAGES[:hidden_count])
    assert_array_equal(user_zone(name.lower()).offsets(seconds_of(utc)), expected)


def test_the_built_in_rules_agree_with_the_database_at_every_change(monkeypatch):
    changes = {}
    for name, rule in SUMMER_RULES.items():
        starts = np.array([rule.summer_start(year) for year in range(rule.first_year, 2025)])
        seconds = np.concatenate([starts - 1, starts, starts + 200 * 86_400, starts + 250 * 86_400])
        changes[name] = (seconds, Zone(name).offsets(seconds))
    hide(monkeypatch, PACKAGES)
    for name, (seconds, offsets) in changes.items():
        assert_array_equal(Zone(name).offsets(seconds), offsets, name)


@pytest.mark.parametrize(("name", "year"), [("Asia/Tehran", "2021"), ("Europe/Berlin", "1990")])
def test_without_any_rule_the_remedy_is_named(monkeypatch, name, year):
    seconds = seconds_of(moments(f"{year}-06-01"))
    hide(monkeypatch, PACKAGES)
    with pytest.raises(ChdError, match=r"no time zone database.*install the package tzdata"):
        user_zone(name).offsets(seconds)
