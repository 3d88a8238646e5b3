"""Recognising a file and choosing the back end that opens it."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path

from ...errors import ChdError, require_choice
from .classic_netcdf import promised_bytes
from .store import Store, damaged

READERS = ("auto", "gdal", "xarray")
_MODULES = {"gdal": ("osgeo",), "xarray": ("xarray", "netCDF4")}
_CLASSIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_HDF5 = b"\x89HDF\r\n\x1a\n"


def is_installed(module: str) -> bool:
    try:
        return importlib.util.find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def choose_reader(reader: str) -> str:
    require_choice("READER", reader, READERS)
    # Importing netCDF4 can crash QGIS, so inside it GDAL comes first.
    preferred = ["gdal", "xarray"] if "qgis" in sys.modules else ["xarray", "gdal"]
    for candidate in preferred if reader == "auto" else [reader]:
        if all(is_installed(module) for module in _MODULES[candidate]):
            return candidate
    if reader == "auto":
        raise ChdError("Neither GDAL nor xarray with netCDF4 is installed; install one of them.")
    raise ChdError(
        f"READER {reader} needs {' and '.join(_MODULES[reader])}, which this Python lacks; set READER to auto."
    )


def open_store(path: Path, reader: str) -> Store:
    _check_netcdf(path)
    # The imports are late because either back end may be absent.
    try:
        if choose_reader(reader) == "gdal":
            from .gdal_store import GdalStore

            return GdalStore(path)
        from .xarray_store import XarrayStore

        return XarrayStore(path)
    except ImportError as error:
        raise ChdError(f"READER {reader} cannot be loaded ({error}); choose another READER.") from error


def _check_netcdf(path: Path) -> None:
    if not path.is_file():
        problem = "is a folder" if path.is_dir() else "does not exist"
        raise ChdError(f"{path} {problem}; give the path of a NetCDF file.")
    try:
        with path.open("rb") as file:
            head = file.read(4096 + len(_HDF5))
            if head[:4] in _CLASSIC:
                file.seek(0)
                promised, size = promised_bytes(file), path.stat().st_size
                if promised is None:
                    raise damaged(path.name, "its header is incomplete")
                if size < promised:
                    raise damaged(path.name, f"it has {size:,} of {promised:,} bytes")
            elif not any(head.startswith(_HDF5, offset) for offset in (0, 512, 1024, 2048, 4096)):
                raise ChdError(f"{path.name} is not a NetCDF file; give a NetCDF file with gridded series.")
    except OSError as error:
        raise ChdError(f"Cannot read {path} ({error.strerror}); check its permissions.") from error
