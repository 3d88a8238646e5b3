"""Numbers in a section of a GRIB message. Octets count from 1, as in the WMO's tables."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from typing import BinaryIO


class Malformed(Exception):
    """The bytes break GRIB's rules. The text says how, as "a message is cut short"."""


@dataclass(frozen=True)
class Section:
    """The octets of one section, or the first of them."""

    octets: bytes

    def __len__(self) -> int:
        return len(self.octets)

    def raw(self, first: int, last: int) -> bytes:
        """The octets from ``first`` to ``last``, both included."""
        if last > len(self.octets):
            raise Malformed("a section is shorter than its kind requires")
        return self.octets[first - 1 : last]

    def unsigned(self, first: int, last: int | None = None) -> int:
        return int.from_bytes(self.raw(first, last or first), "big")

    def signed(self, first: int, last: int | None = None) -> int:
        """GRIB has no two's complement: the first bit is the sign, and the rest the magnitude."""
        last = last or first
        sign_bit = 1 << (8 * (last - first + 1) - 1)
        number = self.unsigned(first, last)
        if number & sign_bit:
            return -(number - sign_bit)
        return number

    def is_missing(self, first: int, last: int | None = None) -> bool:
        """A value that is not given has all its bits set."""
        return set(self.raw(first, last or first)) == {0xFF}

    def ieee_float(self, first: int) -> float:
        return float(struct.unpack(">f", self.raw(first, first + 3))[0])

    def ibm_float(self, first: int) -> float:
        """Edition 1's float: ± mantissa / 2²⁴ × 16^(exponent − 64), from a sign bit, 7 bits and 24 bits."""
        sign_and_exponent = self.unsigned(first)
        exponent = sign_and_exponent & 0x7F
        magnitude = self.unsigned(first + 1, first + 3) / 2**24 * 16.0 ** (exponent - 64)
        return -magnitude if sign_and_exponent & 0x80 else magnitude


def read_exactly(file: BinaryIO, offset: int, count: int) -> bytes:
    """``count`` bytes of the file from ``offset`` on."""
    file.seek(offset)
    octets = file.read(count) if count >= 0 else b""
    if len(octets) != count:
        raise Malformed("a message is cut short")
    return octets


def read_section(file: BinaryIO, offset: int, count: int) -> Section:
    return Section(read_exactly(file, offset, count))
