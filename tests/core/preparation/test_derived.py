from sources import QUIET, read_all

from chd_toolbox.core.preparation.derived import Mapped
from chd_toolbox.core.series.source import Source


def wrapped(source):
    return Mapped(source, lambda slab, window: slab.values, source.units)


def test_an_attribute_added_to_source_is_taken_over(year, monkeypatch):
    source = read_all(year).source
    monkeypatch.setitem(Source.__annotations__, "time_zone", "str")
    source.time_zone = "Europe/Oslo"
    assert wrapped(wrapped(source)).time_zone == "Europe/Oslo"


def test_every_default_of_source_is_declared_with_a_type():
    """One without a type would not be taken over."""
    public = {name: value for name, value in vars(Source).items() if not name.startswith("_")}
    defaults = {name for name, value in public.items() if not callable(value) and not isinstance(value, property)}
    assert "chunk_steps" in defaults
    assert defaults <= set(Source.__annotations__)


def test_later_steps_keep_what_earlier_ones_set(year):
    source = wrapped(read_all(year, convert="cube", aggregate="daily_max", deseasonalise=True).source)
    assert source.conversion == "cube"
    assert source.is_aggregated
    assert source.is_deseasonalised
    assert source.raw.conversion == "none"


def test_a_wrapper_has_a_record_of_its_own(year):
    source = read_all(year).source
    wrapped(source).record["extra"] = "yes"
    assert "extra" not in source.record


def test_a_wrapper_lets_the_inner_source_get_ready(year, monkeypatch):
    source = read_all(year).source
    windows = []
    monkeypatch.setattr(source, "get_ready", lambda window, progress: windows.append(window))
    wrapped(source).get_ready(source.places.whole, QUIET)
    assert windows == [source.places.whole]
