"""What a back end must offer: variables, their attributes, and blocks of values as stored."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from ...errors import ChdError

#: netcdf-c is not thread-safe, even across files, and QGIS runs algorithms in threads.
NETCDF_LOCK = threading.RLock()


@dataclass(frozen=True)
class Variable:
    """The description of one array in a store, without its values."""

    name: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    is_numeric: bool
    attrs: Mapping[str, Any]
    #: The shape of the blocks that are decompressed as a whole. All ones if any part can be read cheaply.
    chunks: tuple[int, ...]

    def text(self, attribute: str) -> str:
        """An attribute as text, which is empty if the variable lacks it."""
        return str(self.attrs.get(attribute, "")).strip()

    def size_along(self, dim: str) -> int:
        """The length of a dimension; 1 if the variable lacks it."""
        return self.shape[self.dims.index(dim)] if dim in self.dims else 1

    def chunk_along(self, dim: str) -> int:
        """The length of a chunk along a dimension; 1 if the variable lacks it."""
        return self.chunks[self.dims.index(dim)] if dim in self.dims else 1

    @property
    def whole(self) -> list[slice]:
        """The index that reads every value."""
        return [slice(0, size) for size in self.shape]


class Store(ABC):
    """One file or one xarray object, as named arrays with attributes."""

    #: What messages call it.
    name: str
    #: What reads it: "gdal", "xarray", or "grib" for our own parser.
    reader: str
    variables: Mapping[str, Variable]
    #: The attributes of the file as a whole.
    attrs: Mapping[str, Any]
    #: For each variable that is sound but that we cannot read, a message with the cause and the remedy.
    unreadable: Mapping[str, str] = MappingProxyType({})
    #: The names of the groups below the root, which are not read.
    groups: tuple[str, ...] = ()

    @abstractmethod
    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        """A variable's values as stored, neither masked nor unpacked.

        ``index`` has a slice with a start and a stop for each dimension; by default all is read. The result may be
        the caller's own array, so never write to it.
        """

    def former_names(self) -> Mapping[str, str]:
        """From the names that a released version gave variables, and that scripts may hold, to today's."""
        return {}

    @abstractmethod
    def close(self) -> None: ...


def text_of(value: object) -> str:
    """One item of a variable of text, without the zeros or spaces that pad it."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.partition("\0")[0].strip()


def damaged(name: str, detail: object) -> ChdError:
    """The error for a file that cannot be read to its end. ``detail`` is a reason, or a library's exception."""
    return ChdError(f"{name} is truncated or damaged ({_reason(detail)}); download or copy it again.")


def unopenable(name: str, library: str, detail: object) -> ChdError:
    """The error for a file that a library refuses, though nothing shows that it is damaged."""
    return ChdError(
        f"{library} cannot open {name} ({_reason(detail)}). If other programs can, save it from there as NetCDF; "
        "if not, download or copy it again."
    )


def failed_read(name: str, variable: str, detail: object) -> ChdError:
    """The error for values that netcdf-c could not read, by the reason that it gives."""
    return unknown_compression(name, variable) if "filter" in str(detail).lower() else damaged(name, detail)


def unknown_compression(name: str, variable: str) -> ChdError:
    return ChdError(
        f"In {name}, {variable} needs a compression filter that this reader lacks; "
        "save it with zlib compression, or set HDF5_PLUGIN_PATH to a folder that has the filter."
    )


def _reason(detail: object) -> str:
    return " ".join(str(detail).split()).rstrip(".")
