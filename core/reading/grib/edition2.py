"""The headers of a GRIB2 message. Its sections are numbered, and those from 2 on may repeat for further fields."""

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

_INDICATOR_OCTETS = 16
_SECTION_HEADER_OCTETS = 5
_BITMAP_HEADER_OCTETS = 6
_END_OCTETS = 4
#: All that we use of a section lies within this. Lists of a model's levels may follow.
_MOST_HEADER_OCTETS = 256

# The sections.
_IDENTIFICATION = 1
_GRID = 3
_PRODUCT = 4
_PACKING = 5
_BITMAP = 6
_DATA = 7

# Table 3.1: the templates of grids.
_LAT_LON = 0
_ROTATED = 1
_GAUSSIAN = 40
_SPECTRAL = {50, 51, 52, 53}
_UNSTRUCTURED = 101
#: Mercator, transverse Mercator, polar stereographic, Lambert, Albers and Lambert azimuthal: the octet of the scan.
_PROJECTED_SCAN_OCTETS = {10: 60, 12: 60, 20: 65, 30: 65, 31: 65, 140: 64}

# Table 4.0: the templates of products. All of these share their first 34 octets.
_INSTANTS = {0, 1, 2, 5, 6, 15, 60}
#: The octet at which the end of the period starts.
_PERIOD_OCTETS = {8: 35, 9: 48, 10: 36, 11: 38, 12: 37, 61: 45}
_WITH_MEMBER = {1, 11, 60, 61}
_OF_ALL_MEMBERS = {2, 12}
_PROBABILITIES = {5, 9}
_PERCENTILES = {6, 10}
# Table 4.4: units of time.
_TIME_UNITS = {**SHARED_TIME_UNITS, 13: 1}
# Table 4.5: kinds of level.
_SURFACE = 1
_PRESSURE = 100
_HEIGHT = 103
_NO_LEVEL = 255
_OTHER_LEVELS = {101: "msl", 104: "sigma", 105: "hybrid"}
# Table 4.7: statistics of an ensemble.
_ENSEMBLE_STATISTICS = {0: "mean", 1: "mean", 2: "spread", 4: "spread"}
# Table 4.10: statistics over a period.
_PERIOD_STATISTICS = {0: "mean", 1: "sum", 2: "maximum", 3: "minimum"}

# Table 5.0: the templates of packings.
_SIMPLE = 0
_IEEE = 4
_LEFT_TO_GDAL = {2: "complex", 3: "complex", 40: "JPEG 2000", 41: "PNG", 42: "CCSDS"}
#: These compress simple packing's integers, so with no bits to a value they hold a constant, as it does.
_COMPRESSED_SIMPLE = {40, 41, 42}
_IEEE_BITS = {1: 32, 2: 64}

# Table 6.0: where the bitmap is.
_BITMAP_FOLLOWS = 0
_BITMAP_AS_BEFORE = 254
_NO_BITMAP = 255


def read_message(file: BinaryIO, offset: int) -> list[Field]:
    """The fields of the message that starts at ``offset``."""
    indicator = read_section(file, offset, _INDICATOR_OCTETS)
    message = Span(offset, indicator.unsigned(9, 16))
    sections: dict[int, Section] = {}
    last_bitmap = None
    fields: list[Field] = []
    position = offset + _INDICATOR_OCTETS
    while position < message.end - _END_OCTETS:
        header = read_section(file, position, _SECTION_HEADER_OCTETS)
        length = header.unsigned(1, 4)
        number = header.unsigned(5)
        if length < _SECTION_HEADER_OCTETS or position + length > message.end - _END_OCTETS:
            raise Malformed("a message's sections do not fit in it")
        if number == _DATA:
            data = Span(position + _SECTION_HEADER_OCTETS, length - _SECTION_HEADER_OCTETS)
            fields.append(_field(message, len(fields), indicator, sections, data, last_bitmap))
        else:
            sections[number] = read_section(file, position, min(length, _MOST_HEADER_OCTETS))
        if number == _BITMAP and sections[number].unsigned(6) == _BITMAP_FOLLOWS:
            last_bitmap = Span(position + _BITMAP_HEADER_OCTETS, length - _BITMAP_HEADER_OCTETS)
        position += length
    if not fields:
        raise Malformed("a message has no data")
    return fields


def _field(
    message: Span, position: int, indicator: Section, sections: dict[int, Section], data: Span, bitmap: Span | None
) -> Field:
    """The field that a data section holds, as the latest section of each other kind describes it."""
    if not {_IDENTIFICATION, _GRID, _PRODUCT, _PACKING, _BITMAP} <= set(sections):
        raise Malformed("a message lacks a section")
    identification = sections[_IDENTIFICATION]
    product = sections[_PRODUCT]
    template = product.unsigned(8, 9)
    is_known = template in _INSTANTS or template in _PERIOD_OCTETS
    unknown = Unsupported(f"a product of GRIB2's template 4.{template}", "convert it to NetCDF")
    numbers = (indicator.unsigned(7), product.unsigned(10), product.unsigned(11))
    return Field(
        message=message,
        position=position,
        code=Code(edition=2, centre=identification.unsigned(6, 7), numbers=numbers),
        level=_level(product) if is_known else Level("surface"),
        member=product.unsigned(36) if template in _WITH_MEMBER else None,
        variant=_variant(product, template),
        timing=_timing(identification, product, template) if is_known else unknown,
        grid=_grid(sections[_GRID]),
        packing=_packing(sections[_PACKING], sections[_BITMAP].unsigned(6), data, bitmap),
    )


def _scaled_value(product: Section, first: int) -> float:
    """A decimal scale in one octet and an integer in four: integer / 10^scale. 0 where it is not given."""
    if product.is_missing(first + 1, first + 4):
        return 0.0
    scale = 0 if product.is_missing(first) else product.signed(first)
    return product.signed(first + 1, first + 4) / 10.0**scale


def _level(product: Section) -> Level:
    kind = product.unsigned(23)
    value = _scaled_value(product, 24)
    if kind == _SURFACE:
        return Level("surface")
    if product.unsigned(29) != _NO_LEVEL and not product.is_missing(31, 34):
        return Level(f"layer{kind}_to{_scaled_value(product, 30):g}", value)
    if kind == _PRESSURE:
        return Level("pressure", value / 100)  # from Pa to hPa
    if kind == _HEIGHT:
        return Level("height", value)
    return Level(_OTHER_LEVELS.get(kind, f"level{kind}"), value)


def _variant(product: Section, template: int) -> str:
    if template in _OF_ALL_MEMBERS:
        statistic = product.unsigned(35)
        return _ENSEMBLE_STATISTICS.get(statistic, f"ensemble{statistic}")
    if template in _PERCENTILES:
        return f"percentile{product.unsigned(35)}"
    if template in _PROBABILITIES:
        return f"probability{product.unsigned(37)}_{_scaled_value(product, 38):g}_{_scaled_value(product, 43):g}"
    return ""


def _date_at(section: Section, first: int) -> int:
    """Two octets for the year, and one each for month, day, hour, minute and second."""
    return seconds_since_1970(section.unsigned(first, first + 1), *section.raw(first + 2, first + 6))


def _timing(identification: Section, product: Section, template: int) -> Timing:
    reference = _date_at(identification, 13)
    forecast_time = time_after(reference, product.signed(19, 22), product.unsigned(18), _TIME_UNITS)
    if template in _INSTANTS:
        return Timing(reference, valid=forecast_time)
    first = _PERIOD_OCTETS[template]
    statistic = product.unsigned(first + 12)
    name = _PERIOD_STATISTICS.get(statistic, f"statistic{statistic}")
    return Timing(reference, valid=_date_at(product, first), statistic=name, start=forecast_time)


@lru_cache(maxsize=64)  # a file's thousands of messages share a few grids
def _grid(section: Section) -> GridHeader | Unsupported:
    template = section.unsigned(13, 14)
    if template in _SPECTRAL:
        return SPECTRAL_GRID
    if template == _UNSTRUCTURED:
        return Unsupported("on an unstructured grid", TO_NETCDF)
    if template not in (_LAT_LON, _ROTATED, _GAUSSIAN, *_PROJECTED_SCAN_OCTETS):
        return Unsupported(f"on a grid of GRIB2's template 3.{template}", TO_NETCDF)
    if section.is_missing(31, 34) or section.is_missing(35, 38):
        return REDUCED_GRID
    cols = section.unsigned(31, 34)
    rows = section.unsigned(35, 38)
    if rows * cols != section.unsigned(7, 10):
        raise Malformed("a grid's rows and columns do not make up its points")
    if template in _PROJECTED_SCAN_OCTETS:
        scan = Scan.from_flags(section.unsigned(_PROJECTED_SCAN_OCTETS[template]))
        return GridHeader(rows, cols, scan, definition=section.raw(13, len(section)))

    def degrees(first: int) -> float:
        return section.signed(first, first + 3) * _angle_unit_degrees(section)

    scan = Scan.from_flags(section.unsigned(72))
    corners = Corners(first_lat=degrees(47), first_lon=degrees(51), last_lat=degrees(56), last_lon=degrees(60))
    if template == _GAUSSIAN:
        return GridHeader(rows, cols, scan, corners, gaussian_rows=section.unsigned(68, 71))
    if template == _ROTATED:
        if section.unsigned(81, 84):
            return Unsupported("on a grid that is turned about its rotated pole", TO_NETCDF)
        return GridHeader(rows, cols, scan, corners, south_pole=(degrees(73), degrees(77)))
    return GridHeader(rows, cols, scan, corners)


def _angle_unit_degrees(section: Section) -> float:
    """A millionth of a degree, unless the grid gives a basic angle and its subdivisions."""
    basic_angle = section.unsigned(39, 42)
    subdivisions = section.unsigned(43, 46)
    if not basic_angle or not subdivisions or section.is_missing(39, 42) or section.is_missing(43, 46):
        return 1e-6
    return basic_angle / subdivisions


def _packing(section: Section, bitmap_kind: int, data: Span, last_bitmap: Span | None) -> Packing | Unsupported:
    if bitmap_kind not in (_BITMAP_FOLLOWS, _BITMAP_AS_BEFORE, _NO_BITMAP):
        return Unsupported("masked by a bitmap that is not in the file", TO_NETCDF)
    if bitmap_kind == _BITMAP_AS_BEFORE and last_bitmap is None:
        raise Malformed("a field refers to an earlier bitmap, and there is none")
    bitmap = None if bitmap_kind == _NO_BITMAP else last_bitmap
    template = section.unsigned(10, 11)
    if template == _IEEE and section.unsigned(12) in _IEEE_BITS:
        return Packing("ieee", data, bitmap, bits=_IEEE_BITS[section.unsigned(12)])
    if template != _SIMPLE and template not in _LEFT_TO_GDAL:
        return Unsupported(f"packed by GRIB2's template 5.{template}", TO_SIMPLE_PACKING)
    bits = section.unsigned(20)
    is_constant = template in _COMPRESSED_SIMPLE and not bits
    if template != _SIMPLE and not is_constant:
        return Packing(_LEFT_TO_GDAL[template], data, bitmap, definition=section.octets)
    return Packing(
        kind="simple",
        data=data,
        bitmap=bitmap,
        bits=bits,
        reference=section.ieee_float(12),
        binary_scale=section.signed(16, 17),
        decimal_scale=section.signed(18, 19),
    )
