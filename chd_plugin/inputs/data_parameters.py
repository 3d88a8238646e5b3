"""The parameters of every algorithm that reads data."""

from __future__ import annotations

from ...core.reading.backends.file_store import READERS
from ...core.reading.options import AGGREGATIONS, CONVERSIONS, DATE_ORDERS, DECIMALS, LEAST_MEMORY_MB, Reading
from ..about import tr
from . import parameters as declare


def input_parameter(name: str, label: str, optional: bool = False) -> declare.Parameter:
    return declare.file(
        name,
        label,
        tr("A NetCDF, GRIB, zip, CSV or xlsx file; or type a folder, or a pattern such as era5_*.nc."),
        tr("Grids and tables") + " (*.nc *.nc4 *.grib *.grb *.grib2 *.zip *.csv *.txt *.xlsx)",
        optional,
    )


def reading_parameters(*shown: str, optional: bool = False) -> list[declare.Parameter]:
    """After the first three, all are advanced but those ``shown``, which this algorithm's first run may need."""
    conversions = (
        tr("None"),
        tr("Wind speed to capacity factor"),
        tr("Irradiance to clearness"),
        tr("Cube (wind power density)"),
        tr("Square root"),
    )
    parameters = [
        input_parameter("INPUT", tr("Weather data or station table"), optional),
        declare.text(
            "VARIABLE",
            tr("Variable, wind components (u100,v100) or columns"),
            tr("Empty takes a grid's one wind or solar candidate, or all of a table's series."),
        ),
        declare.choice(
            "CONVERT",
            tr("Convert"),
            tr("A turbine's output decorrelates sooner than wind speed does, so convert speeds to study farms."),
            dict(zip(CONVERSIONS, conversions)),
        ),
        declare.flag(
            "DESEASONALISE",
            tr("Remove the daily and yearly cycles (needed for solar)"),
            tr("Subtracts a smooth annual cycle for each hour of the day."),
        ),
        *_table_parameters(),
        *_period_parameters(),
        *_value_parameters(),
        *_machine_parameters(),
    ]
    declare.advanced(*(parameter for parameter in parameters[3:] if parameter.name() not in shown))
    return parameters


def _table_parameters() -> list[declare.Parameter]:
    return [
        declare.features(
            "SITES",
            tr("Sites of a table's series"),
            tr("A layer, or a plain table with lat and lon."),
            [declare.ANY_TABLE],
        ),
        declare.field(
            "SITE_FIELD", tr("Field with the sites' names"), tr("Empty takes the one that matches best."), "SITES"
        ),
        declare.choice(
            "DATE_ORDER",
            tr("Order in dates such as 01/02/2020"),
            tr("Needed only when no date in the table tells."),
            dict(zip(DATE_ORDERS, (tr("Automatic"), tr("Day first"), tr("Month first")))),
        ),
        declare.choice(
            "DECIMAL",
            tr("Decimal mark"),
            tr("Needed only when no number in the table tells."),
            dict(zip(DECIMALS, (tr("Automatic"), tr("Point"), tr("Comma")))),
        ),
    ]


def _period_parameters() -> list[declare.Parameter]:
    return [
        declare.text(
            "SELECT",
            tr("Select, as level=850"),
            tr("One level or member of a grid; a table's rows, as area=RTO; or a workbook's sheet=name."),
        ),
        declare.text("START", tr("Start, as 2020-01-01"), tr("A year, month, day or time, in UTC.")),
        declare.text("END", tr("End, as 2020-12-31"), tr("All of this year, month or day is included.")),
        declare.text("MONTHS", tr("Months, as 12,1,2"), tr("Numbers, names, or a range such as 11-2.")),
        declare.choice(
            "AGGREGATE",
            tr("Aggregate"),
            tr("Over each UTC day, after the conversion."),
            dict(zip(AGGREGATIONS, (tr("None"), tr("Daily mean"), tr("Daily maximum")))),
        ),
    ]


def _value_parameters() -> list[declare.Parameter]:
    missing = tr("In the input's units. Values past it count as missing.")
    return [
        declare.number("VALID_MIN", tr("Lowest valid value"), missing, None),
        declare.number("VALID_MAX", tr("Highest valid value"), missing, None),
        declare.text("UNITS", tr("Units, as knots or W/m2"), tr("For an input that gives none, or wrong ones.")),
        declare.number("HUB_HEIGHT", tr("Hub height (m)"), tr("Scales the wind to it by the power law."), None, 0.0),
        declare.number(
            "DATA_HEIGHT", tr("Height of the wind data (m)"), tr("Empty takes it from a name such as u10."), None, 0.0
        ),
        declare.number(
            "SHEAR", tr("Power-law exponent"), tr("0.143 suits open land, and 0.11 the sea."), Reading.shear, 0.0, 1.0
        ),
        declare.file(
            "POWER_CURVE",
            tr("Power curve"),
            tr("A table of wind speed and power. Empty takes a generic turbine."),
            tr("Tables") + " (*.csv *.txt *.xlsx)",
            optional=True,
        ),
        declare.number(
            "ACCUMULATION_HOURS",
            tr("Hours that each sunlight value covers"),
            tr("For clearness: the hours up to its time. Needed for J/m2 at steps over an hour; 1 for hourly ERA5."),
            None,
            0.0,
        ),
    ]


def _machine_parameters() -> list[declare.Parameter]:
    return [
        declare.choice(
            "READER",
            tr("Reader"),
            tr("Both give the same numbers. GDAL comes with QGIS, and is the automatic choice."),
            dict(zip(READERS, (tr("Automatic"), "GDAL", tr("xarray with netCDF4")))),
        ),
        declare.whole(
            "MEMORY_MB",
            tr("Memory to use (MB)"),
            tr("Less memory means more passes over the data, and the same result."),
            Reading.memory_mb,
            LEAST_MEMORY_MB,
        ),
    ]
