"""The headers of a GRIB1 message: sections on the product, the grid, an optional bitmap, and the data."""

from __future__ import annotations

from functools import lru_cache
from typing import BinaryIO

from .headers import (
    REDUCED_GRID,
    SHARED_TIME_UNITS,
    SPECTRAL_GRID,
    TO_NETCDF,
    TO_SIMPLE_PACKING,
    Code,
    Corners,
    Field,
    GridHeader,
    Level,
    Packing,
    Scan,
    Span,
    Timing,
    Unsupported,
    seconds_since_1970,
    time_after,
)
from .octets import Malformed, Section, read_section
from .parameter_names import ECMWF

_INDICATOR_OCTETS = 8
_BITMAP_HEADER_OCTETS = 6
_DATA_HEADER_OCTETS = 11
_END_OCTETS = 4
#: A length has only 24 bits. For a larger message, ECMWF sets the first of them and counts in these blocks.
_LARGE_FLAG = 0x800000
_LARGE_BLOCK_OCTETS = 120

# Table 1: which optional sections follow.
_HAS_GRID = 0x80
_HAS_BITMAP = 0x40
# Table 3: kinds of level.
_SURFACE = 1
_PRESSURE = 100
_HEIGHT = 105
_OTHER_LEVELS = {102: "msl", 107: "sigma", 109: "hybrid"}
#: For these, the level's two octets are a layer's top and bottom.
_LAYERS = {101, 104, 106, 108, 110, 112, 114, 116, 120, 121, 128, 141}
# Table 4: units of time.
_TIME_UNITS = {**SHARED_TIME_UNITS, 13: 15 * 60, 14: 30 * 60, 254: 1}
# Table 5: what the two times P1 and P2 mean.
_ANALYSIS = 1
_LONG_FORECAST = 10
_PERIOD_STATISTICS = {2: "range", 3: "mean", 4: "sum", 5: "difference"}
#: From here on the codes stand for statistics of many analyses or forecasts, such as monthly means.
_FIRST_CLIMATE_CODE = 51
# Table 6: kinds of grid.
_LAT_LON = 0
_GAUSSIAN = 4
_ROTATED = 10
_PROJECTED = {1, 3, 5}
_SPECTRAL = {50, 60, 70, 80}
# Table 11: the kind of packing.
_NOT_SIMPLE = 0xC0

#: ECMWF's local definitions that give the ensemble's member in octet 50, or in octets 50 and 51.
_MEMBER_IN_ONE_OCTET = {1, 18, 23, 26, 30, 36}
_MEMBER_IN_TWO_OCTETS = {12, 15, 16}
#: Types of data in ECMWF's archive that are statistics of an ensemble.
_ENSEMBLE_STATISTICS = {17: "mean", 18: "spread"}


def read_message(file: BinaryIO, offset: int) -> list[Field]:
    """The one field of the message that starts at ``offset``."""
    stated_length = read_section(file, offset, _INDICATOR_OCTETS).unsigned(5, 7)
    product = _whole_section(file, offset + _INDICATOR_OCTETS)
    position = offset + _INDICATOR_OCTETS + len(product)

    grid: GridHeader | Unsupported = Unsupported("on a grid that the file names but does not describe", TO_NETCDF)
    if product.unsigned(8) & _HAS_GRID:
        grid_section = _whole_section(file, position)
        grid = _grid(grid_section)
        position += len(grid_section)

    bitmap = None
    if product.unsigned(8) & _HAS_BITMAP:
        length = read_section(file, position, 3).unsigned(1, 3)
        bitmap = Span(position + _BITMAP_HEADER_OCTETS, length - _BITMAP_HEADER_OCTETS)
        position += length

    data_header = read_section(file, position, _DATA_HEADER_OCTETS)
    message = Span(offset, _true_length(stated_length, data_header.unsigned(1, 3)))
    data_start = position + _DATA_HEADER_OCTETS
    data = Span(data_start, message.end - _END_OCTETS - data_start)
    if data.length < 0 or (bitmap and bitmap.length < 0):
        raise Malformed("a message's sections do not fit in it")
    field = Field(
        message=message,
        position=0,
        code=Code(edition=1, centre=product.unsigned(5), numbers=(product.unsigned(4), product.unsigned(9))),
        level=_level(product),
        member=_member(product),
        variant=_variant(product),
        timing=_timing(product),
        grid=grid,
        packing=_packing(data_header, product, data, bitmap),
    )
    return [field]


def _whole_section(file: BinaryIO, offset: int) -> Section:
    return read_section(file, offset, read_section(file, offset, 3).unsigned(1, 3))


def _true_length(stated_length: int, stated_data_length: int) -> int:
    """In a large message, the data section's length says by how much the blocks overshoot."""
    if stated_length & _LARGE_FLAG and stated_data_length < _LARGE_BLOCK_OCTETS:
        return (stated_length - _LARGE_FLAG) * _LARGE_BLOCK_OCTETS - stated_data_length + _END_OCTETS
    return stated_length


def _level(product: Section) -> Level:
    kind = product.unsigned(10)
    if kind == _SURFACE:
        return Level("surface")
    if kind == _PRESSURE:
        return Level("pressure", product.unsigned(11, 12))
    if kind == _HEIGHT:
        return Level("height", product.unsigned(11, 12))
    if kind in _LAYERS:
        return Level(f"layer{kind}_to{product.unsigned(12)}", product.unsigned(11))
    return Level(_OTHER_LEVELS.get(kind, f"level{kind}"), product.unsigned(11, 12))


def _has_ecmwf_extension(product: Section) -> bool:
    """Other centres use ECMWF's extension too, and then name ECMWF as their sub-centre."""
    return len(product) >= 51 and ECMWF in (product.unsigned(5), product.unsigned(26))


def _member(product: Section) -> int | None:
    if not _has_ecmwf_extension(product):
        return None
    definition = product.unsigned(41)
    if definition in _MEMBER_IN_ONE_OCTET:
        return product.unsigned(50)
    if definition in _MEMBER_IN_TWO_OCTETS:
        return product.unsigned(50, 51)
    return None


def _variant(product: Section) -> str:
    if not _has_ecmwf_extension(product):
        return ""
    return _ENSEMBLE_STATISTICS.get(product.unsigned(43), "")


def _timing(product: Section) -> Timing:
    year = 100 * (product.unsigned(25) - 1) + product.unsigned(13)
    reference = seconds_since_1970(year, *product.raw(14, 17))

    def after(count: int) -> int:
        return time_after(reference, count, product.unsigned(18), _TIME_UNITS)

    meaning = product.unsigned(21)
    if meaning == _ANALYSIS:
        return Timing(reference, valid=reference)
    if meaning == _LONG_FORECAST:
        return Timing(reference, valid=after(product.unsigned(19, 20)))
    if meaning in _PERIOD_STATISTICS:
        start = after(product.unsigned(19))
        return Timing(reference, after(product.unsigned(20)), _PERIOD_STATISTICS[meaning], start)
    if meaning >= _FIRST_CLIMATE_CODE:
        return Timing(reference, valid=reference, statistic="mean")
    return Timing(reference, valid=after(product.unsigned(19)))


@lru_cache(maxsize=64)  # a file's thousands of messages share a few grids
def _grid(section: Section) -> GridHeader | Unsupported:
    kind = section.unsigned(6)
    if kind in _SPECTRAL:
        return SPECTRAL_GRID
    if kind not in (_LAT_LON, _GAUSSIAN, _ROTATED, *_PROJECTED):
        return Unsupported(f"on a grid of GRIB1's type {kind}", TO_NETCDF)
    if section.is_missing(7, 8) or section.is_missing(9, 10):
        return REDUCED_GRID
    cols = section.unsigned(7, 8)
    rows = section.unsigned(9, 10)
    scan = Scan.from_flags(section.unsigned(28) & 0xE0)  # edition 1 has only the first three flags
    if kind in _PROJECTED:
        return GridHeader(rows, cols, scan, definition=section.raw(6, min(len(section), 42)))

    def degrees(first: int) -> float:
        return section.signed(first, first + 2) / 1000

    corners = Corners(first_lat=degrees(11), first_lon=degrees(14), last_lat=degrees(18), last_lon=degrees(21))
    if kind == _GAUSSIAN:
        return GridHeader(rows, cols, scan, corners, gaussian_rows=section.unsigned(26, 27))
    if kind == _ROTATED:
        if section.ibm_float(39):
            return Unsupported("on a grid that is turned about its rotated pole", TO_NETCDF)
        return GridHeader(rows, cols, scan, corners, south_pole=(degrees(33), degrees(36)))
    return GridHeader(rows, cols, scan, corners)


def _packing(header: Section, product: Section, data: Span, bitmap: Span | None) -> Packing | Unsupported:
    flags = header.unsigned(4)
    if flags & _NOT_SIMPLE:
        return Unsupported("in GRIB1's second-order packing", TO_SIMPLE_PACKING)
    return Packing(
        kind="simple",
        data=data,
        bitmap=bitmap,
        bits=header.unsigned(11),
        reference=header.ibm_float(7),
        binary_scale=header.signed(5, 6),
        decimal_scale=product.signed(27, 28),
    )
