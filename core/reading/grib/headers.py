"""What the headers say of one field, in the same terms for both editions."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timezone
from functools import lru_cache

from ...series.times import DAY, HOUR
from .octets import Malformed

#: The units of time that both editions share (GRIB1 table 4, GRIB2 table 4.4), in seconds.
SHARED_TIME_UNITS = {0: 60, 1: HOUR, 2: DAY, 10: 3 * HOUR, 11: 6 * HOUR, 12: 12 * HOUR}
#: The codes of those tables for a month and a year, in months.
_CALENDAR_UNITS = {3: 1, 4: 12}


@dataclass(frozen=True)
class Span:
    """A stretch of the file, in bytes."""

    offset: int
    length: int

    @property
    def end(self) -> int:
        return self.offset + self.length


@dataclass(frozen=True)
class Code:
    """A parameter's number in its tables."""

    edition: int
    #: The centre that made the message, whose own tables may apply.
    centre: int
    #: (table, parameter) in edition 1, and (discipline, category, parameter) in edition 2.
    numbers: tuple[int, ...]


@dataclass(frozen=True)
class Level:
    #: "surface", "height" (m above the ground), "pressure" (hPa), or a word for any other kind.
    kind: str
    value: float = 0.0


@dataclass(frozen=True)
class Timing:
    """In seconds since 1970, UTC."""

    #: The start of the forecast, or the analysis.
    reference: int
    #: The moment that the values are for, or the end of their period.
    valid: int
    #: What was taken over the period, as CF's cell_methods spell it; "point" for an instant.
    statistic: str = "point"
    #: The start of the period, where the header gives one.
    start: int | None = None


@dataclass(frozen=True)
class Scan:
    """The order of a grid's points (GRIB1 table 8, GRIB2 table 3.4)."""

    westward: bool
    northward: bool
    by_columns: bool
    #: Every second row, or column, runs the other way.
    alternates: bool

    @classmethod
    def from_flags(cls, flags: int) -> Scan:
        return cls(
            westward=bool(flags & 0x80),
            northward=bool(flags & 0x40),
            by_columns=bool(flags & 0x20),
            alternates=bool(flags & 0x10),
        )


@dataclass(frozen=True)
class Corners:
    """The first and the last point of a grid, in degrees."""

    first_lat: float
    first_lon: float
    last_lat: float
    last_lon: float


@dataclass(frozen=True)
class GridHeader:
    """A grid of rows and columns. Without ``corners`` it is projected."""

    rows: int
    cols: int
    scan: Scan
    corners: Corners | None = None
    #: For a Gaussian grid, the number of its latitudes between a pole and the equator.
    gaussian_rows: int = 0
    #: For a rotated grid, the true latitude and longitude of its south pole.
    south_pole: tuple[float, float] | None = None
    #: For a projected grid, the octets that define it, which tell it from other grids.
    definition: bytes = b""

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of the values in the order in which they are stored."""
        if self.scan.by_columns:
            return self.cols, self.rows
        return self.rows, self.cols


@dataclass(frozen=True)
class Packing:
    """How a field's values are stored. Simple packing holds integers X, for (reference + X · 2^binary) / 10^decimal."""

    #: "simple", "ieee", or the name of a packing that is left to GDAL.
    kind: str
    data: Span
    #: One bit for each point, which is set where the point has a value.
    bitmap: Span | None
    bits: int = 0
    reference: float = 0.0
    binary_scale: int = 0
    decimal_scale: int = 0
    #: For GDAL, edition 2's whole section on the packing.
    definition: bytes = b""


@dataclass(frozen=True)
class Unsupported:
    """Stands for a sound part of a message that we cannot use."""

    #: Completes "It is ...", as "on a reduced Gaussian grid".
    what: str
    remedy: str


@dataclass(frozen=True)
class Field:
    """One parameter at one level and time. A message of edition 2 may hold several."""

    message: Span
    #: Among the fields of its message, from 0.
    position: int
    code: Code
    level: Level
    #: None where the header does not say that it is of an ensemble.
    member: int | None
    #: What else sets it apart from the plain parameter, as "spread" for an ensemble's.
    variant: str
    timing: Timing | Unsupported
    grid: GridHeader | Unsupported
    packing: Packing | Unsupported


_TO_REGULAR_GRID = "download it on a regular grid, or convert it with CDO (cdo setgridtype,regular or sp2gp)"
REDUCED_GRID = Unsupported("on a reduced grid, whose rows differ in length", _TO_REGULAR_GRID)
SPECTRAL_GRID = Unsupported("stored as spherical harmonics", _TO_REGULAR_GRID)
TO_NETCDF = "convert it to NetCDF on a regular grid"
TO_SIMPLE_PACKING = "repack it with ecCodes (grib_set -r -s packingType=grid_simple), or convert it to NetCDF"


@lru_cache(maxsize=1024)
def seconds_since_1970(year: int, month: int, day: int, hour: int, minute: int, second: int = 0) -> int:
    try:
        midnight = datetime(year, month, day, tzinfo=timezone.utc)
    except (ValueError, OverflowError):
        raise Malformed(f"a message has the date {year}-{month}-{day}") from None
    return int(midnight.timestamp()) + hour * HOUR + minute * 60 + second


def time_after(start: int, count: int, unit: int, unit_seconds: dict[int, int]) -> int:
    """The time ``count`` units after ``start``. ``unit`` is a code in the edition's table ``unit_seconds``."""
    if not count:
        return start
    if unit in unit_seconds:
        return start + count * unit_seconds[unit]
    if unit not in _CALENDAR_UNITS:
        raise Malformed(f"a message has the unknown unit of time {unit}")
    date = datetime.fromordinal(datetime(1970, 1, 1).toordinal() + start // DAY)
    years, month = divmod(date.month - 1 + count * _CALENDAR_UNITS[unit], 12)
    first_of_month = seconds_since_1970(date.year + years, month + 1, 1, 0, 0)
    return first_of_month + (date.day - 1) * DAY + start % DAY
