"""Sizes past which an input or a request is refused at once, before it exhausts the memory or the disk."""

from __future__ import annotations

from ..errors import ChdError

#: Each is well above what real data brings. The key is also how the message names what is counted.
LIMITS = {
    "files": 50_000,  # a file a day for over a century
    "time steps": 10_000_000,  # over a thousand years of hours
    "grid cells": 50_000_000,  # the globe at 0.04 degrees has 40 million
    "fields of one variable": 50_000_000,  # of a GRIB file: its steps times its levels times its members
    "columns": 20_000,  # a spreadsheet holds 16,384
    "table cells": 50_000_000,  # 400 MB in double precision, and a table is held whole
    "values to make": 100_000_000,  # 800 MB in double precision
    "bytes of table": 2_000_000_000,  # 40 bytes of text for each of the most table cells
    "bytes when unpacked": 500_000_000_000,  # an archive is unpacked onto the temporary folder's disk
}


def require_within(name: str, count: int, what: str) -> None:
    """Refuse a count above ``LIMITS[what]``. ``name`` is the file or result that has so many, and opens the message."""
    limit = LIMITS[what]
    if count > limit:
        raise ChdError(f"{name} has {count:,} {what}, and the limit is {limit:,}; use a part of it.")
