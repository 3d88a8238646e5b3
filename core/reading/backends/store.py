"""What a back end must offer: variables, their attributes, and slabs of values as stored."""

from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import ChdError

#: netcdf-c is not thread-safe, even across files, and QGIS runs algorithms in threads.
NETCDF_LOCK = threading.RLock()


@dataclass(frozen=True)
class Variable:
    name: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    is_numeric: bool
    attrs: Mapping[str, Any]
    #: The blocks that are decompressed as a whole; ones where any part can be read cheaply.
    chunks: tuple[int, ...]

    def text(self, attribute: str) -> str:
        return str(self.attrs.get(attribute, "")).strip()


class Store(ABC):
    name: str
    reader: str
    variables: Mapping[str, Variable]
    attrs: Mapping[str, Any]

    @abstractmethod
    def read(self, name: str, index: Sequence[slice] | None = None) -> np.ndarray:
        """Values as stored, neither masked nor unpacked. They may be the caller's own: never write to them."""

    @abstractmethod
    def close(self) -> None: ...


def damaged(name: str, detail: object) -> ChdError:
    reason = " ".join(str(detail).split()).rstrip(".")
    return ChdError(f"{name} is truncated or damaged ({reason}); download or copy it again.")
