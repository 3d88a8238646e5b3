"""What to read, and how to prepare it."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from typing import Any

from ..errors import ChdError, require_choice, require_whole
from .backends.file_store import READERS

LEAST_MEMORY_MB = 16
CONVERSIONS = ("none", "wind_cf", "clearness", "cube", "sqrt")
AGGREGATIONS = ("none", "daily_mean", "daily_max")
DATE_ORDERS = ("auto", "day_first", "month_first")
DECIMALS = ("auto", "point", "comma")


@dataclass(frozen=True)
class Reading:
    """Each field is the Processing parameter of the same name."""

    variable: str = ""
    convert: str = "none"
    select: str = ""
    start: Any = ""
    end: Any = ""
    months: Any = ""
    aggregate: str = "none"
    deseasonalise: bool = False
    valid_min: float | None = None
    valid_max: float | None = None
    units: str = ""
    hub_height: float | None = None
    data_height: float | None = None
    shear: float = 0.143
    power_curve: Any = ""
    accumulation_hours: float | None = None
    #: A table's path, a DataFrame, or a mapping from name to (latitude, longitude).
    sites: Any = None
    site_field: str = ""
    date_order: str = "auto"
    decimal: str = "auto"
    reader: str = "auto"
    memory_mb: int = 2048

    def __post_init__(self) -> None:
        for name in ("variable", "select", "units", "site_field"):
            value = getattr(self, name) or ""
            object.__setattr__(self, name, value if isinstance(value, str) else ",".join(value))
        require_choice("CONVERT", self.convert, CONVERSIONS)
        require_choice("AGGREGATE", self.aggregate, AGGREGATIONS)
        require_choice("DATE_ORDER", self.date_order, DATE_ORDERS)
        require_choice("DECIMAL", self.decimal, DECIMALS)
        require_choice("READER", self.reader, READERS)
        require_whole("MEMORY_MB", self.memory_mb, LEAST_MEMORY_MB)
        for name, conversion in (
            ("hub_height", "wind_cf"),
            ("power_curve", "wind_cf"),
            ("accumulation_hours", "clearness"),
        ):
            if getattr(self, name) and self.convert != conversion:
                raise ChdError(f"`{name.upper()}` works only with `CONVERT={conversion}`; set that, or clear it.")
        for name in ("hub_height", "data_height", "accumulation_hours"):
            if getattr(self, name) is not None and not getattr(self, name) > 0:
                raise ChdError(f"`{name.upper()}` is {getattr(self, name)}; give a number above zero, or clear it.")
        if self.valid_min is not None and self.valid_max is not None and self.valid_min >= self.valid_max:
            raise ChdError("`VALID_MIN` is not below `VALID_MAX`; swap or clear them.")

    @property
    def record(self) -> dict[str, str]:
        """The conversion, and every other choice that can change a result and is not the default."""
        record = {"convert": self.convert}
        for field in fields(self):
            value = getattr(self, field.name)
            is_plain = isinstance(value, (str, int, float, os.PathLike)) or field.name != "sites"
            if field.name not in ("reader", "memory_mb") and value is not None and is_plain and value != field.default:
                record[field.name] = str(value)
        return record
