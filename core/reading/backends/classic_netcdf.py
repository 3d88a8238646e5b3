"""Noticing that a classic NetCDF file is shorter than its header promises.

netcdf-c reads zeros past the end of a truncated classic file and reports nothing, so a broken download would give
plausible, wrong numbers. The layout is that of Unidata's "NetCDF File Format Specifications":

    signature, number of records, dimensions, global attributes, variables, and then the values

A variable along the unlimited dimension is stored one record (one step) at a time, in turn with the others.
"""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from .store import damaged

#: The last byte is the version: classic, 64-bit offsets, or 64-bit data.
CLASSIC_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
#: The size of the signature, of a list's tag and of a type's code. Arrays are padded to a multiple of it.
_WORD_BYTES = 4
_BYTES_OF_TYPE = {
    1: 1,  # byte
    2: 1,  # char
    3: 2,  # short
    4: 4,  # int
    5: 4,  # float
    6: 8,  # double
    7: 1,  # unsigned byte
    8: 2,  # unsigned short
    9: 4,  # unsigned int
    10: 8,  # int64
    11: 8,  # unsigned int64
}
#: The length that the header gives the unlimited dimension.
_UNLIMITED = 0


def refuse_if_truncated(path: Path) -> None:
    """Refuse a classic NetCDF file that ends before its last value. Files of other formats pass."""
    with path.open("rb") as file:
        signature = file.read(_WORD_BYTES)
        if signature not in CLASSIC_SIGNATURES:
            return
        try:
            promised_bytes = _promised_bytes(_Header(file, version=signature[-1]))
        except (EOFError, LookupError, OverflowError, OSError, ValueError) as error:
            raise damaged(path.name, "its header is incomplete") from error
    size_bytes = path.stat().st_size
    if size_bytes < promised_bytes:
        raise damaged(path.name, f"it has {size_bytes:,} of {promised_bytes:,} bytes")


@dataclass(frozen=True)
class _Values:
    """Where one variable's values lie in the file. For a variable with records, where its first record does."""

    offset: int
    size_bytes: int
    has_records: bool

    @property
    def end(self) -> int:
        return self.offset + self.size_bytes


def _promised_bytes(header: _Header) -> int:
    """Where the last value ends. That of a variable with records is at its first end + (records - 1) × record size."""
    records = header.read_record_count()
    dimension_lengths = header.read_dimension_lengths()
    header.skip_attributes()
    variables = [header.read_variable(dimension_lengths) for _ in range(header.read_list_length())]

    ends = [values.end for values in variables if not values.has_records]
    with_records = [values for values in variables if values.has_records]
    if records:
        to_last_record = (records - 1) * _record_bytes(with_records)
        ends += [values.end + to_last_record for values in with_records]
    return max(ends, default=0)


def _record_bytes(variables: list[_Values]) -> int:
    if len(variables) == 1:  # the format does not pad a lone variable's records
        return variables[0].size_bytes
    return sum(_padded(values.size_bytes) for values in variables)


def _padded(size_bytes: int) -> int:
    """Rounded up to whole words."""
    return (size_bytes + _WORD_BYTES - 1) // _WORD_BYTES * _WORD_BYTES


class _Header:
    """Reads the parts of a header in turn, from just after the signature."""

    def __init__(self, file: BinaryIO, version: int) -> None:
        self._file = file
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def read_record_count(self) -> int:
        """0 if the file was written as a stream, which puts all ones in place of the count."""
        records = self._read_count()
        all_ones = 256**self._count_bytes - 1
        return 0 if records == all_ones else records

    def read_list_length(self) -> int:
        self._read_integer(_WORD_BYTES)  # the tag that says what the list holds
        return self._read_count()

    def read_dimension_lengths(self) -> list[int]:
        lengths = []
        for _ in range(self.read_list_length()):
            self._skip_name()
            lengths.append(self._read_count())
        return lengths

    def skip_attributes(self) -> None:
        for _ in range(self.read_list_length()):
            self._skip_name()
            self._skip_array(self._read_item_bytes())

    def read_variable(self, dimension_lengths: list[int]) -> _Values:
        self._skip_name()
        dimension_count = self._read_count()
        shape = [dimension_lengths[self._read_count()] for _ in range(dimension_count)]
        self.skip_attributes()
        item_bytes = self._read_item_bytes()
        self._read_count()  # the stated size, which overflows for large variables
        offset = self._read_integer(self._offset_bytes)
        items = math.prod(length for length in shape if length != _UNLIMITED)
        return _Values(offset, size_bytes=items * item_bytes, has_records=_UNLIMITED in shape)

    def _read_integer(self, size_bytes: int) -> int:
        raw = self._file.read(size_bytes)
        if len(raw) < size_bytes:
            raise EOFError
        return int.from_bytes(raw, "big")

    def _read_count(self) -> int:
        return self._read_integer(self._count_bytes)

    def _read_item_bytes(self) -> int:
        """Read a type's code, and return the size of one item of that type."""
        return _BYTES_OF_TYPE[self._read_integer(_WORD_BYTES)]

    def _skip_name(self) -> None:
        self._skip_array(item_bytes=1)

    def _skip_array(self, item_bytes: int) -> None:
        self._file.seek(_padded(self._read_count() * item_bytes), os.SEEK_CUR)
