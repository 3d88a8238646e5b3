"""A field's values, from its bytes in the file."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from .headers import GridHeader, Packing
from .octets import Malformed, read_exactly

#: The widths that numpy can read as they are.
_WHOLE_BYTES = {8: ">u1", 16: ">u2", 32: ">u4"}
_MOST_BITS = 32
#: float32 holds an integer of this many bits exactly.
_FLOAT32_BITS = 24
#: Within these scales, no step of the formula leaves float64's range, and with the first none leaves float32's.
_MOST_FLOAT32_BINARY_SCALE = 100
_MOST_BINARY_SCALE = 500
_MOST_DECIMAL_SCALE = 100


def is_left_to_gdal(packing: Packing) -> bool:
    return packing.kind not in ("simple", "ieee")


def is_read_in_parts(packing: Packing) -> bool:
    """Whether some rows can be read without the rest."""
    return not is_left_to_gdal(packing) and packing.bitmap is None


def read_field(file: BinaryIO, grid: GridHeader, packing: Packing, lines: slice, along: slice, out: np.ndarray) -> None:
    """Put a window of the field into ``out``, with NaN where it has no value.

    ``lines`` are rows and ``along`` columns, or the reverse for a grid that is stored by columns.
    """
    line_length = grid.shape[1]
    if is_read_in_parts(packing):
        first = lines.start * line_length
        stored = _stored(file, packing, first, count=(lines.stop - lines.start) * line_length)
        window = _in_order(stored.reshape(-1, line_length), grid, lines.start)[:, along]
        _scale(window, packing, out)
    else:
        values = _whole_field(file, packing, grid.rows * grid.cols)
        out[...] = _in_order(values.reshape(grid.shape), grid, first_line=0)[lines, along]


def _in_order(lines: np.ndarray, grid: GridHeader, first_line: int) -> np.ndarray:
    """The lines, each running the way that the grid's first does."""
    if not grid.scan.alternates:
        return lines
    ordered = lines.copy()
    reversed_lines = slice(1 - first_line % 2, None, 2)
    ordered[reversed_lines] = lines[reversed_lines, ::-1]
    return ordered


def _whole_field(file: BinaryIO, packing: Packing, points: int) -> np.ndarray:
    """A value for each point. Only the points that the bitmap marks are stored."""
    if packing.bitmap is None:
        return _values(file, packing, points)
    if 8 * packing.bitmap.length < points:
        raise Malformed("a bitmap is shorter than its grid")
    octets = np.frombuffer(read_exactly(file, packing.bitmap.offset, packing.bitmap.length), np.uint8)
    has_value = np.unpackbits(octets, count=points).astype(bool)
    values = np.full(points, np.nan, dtype=np.float32)
    if has_value.any():
        values[has_value] = _values(file, packing, int(has_value.sum()))
    return values


def _values(file: BinaryIO, packing: Packing, count: int) -> np.ndarray:
    if is_left_to_gdal(packing):
        from .by_gdal import unpacked_by_gdal  # late, since GDAL may be absent

        return unpacked_by_gdal(packing, read_exactly(file, packing.data.offset, packing.data.length), count)
    values = np.empty(count, dtype=np.float32)
    _scale(_stored(file, packing, 0, count), packing, values)
    return values


def _stored(file: BinaryIO, packing: Packing, first: int, count: int) -> np.ndarray:
    """``count`` of the stored numbers, from number ``first`` on. They follow each other bit by bit."""
    if not packing.bits:  # a constant field
        return np.zeros(count, dtype=np.uint8)
    first_octet, skipped_bits = divmod(first * packing.bits, 8)
    octet_count = -(-(skipped_bits + count * packing.bits) // 8)
    if first_octet + octet_count > packing.data.length:
        raise Malformed("a message has fewer values than its grid has points")
    octets = read_exactly(file, packing.data.offset + first_octet, octet_count)
    if packing.kind == "ieee":
        return np.frombuffer(octets, f">f{packing.bits // 8}")
    if packing.bits in _WHOLE_BYTES:
        return np.frombuffer(octets, _WHOLE_BYTES[packing.bits])
    if packing.bits > _MOST_BITS:
        raise Malformed(f"a message has {packing.bits} bits to a value")
    return _integers(octets, packing.bits, skipped_bits, count)


def _integers(octets: bytes, bits: int, skipped_bits: int, count: int) -> np.ndarray:
    """Integers of any width: each lies within the eight octets from its first on, and is shifted out of them."""
    start_bits = skipped_bits + bits * np.arange(count, dtype=np.int64)
    # Overlapping 64-bit words, one starting at each octet.
    words: np.ndarray = np.ndarray(shape=(len(octets),), dtype=">u8", buffer=octets + bytes(8), strides=(1,))
    shifts = (64 - bits - (start_bits & 7)).astype(np.uint64)
    return (words[start_bits >> 3] >> shifts) & np.uint64(2**bits - 1)


def _scale(stored: np.ndarray, packing: Packing, out: np.ndarray) -> None:
    """out = (R + X · 2^E) / 10^D, for the stored X, the reference R and the scales E and D (WMO regulation 92.9.4).

    With D = 0 and X of at most 24 bits, X · 2^E is exact in float32. The sum is then the only rounding, so it
    can be made in place, and float64 would give the same.
    """
    if abs(packing.binary_scale) > _MOST_BINARY_SCALE or abs(packing.decimal_scale) > _MOST_DECIMAL_SCALE:
        raise Malformed("a message's scales are out of range")
    if not packing.bits:  # ECMWF and NCEP both store a constant field's value as R itself, whatever D says
        out[...] = packing.reference
        return
    step = 2.0**packing.binary_scale
    is_exact = packing.bits <= _FLOAT32_BITS and abs(packing.binary_scale) <= _MOST_FLOAT32_BINARY_SCALE
    with np.errstate(over="ignore", invalid="ignore"):  # what float32 cannot hold counts as missing later
        if is_exact and not packing.decimal_scale:
            np.multiply(stored, step, out=out, dtype=np.float32, casting="unsafe")
            out += np.float32(packing.reference)
        else:
            out[...] = (packing.reference + stored.astype(float) * step) / 10.0**packing.decimal_scale
