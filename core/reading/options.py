"""What to read, and how to prepare it."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, fields
from typing import Any

from ..errors import ChdError, require_choice, require_whole
from .backends.file_store import READERS

LEAST_MEMORY_MB = 16
CONVERSIONS = ("none", "wind_cf", "clearness", "cube", "sqrt")
AGGREGATIONS = ("none", "daily_mean", "daily_max", "hourly_mean")
DATE_ORDERS = ("auto", "day_first", "month_first")
DECIMALS = ("auto", "point", "comma")

#: Options that are held as text, though a caller may also give None or a list of names.
_TEXT_OPTIONS = ("variable", "select", "units", "site_field")
#: Options that only one conversion uses.
_CONVERSION_OF_OPTION = {"hub_height": "wind_cf", "power_curve": "wind_cf", "accumulation_hours": "clearness"}
_POSITIVE_OPTIONS = ("hub_height", "data_height")
#: Options that change how the work is done, and never its result.
_UNRECORDED_OPTIONS = ("reader", "memory_mb")


@dataclass(frozen=True)
class Reading:
    """The options of everything that reads data. Each field is the Processing parameter of the same name."""

    #: A variable, two wind components as "u100,v100", or a table's columns. If empty, the only candidate.
    variable: str = ""
    #: What to turn the values into: one of ``CONVERSIONS``.
    convert: str = "none"
    #: One value for each further dimension or column, as "level=850, number=0".
    select: str = ""
    #: The first time to use, as text such as "2020-03-01" or as a date. If empty, the record's first.
    start: Any = ""
    #: The last time to use, written like ``start``. If empty, the record's last.
    end: Any = ""
    #: The months to keep, as text such as "11-2" or "JJA", or as a list of numbers. If empty, all.
    months: Any = ""
    #: How to sum up each day's or hour's steps: one of ``AGGREGATIONS``.
    aggregate: str = "none"
    #: Whether to subtract the daily and yearly cycles.
    deseasonalise: bool = False
    #: Values below this count as missing.
    valid_min: float | None = None
    #: Values above this count as missing.
    valid_max: float | None = None
    #: The units of the values, where the input states none or the wrong ones.
    units: str = ""
    #: The height in metres that the wind is scaled to before the power curve.
    hub_height: float | None = None
    #: The height in metres of the input's wind. If None, what the input says.
    data_height: float | None = None
    #: The exponent of the power law that scales the wind from ``data_height`` to ``hub_height``.
    shear: float = 0.143
    #: The path of a table of wind speeds and power. If empty, the generic turbine.
    power_curve: Any = ""
    #: The hours up to its time that each value of sunlight covers; 0 for an instant. If None, it is worked out.
    accumulation_hours: float | None = None
    #: Where a table's series are: a table's path, a DataFrame, or a mapping from name to (latitude, longitude).
    sites: Any = None
    #: The column of ``sites`` that holds the series' names.
    site_field: str = ""
    #: How to read a table's date such as 01/02/2020: one of ``DATE_ORDERS``.
    date_order: str = "auto"
    #: A table's decimal mark: one of ``DECIMALS``.
    decimal: str = "auto"
    #: The library that opens grid files: one of ``READERS``.
    reader: str = "auto"
    #: The memory that a run may use for data, in MB.
    memory_mb: int = 2048
    #: The zone of a table's times, as "Europe/Berlin" or "+01:00". If empty, the one that it states, or else UTC.
    time_zone: str = ""

    def __post_init__(self) -> None:
        for name in _TEXT_OPTIONS:
            object.__setattr__(self, name, _as_text(getattr(self, name)))
        require_choice("CONVERT", self.convert, CONVERSIONS)
        require_choice("AGGREGATE", self.aggregate, AGGREGATIONS)
        require_choice("DATE_ORDER", self.date_order, DATE_ORDERS)
        require_choice("DECIMAL", self.decimal, DECIMALS)
        require_choice("READER", self.reader, READERS)
        require_whole("MEMORY_MB", self.memory_mb, LEAST_MEMORY_MB)
        self._require_matching_conversion()
        self._require_positive_numbers()
        self._require_ordered_valid_range()

    def _require_matching_conversion(self) -> None:
        for name, conversion in _CONVERSION_OF_OPTION.items():
            if getattr(self, name) and self.convert != conversion:
                raise ChdError(
                    f"The option `{name.upper()}` works only with `CONVERT={conversion}`; "
                    "choose that conversion, or leave the option unset."
                )

    def _require_positive_numbers(self) -> None:
        for name in _POSITIVE_OPTIONS:
            value = getattr(self, name)
            if value is not None and not value > 0:
                raise ChdError(f"Set `{name.upper()}` to a number above zero, not {value}, or leave it unset.")
        if self.accumulation_hours is not None and not 0 <= self.accumulation_hours < math.inf:
            raise ChdError(f"Set `ACCUMULATION_HOURS` to 0 or more, not {self.accumulation_hours}, or leave it unset.")

    def _require_ordered_valid_range(self) -> None:
        if self.valid_min is None or self.valid_max is None:
            return
        if self.valid_min >= self.valid_max:
            raise ChdError(
                f"The range from `VALID_MIN={self.valid_min}` to `VALID_MAX={self.valid_max}` is empty; "
                "swap them, or leave one unset."
            )

    @property
    def record(self) -> dict[str, str]:
        """For the outputs' metadata: the conversion, and each other option that was set and can change a result."""
        record = {"convert": self.convert}
        for field in fields(self):
            value = getattr(self, field.name)
            if _can_be_recorded(field.name, value) and value != field.default:
                record[field.name] = str(value)
        return record


def _as_text(value: Any) -> str:
    """Text as it is, None as empty text, and a list of names with commas between."""
    if not value:
        return ""
    return value if isinstance(value, str) else ",".join(value)


def _can_be_recorded(name: str, value: object) -> bool:
    if name == "sites":  # a whole table of sites is too long for metadata
        return isinstance(value, (str, os.PathLike))
    return value is not None and name not in _UNRECORDED_OPTIONS
