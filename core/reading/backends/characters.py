"""Classic NetCDF stores text as single characters along a last dimension. GDAL joins them, and so do we."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .store import Variable

CHARACTER = np.dtype("S1")


def as_texts(characters: Variable) -> Variable:
    """The variable without its dimension of characters. One that has no other dimension stays as it is."""
    if len(characters.dims) < 2:
        return characters
    return replace(characters, dims=characters.dims[:-1], shape=characters.shape[:-1], chunks=characters.chunks[:-1])


def joined_characters(characters: np.ndarray) -> np.ndarray:
    """Byte strings, from characters or their codes along the last axis."""
    length = characters.shape[-1]
    if not length:
        return np.zeros(characters.shape[:-1], CHARACTER)
    return np.ascontiguousarray(characters).view(f"S{length}")[..., 0]
