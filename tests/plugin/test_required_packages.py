"""Builds of QGIS that lack a Python package, or have a broken one."""

import sys
from contextlib import contextmanager
from importlib import import_module

import pytest
from gis import NAMES, Log, refusal, run


def block(monkeypatch, *packages):
    """Make the packages and all of their modules fail to import."""
    for module in [*packages, *sys.modules]:
        if module.partition(".")[0] in packages:
            monkeypatch.setitem(sys.modules, module, None)


@contextmanager
def imported_afresh(*packages):
    """Set the packages' modules aside for the length of the block."""

    def take_out():
        names = [name for name in sys.modules if name.partition(".")[0] in packages]
        return {name: sys.modules.pop(name) for name in names}

    originals = take_out()
    try:
        yield
    finally:
        take_out()
        sys.modules.update(originals)


def test_no_algorithm_needs_pandas_xarray_or_netcdf4(first_runs, monkeypatch):
    block(monkeypatch, "pandas", "xarray", "netCDF4", "cftime")
    for name in NAMES:
        run(f"chd:{name}", **first_runs[name])
    run("chd:simulate", **first_runs["simulate"], VARIABLE="wind_speed,solar", JOINT=True)


def test_a_report_without_matplotlib_is_refused_before_the_work(first_runs, monkeypatch):
    block(monkeypatch, "matplotlib")
    log = Log()
    message = refusal("chd:points", log, **first_runs["points"], REPORT="TEMPORARY_OUTPUT")
    assert "The report needs the Python package matplotlib" in message
    assert not log.percentages
    run("chd:points", **first_runs["points"])
    run("chd:inspect", **first_runs["inspect"])


def test_a_part_of_scipy_that_fails_during_a_run_is_named(first_runs, monkeypatch):
    block(monkeypatch, "scipy")
    assert "needs the Python package scipy" in refusal("chd:interpolate", **first_runs["interpolate"])


class Window:
    """Stands in for the desktop, and keeps what its message bar would show."""

    def __init__(self):
        self.messages = []

    def messageBar(self):
        return self

    def pushMessage(self, title, text, level, duration):
        self.messages.append(text)


@pytest.mark.parametrize(
    ("package", "source", "reason"),
    [
        ("pyproj", "import no_such_library", "No module named 'no_such_library'"),
        ("scipy", "raise ValueError('numpy.dtype size changed.\\nAnd more')", "numpy.dtype size changed"),
    ],
)
def test_the_plugin_loads_with_a_broken_package_and_says_so_once(
    tmp_path, monkeypatch, capsys, package, source, reason
):
    (tmp_path / f"{package}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    window = Window()
    for iface in (window, None):
        with imported_afresh(package, "chd_toolbox"):
            plugin = import_module("chd_toolbox").classFactory(iface)
            plugin.initProcessing()
            plugin.initGui()
            plugin.unload()

    (message,) = window.messages
    assert f"needs the Python package {package}, which is missing or broken in this QGIS ({reason});" in message
    assert capsys.readouterr().err == f"{message}\n"
