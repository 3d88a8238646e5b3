"""The length that a classic NetCDF file's header promises.

netcdf-c reads zeros past the end of a truncated classic file and reports nothing, so a broken download
would give plausible, wrong numbers. The layout is Unidata's "NetCDF File Format Specifications".
"""

from __future__ import annotations

import math
from typing import BinaryIO

_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def _padded(size: int) -> int:
    return -(-size // 4) * 4


class _Header:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        version = file.read(4)[3]
        self.count_bytes = 8 if version == 5 else 4
        self.offset_bytes = 4 if version == 1 else 8

    def number(self, size: int = 0) -> int:
        size = size or self.count_bytes
        raw = self.file.read(size)
        if len(raw) < size:
            raise EOFError
        return int.from_bytes(raw, "big")

    def entries(self) -> range:
        self.number(4)  # the list's tag
        return range(self.number())

    def skip_array(self, item_bytes: int = 1) -> None:
        self.file.seek(_padded(self.number() * item_bytes), 1)

    def skip_attributes(self) -> None:
        for _ in self.entries():
            self.skip_array()
            self.skip_array(_TYPE_BYTES[self.number(4)])


def promised_bytes(file: BinaryIO) -> int | None:
    """Where the last value ends, or None if the header itself is cut short or garbled."""
    try:
        return _end_of_values(_Header(file))
    except (EOFError, LookupError, OverflowError, OSError, ValueError):
        return None


def _end_of_values(header: _Header) -> int:
    records = header.number()
    lengths = []
    for _ in header.entries():
        header.skip_array()
        lengths.append(header.number())
    header.skip_attributes()

    fixed: list[tuple[int, int]] = []
    recorded: list[tuple[int, int]] = []
    for _ in header.entries():
        header.skip_array()
        shape = [lengths[header.number()] for _ in range(header.number())]
        header.skip_attributes()
        size = _TYPE_BYTES[header.number(4)] * math.prod(length for length in shape if length)
        header.number()  # the stated size, which overflows for large variables
        (recorded if 0 in shape else fixed).append((header.number(header.offset_bytes), size))

    ends = [begin + size for begin, size in fixed]
    is_streaming = records == 256**header.count_bytes - 1
    if recorded and records and not is_streaming:
        stride = recorded[0][1] if len(recorded) == 1 else sum(_padded(size) for _, size in recorded)
        ends += [begin + (records - 1) * stride + size for begin, size in recorded]
    return max(ends, default=0)
