"""What NetCDF-4 inherits from HDF5, the format that it is stored in."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from .store import damaged

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
#: For each version of the superblock: where it gives the size of an address, and where its addresses start.
_SUPERBLOCK_OFFSETS = {0: (13, 24), 1: (13, 28), 2: (9, 12), 3: (9, 12)}
#: Enough for the addresses in any superblock. No HDF5 file is shorter.
_HEAD_BYTES = 96
#: What netcdf-c calls the dimensions of a plain HDF5 file, which have no names.
_UNNAMED_DIM_PREFIX = "phony_dim_"
#: The extension modules that link to HDF5. Each may bring a copy of its own.
_LINKING_MODULES = ("osgeo._gdal", "netCDF4._netCDF4")
#: H5E_DEFAULT, the calling thread's stack of errors.
_OWN_ERROR_STACK = ctypes.c_int64(0)


def refuse_if_cut_short(path: Path) -> None:
    """Refuse an HDF5 file that ends before the third address of its superblock, the end of the file. Others pass."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if not head.startswith(_SIGNATURE):
        return
    if len(head) < _HEAD_BYTES:
        raise damaged(path.name, "its header is incomplete")
    version = head[len(_SIGNATURE)]
    if version not in _SUPERBLOCK_OFFSETS:
        return
    size_offset, first_address = _SUPERBLOCK_OFFSETS[version]
    address_bytes = head[size_offset]
    start = first_address + 2 * address_bytes
    promised_bytes = int.from_bytes(head[start : start + address_bytes], "little")
    size_bytes = path.stat().st_size
    if size_bytes < promised_bytes:
        raise damaged(path.name, f"it has {size_bytes:,} of {promised_bytes:,} bytes")


def has_unnamed_dims(dims: Iterable[str]) -> bool:
    """Whether these are dimensions of plain HDF5, which netcdf-c can only match by their lengths."""
    return any(dim.startswith(_UNNAMED_DIM_PREFIX) for dim in dims)


def silence_hdf5() -> None:
    """Keep HDF5 from printing this thread's errors. Call it before netcdf-c, in whichever thread that runs.

    netcdf-c learns that an attribute is absent by failing to open it, and HDF5 prints a dozen lines for each
    failure. netcdf-c switches that off, but only in the thread that first uses it. True errors are still returned.
    """
    for name in _LINKING_MODULES:
        module_path = getattr(sys.modules.get(name), "__file__", None)
        set_error_printer = _error_printer_setter(module_path) if module_path else None
        if set_error_printer:
            set_error_printer(_OWN_ERROR_STACK, None, None)


@cache
def _error_printer_setter(module_path: str) -> Any:
    """H5Eset_auto2 of the HDF5 that this module has loaded. None on Windows, which searches only the module itself."""
    try:
        return ctypes.CDLL(module_path).H5Eset_auto2
    except (OSError, AttributeError):
        return None
