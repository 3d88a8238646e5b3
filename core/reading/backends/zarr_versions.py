"""Where Zarr 2 and Zarr 3 differ.

In Zarr 2, what marks a missing value is the array's ``fill_value``. Zarr 3 demands one of every array, and writers
put 0 where they mean none, so xarray states the mark in the attribute ``_FillValue`` instead.
"""

from __future__ import annotations

import base64
import re
from pathlib import Path
from typing import Any

import numpy as np

_GROUP_NODE = re.compile(rb'"node_type"\s*:\s*"group"')


def is_zarr_3(path: Path) -> bool:
    return (path / "zarr.json").is_file()


def zarr_groups(path: Path) -> tuple[str, ...]:
    """The names of the groups directly below the root."""
    return tuple(folder.name for folder in _nodes(path) if _is_group(folder))


def zarr_arrays(path: Path) -> tuple[str, ...]:
    """The names of the arrays directly below the root; none for a path that is no folder."""
    return tuple(folder.name for folder in _nodes(path) if not _is_group(folder))


def _nodes(path: Path) -> list[Path]:
    return sorted({file.parent for name in ("zarr.json", ".zarray", ".zgroup") for file in path.glob(f"*/{name}")})


def _is_group(folder: Path) -> bool:
    if is_zarr_3(folder):
        return bool(_GROUP_NODE.search((folder / "zarr.json").read_bytes()))
    return (folder / ".zgroup").is_file()


def zarr_3_mark(attribute: Any, fill_value: Any) -> Any:
    """The mark, or None, from the attribute ``_FillValue`` and the array's ``fill_value``. Either may be None."""
    if attribute is None:
        return fill_value or None
    if not isinstance(attribute, str):
        return attribute
    try:
        return float(attribute)
    except ValueError:  # JSON has no NaN, so xarray writes a float's eight bytes in base64
        return np.frombuffer(base64.b64decode(attribute), "<f8").item()
