"""Saying in one sentence that a Python package is missing or broken, as some builds of QGIS have them.

This imports nothing of the core, which needs those very packages.
"""

from __future__ import annotations

import traceback
from importlib import import_module

#: What each package is installed as, by the name that it is imported as.
_REQUIRED = {"numpy": "numpy", "scipy": "scipy", "pyproj": "pyproj", "osgeo": "gdal"}


def package_fault(error: Exception) -> str | None:
    """The sentence for an error that came of importing a package that we need. None for any other error."""
    for module in _modules_being_imported(error):
        package = _REQUIRED.get(module.partition(".")[0])
        if package is not None:
            return (
                f"CHD Toolbox needs the Python package {package}, which is missing or broken in this QGIS "
                f"({_reason(error)}); install it for QGIS's own Python or update QGIS, and start QGIS again."
            )
    return None


def matplotlib_fault() -> str | None:
    """The sentence for a report whose figures cannot be drawn. None if they can."""
    try:
        import_module("matplotlib.figure")
        import_module("matplotlib.backends.backend_agg")
    except Exception as error:  # a broken package can raise anything
        return (
            f"The report needs the Python package matplotlib, which is missing or broken in this QGIS "
            f"({_reason(error)}); install it for QGIS's own Python, or skip `REPORT`."
        )
    return None


def _modules_being_imported(error: Exception) -> list[str]:
    """From the outermost import to the one that failed."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    modules = [frame.f_globals.get("__name__", "") for frame in frames if frame.f_code.co_name == "<module>"]
    if isinstance(error, ImportError) and error.name:
        modules.append(error.name)
    return modules


def _reason(error: Exception) -> str:
    """The first line of the error, which may run to a page."""
    first_line, _, _ = str(error).strip().partition("\n")
    return first_line.rstrip(".") or type(error).__name__
