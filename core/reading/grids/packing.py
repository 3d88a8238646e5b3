"""From stored numbers to physical values, with NaN for all that is missing (CF conventions, 2.5.1 and 8.1)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

#: What netcdf-c leaves where nothing was written, when an integer variable names no fill value.
_DEFAULT_FILLS = {"i2": -32767, "i4": -2147483647, "u2": 65535, "u4": 4294967295}
#: Just under netcdf-c's default fill for floats, 9.97e36.
_UNWRITTEN_FLOAT = 9.9e36
#: Just under the size of its fill for 64-bit integers, which is not exact once a reader has made a float of it.
_UNWRITTEN_INT64 = 9e18
#: float32 has 24 bits. An offset of up to this many packing steps leaves enough of them for the variation.
_MOST_FLOAT32_OFFSET_STEPS = 2**17


@dataclass(frozen=True)
class _Packing:
    scale: float
    offset: float

    @property
    def changes_values(self) -> bool:
        return self.scale != 1.0 or self.offset != 0.0


@dataclass(frozen=True)
class _ValidRange:
    #: Each is None if the variable states no such limit.
    low: Any
    high: Any
    #: Whether the limits apply to the physical values. CF has them apply to the stored ones.
    is_physical: bool


def unpack(stored: np.ndarray, attrs: Mapping[str, Any]) -> np.ndarray:
    """The physical values of stored numbers, in an array of the same shape:

        value = stored × scale_factor + add_offset

    A value is NaN where the stored number is a fill value, lies outside the valid range, or was never written. The
    result is float32 where that loses nothing. ``stored`` is never written to, and is itself the result if nothing
    needs to change.
    """
    packing = _Packing(_first_number(attrs, "scale_factor", 1.0), _first_number(attrs, "add_offset", 0.0))
    fills = _fill_values(stored.dtype, attrs)
    if _is_declared_unsigned(stored.dtype, attrs):
        stored = stored.astype(f"u{stored.dtype.itemsize}")
    values = _scaled(stored, packing)
    valid_range = _valid_range(stored.dtype, attrs, packing)
    with np.errstate(over="ignore", invalid="ignore"):
        masks = [
            *_where_filled(stored, fills),
            *_where_out_of_range(stored, values, valid_range),
            *_where_unwritten(stored),
        ]
    for is_missing in masks:
        if is_missing.any():
            if values is stored:
                values = values.copy()
            values[is_missing] = np.nan
    return values


def _numbers(attrs: Mapping[str, Any], name: str) -> np.ndarray:
    """An attribute as a 1-D array, in its own type if that is numeric. Empty if it is absent or not numbers."""
    value = np.ravel(attrs.get(name, ()))
    try:
        return value if value.dtype.kind in "iuf" else value.astype(float)
    except (TypeError, ValueError):
        return np.empty(0)


def _first_number(attrs: Mapping[str, Any], name: str, default: float) -> float:
    numbers = _numbers(attrs, name)
    return float(numbers[0]) if numbers.size else default


def _is_integer(dtype: np.dtype) -> bool:
    return dtype.kind in "iu"


def _is_declared_unsigned(dtype: np.dtype, attrs: Mapping[str, Any]) -> bool:
    """Classic NetCDF has only signed integers, so an attribute says that they stand for unsigned ones."""
    return dtype.kind == "i" and str(attrs.get("_Unsigned", "")).lower() == "true"


def _unsigned_period(dtype: np.dtype) -> int:
    """What must be added to a negative integer to give the unsigned one with the same bits."""
    return int(256**dtype.itemsize)


def _fill_values(dtype: np.dtype, attrs: Mapping[str, Any]) -> list[Any]:
    """The stored numbers that mean "missing"."""
    fills = [*_numbers(attrs, "_FillValue"), *_numbers(attrs, "missing_value")]
    is_declared_unsigned = _is_declared_unsigned(dtype, attrs)
    type_code = f"{dtype.kind}{dtype.itemsize}"
    if not fills and not is_declared_unsigned and type_code in _DEFAULT_FILLS:
        return [_DEFAULT_FILLS[type_code]]
    if is_declared_unsigned or dtype.kind == "u":
        return [int(fill) % _unsigned_period(dtype) for fill in fills if np.isfinite(fill)]
    return [fill for fill in fills if not np.isnan(fill)]


def _valid_range(dtype: np.dtype, attrs: Mapping[str, Any], packing: _Packing) -> _ValidRange:
    low, high = _stated_limits(attrs)
    # Some producers state the valid range of packed integers in physical units, which shows in its being floats.
    has_float_limit = isinstance(low, np.floating) or isinstance(high, np.floating)
    is_physical = packing.changes_values and _is_integer(dtype) and has_float_limit
    if dtype.kind == "u" and not is_physical and high is not None and high < 0:
        high = np.float64(high) + _unsigned_period(dtype)
    return _ValidRange(low, high, is_physical)


def _stated_limits(attrs: Mapping[str, Any]) -> tuple[Any, Any]:
    """The lowest and the highest valid number, each in the file's own type, or None."""
    both = _numbers(attrs, "valid_range")
    if both.size == 2:
        return both[0], both[1]
    lows = _numbers(attrs, "valid_min")
    highs = _numbers(attrs, "valid_max")
    low = lows[0] if lows.size else None
    high = highs[0] if highs.size else None
    return low, high


def _scaled(stored: np.ndarray, packing: _Packing) -> np.ndarray:
    float_type = np.float32 if _fits_float32(stored.dtype, packing) else np.float64
    values: np.ndarray = stored.astype(float_type, copy=packing.changes_values)
    if packing.changes_values:
        values *= packing.scale
        values += packing.offset
    return values


def _fits_float32(dtype: np.dtype, packing: _Packing) -> bool:
    """Whether float32 can tell all the physical values apart."""
    if _is_integer(dtype):
        return dtype.itemsize <= 2 and abs(packing.offset) <= _MOST_FLOAT32_OFFSET_STEPS * abs(packing.scale)
    return dtype.itemsize <= 4 and packing.offset == 0.0


def _where_filled(stored: np.ndarray, fills: list[Any]) -> Iterator[np.ndarray]:
    for fill in set(fills):
        if _is_integer(stored.dtype):
            yield stored == fill
        else:  # files often state a float fill in another precision than the values'
            yield stored == stored.dtype.type(fill)


def _where_out_of_range(stored: np.ndarray, values: np.ndarray, valid_range: _ValidRange) -> Iterator[np.ndarray]:
    limited = values if valid_range.is_physical else stored
    if valid_range.low is not None:
        yield limited < valid_range.low
    if valid_range.high is not None:
        yield limited > valid_range.high


def _where_unwritten(stored: np.ndarray) -> Iterator[np.ndarray]:
    """Where floats or 64-bit integers hold netcdf-c's default fill, which is too large to be data."""
    if _is_integer(stored.dtype):
        if stored.dtype.itemsize == 8:
            yield np.abs(stored.astype(float)) > _UNWRITTEN_INT64
    elif stored.size:
        # The extremes cost less than a mask, and nearly always show that none is needed.
        is_all_written = stored.min() > -_UNWRITTEN_FLOAT and stored.max() < _UNWRITTEN_FLOAT
        if not is_all_written:
            yield np.abs(stored) >= _UNWRITTEN_FLOAT
