"""From stored numbers to physical values, with NaN for all that is missing (CF sections 2.5.1 and 8.1)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

#: What netcdf-c leaves where nothing was written, when a variable names no fill value.
_DEFAULT_FILL = {"i2": -32767, "i4": -2147483647, "u2": 65535, "u4": 4294967295}
_UNWRITTEN_FLOAT = 9.9e36


def _numbers(attrs: Mapping[str, Any], name: str) -> np.ndarray:
    value = np.ravel(attrs.get(name, ()))
    try:
        return value if value.dtype.kind in "iuf" else value.astype(float)
    except (TypeError, ValueError):
        return np.empty(0)


def _valid_limits(attrs: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    both = _numbers(attrs, "valid_range")
    if both.size == 2:
        return both[:1], both[1:]
    return _numbers(attrs, "valid_min")[:1], _numbers(attrs, "valid_max")[:1]


def unpack(stored: np.ndarray, attrs: Mapping[str, Any]) -> np.ndarray:
    """Physical values, as float32 where that loses nothing. ``stored`` is never written to."""
    scale = float(next(iter(_numbers(attrs, "scale_factor")), 1.0))
    offset = float(next(iter(_numbers(attrs, "add_offset")), 0.0))
    is_packed = (scale, offset) != (1.0, 0.0)
    is_integer = stored.dtype.kind in "iu"
    fills = [*_numbers(attrs, "_FillValue"), *_numbers(attrs, "missing_value")]
    low, high = _valid_limits(attrs)
    # Some producers state the valid range of packed integers in physical units, as floats.
    limits_are_physical = is_packed and is_integer and any(v.size and v.dtype.kind == "f" for v in (low, high))

    if stored.dtype.kind == "i" and str(attrs.get("_Unsigned", "")).lower() == "true":
        stored = stored.astype(f"u{stored.dtype.itemsize}")
    elif not fills and stored.dtype.str[1:] in _DEFAULT_FILL:
        fills = [_DEFAULT_FILL[stored.dtype.str[1:]]]
    if stored.dtype.kind == "u":
        turn = 256**stored.dtype.itemsize
        fills = [int(fill) % turn for fill in fills if np.isfinite(fill)]
        if not limits_are_physical and high.size and high[0] < 0:
            high = high.astype(float) + turn

    narrow = stored.dtype.itemsize <= (2 if is_integer else 4)
    # A large offset would use up float32's digits before the variation begins.
    offset_is_small = abs(offset) <= 2**17 * abs(scale) if is_integer else offset == 0.0
    values: np.ndarray = stored.astype(np.float32 if narrow and offset_is_small else np.float64, copy=is_packed)
    if is_packed:
        values *= scale
        values += offset

    # A float fill is compared in the values' own type, since files often state it in another.
    with np.errstate(over="ignore", invalid="ignore"):
        missing = [stored == (fill if is_integer else stored.dtype.type(fill)) for fill in set(fills) if fill == fill]
        limited = values if limits_are_physical else stored
        missing += [limited < limit for limit in low] + [limited > limit for limit in high]
        if not is_integer and stored.size and not -_UNWRITTEN_FLOAT < stored.min() <= stored.max() < _UNWRITTEN_FLOAT:
            missing.append(np.abs(stored) >= _UNWRITTEN_FLOAT)
        if is_integer and stored.dtype.itemsize == 8:  # a fill this large does not survive a float on its way
            missing.append(np.abs(stored.astype(float)) > 9e18)
    for mask in missing:
        if mask.any():
            values = values.copy() if values is stored else values
            values[mask] = np.nan
    return values
