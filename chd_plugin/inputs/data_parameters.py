"""The parameters of every algorithm that reads data. After INPUT, each fills the core's option of the same name."""

from __future__ import annotations

from ...core.reading.options import LEAST_MEMORY_MB, Reading
from ..about import tr
from . import parameters as declare

_NEVER_ADVANCED = ("INPUT", "VARIABLE", "CONVERT")


def input_parameter(name: str, label: str, optional: bool = False) -> declare.Parameter:
    """A file of gridded data or a table, as INPUT is."""
    return declare.file(
        name,
        label,
        tr(
            "The data to read: a NetCDF, GRIB, zip, CSV or xlsx file. "
            "For several files, type a folder, or a pattern such as era5_*.nc."
        ),
        kinds=tr("Grids and tables") + " (*.nc *.nc4 *.grib *.grb *.grib2 *.zip *.csv *.txt *.xlsx)",
        optional=optional,
    )


def reading_parameters(*shown: str, optional: bool = False) -> list[declare.Parameter]:
    """INPUT, and all that says how to read and prepare it.

    Most go under Advanced. ``shown`` names those that stay in view, since this algorithm's first run may need them.
    ``optional`` lets INPUT be left empty.
    """
    parameters = [
        input_parameter("INPUT", tr("Weather data or station table"), optional),
        *_quantity_parameters(),
        *_table_parameters(),
        *_selection_parameters(),
        *_value_parameters(),
        *_conversion_parameters(),
        *_machine_parameters(),
    ]
    in_view = {*_NEVER_ADVANCED, *shown}
    for parameter in parameters:
        if parameter.name() not in in_view:
            declare.advanced(parameter)
    return parameters


def _quantity_parameters() -> list[declare.Parameter]:
    """Which quantity is studied."""
    return [
        declare.text(
            "VARIABLE",
            tr("Variable, wind components (u100,v100) or columns"),
            tr(
                "What to read: a grid's variable, two wind components for their speed, or columns of a table, with "
                "commas between. By default, a grid's only wind or solar variable, or all of a table's series."
            ),
        ),
        declare.choice(
            "CONVERT",
            tr("Convert"),
            tr(
                "Turns the values into another quantity first. To study wind farms, convert speed to capacity factor, "
                "whose correlation falls sooner with distance. For irradiance, choose clearness and also remove the "
                "cycles. By default, nothing is converted."
            ),
            {
                "none": tr("None"),
                "wind_cf": tr("Wind speed to capacity factor"),
                "clearness": tr("Irradiance to clearness"),
                "cube": tr("Cube (wind power density)"),
                "sqrt": tr("Square root"),
            },
        ),
        declare.flag(
            "DESEASONALISE",
            tr("Remove the daily and yearly cycles (needed for solar)"),
            tr(
                "Subtracts what is usual for each hour of the day and time of the year, so that only the weather "
                "is left. Solar data needs it, also as clearness. By default, the cycles stay in."
            ),
        ),
    ]


def _table_parameters() -> list[declare.Parameter]:
    """What a table may leave unsaid: where its series are, and how it writes dates and numbers."""
    return [
        declare.features(
            "SITES",
            tr("Sites of a table's series"),
            tr(
                "Says where each series of a table was measured: a layer, or a plain table with lat and lon, with a "
                "field of the series' names. By default, the places come from the table itself, if it gives them."
            ),
            kinds=[declare.ANY_TABLE],
        ),
        declare.field(
            "SITE_FIELD",
            tr("Field with the sites' names"),
            tr("The field of the sites that holds the series' names. By default, the one that matches them best."),
            layer="SITES",
        ),
        declare.text(
            "TIME_ZONE",
            tr("Time zone, as Europe/Berlin or +01:00"),
            tr(
                "The zone of a table's times. A name follows summer time, and an offset is fixed. By default, the "
                "zone that the table states, or else UTC."
            ),
        ),
        declare.choice(
            "DATE_ORDER",
            tr("Order in dates such as 01/02/2020"),
            tr(
                "Whether a table's dates start with the day or the month. "
                "By default, this is worked out from a date such as 31/01/2020."
            ),
            {"auto": tr("Automatic"), "day_first": tr("Day first"), "month_first": tr("Month first")},
        ),
        declare.choice(
            "DECIMAL",
            tr("Decimal mark"),
            tr("Whether a table writes one and a half as 1.5 or 1,5. By default, this is worked out from its numbers."),
            {"auto": tr("Automatic"), "point": tr("Point"), "comma": tr("Comma")},
        ),
    ]


def _selection_parameters() -> list[declare.Parameter]:
    """Which part of the input is used, and at what time step."""
    return [
        declare.text(
            "SELECT",
            tr("Select, as level=850"),
            tr(
                "Picks one level or ensemble member of a grid (level=850), some rows of a table (area=RTO), or one "
                "sheet of a workbook (sheet=name). By default, nothing is picked; an input that needs it says so."
            ),
        ),
        declare.text(
            "START",
            tr("Start, as 2020-01-01"),
            tr("Leaves out what comes before this year, month, day or time, in UTC. By default, nothing is left out."),
        ),
        declare.text(
            "END",
            tr("End, as 2020-12-31"),
            tr(
                "Leaves out what comes after this year, month, day or time, in UTC; 2020 keeps all of 2020. "
                "By default, nothing is left out."
            ),
        ),
        declare.text(
            "MONTHS",
            tr("Months, as 12,1,2"),
            tr("Keeps only these months of each year: numbers, names, or a range such as 11-2. By default, all."),
        ),
        declare.choice(
            "AGGREGATE",
            tr("Aggregate"),
            tr(
                "Makes one value of each UTC day or hour, after any conversion. The hourly mean aligns stations that "
                "report at different minutes. By default, every time step is kept."
            ),
            {
                "none": tr("None"),
                "daily_mean": tr("Daily mean"),
                "daily_max": tr("Daily maximum"),
                "hourly_mean": tr("Hourly mean"),
            },
        ),
    ]


def _value_parameters() -> list[declare.Parameter]:
    """Which values are believed, and what they measure."""
    return [
        declare.number(
            "VALID_MIN",
            tr("Lowest valid value"),
            tr("Counts values below this, in the input's units, as missing. By default, there is no limit."),
            default=None,
        ),
        declare.number(
            "VALID_MAX",
            tr("Highest valid value"),
            tr("Counts values above this, in the input's units, as missing. By default, there is no limit."),
            default=None,
        ),
        declare.text(
            "UNITS",
            tr("Units, as knots or W/m2"),
            tr("The units of the input's values, if it states none or wrong ones. By default, those that it states."),
        ),
    ]


def _conversion_parameters() -> list[declare.Parameter]:
    """The details of converting wind to capacity factor, and sunlight to clearness."""
    return [
        declare.number(
            "HUB_HEIGHT",
            tr("Hub height (m)"),
            tr("For capacity factors: scales the wind to this height by the power law. By default, it is not scaled."),
            default=None,
            least=0.0,
        ),
        declare.number(
            "DATA_HEIGHT",
            tr("Height of the wind data (m)"),
            tr("The height from which the wind is scaled to the hub. By default, the number in a name such as u10."),
            default=None,
            least=0.0,
        ),
        declare.number(
            "SHEAR",
            tr("Power-law exponent"),
            tr(
                "How fast the wind grows with height on the way to the hub; 0.11 suits the sea. "
                "By default, {}, which suits open land."
            ).format(Reading.shear),
            default=Reading.shear,
            least=0.0,
            most=1.0,
        ),
        declare.file(
            "POWER_CURVE",
            tr("Power curve"),
            tr("For capacity factors: a table of your turbine's wind speed and power. By default, a generic turbine."),
            kinds=tr("Tables") + " (*.csv *.txt *.xlsx)",
            optional=True,
        ),
        declare.number(
            "ACCUMULATION_HOURS",
            tr("Hours that each sunlight value covers"),
            tr(
                "For clearness: each value covers this many hours up to its time; 1 for hourly ERA5, and 0 for an "
                "instant. By default, it is worked out from the input and from the sun, and the log says how."
            ),
            default=None,
            least=0.0,
        ),
    ]


def _machine_parameters() -> list[declare.Parameter]:
    """How the work is done, which changes no result."""
    return [
        declare.choice(
            "READER",
            tr("Reader"),
            tr("The library that reads grids; both give the same numbers. By default, GDAL, which comes with QGIS."),
            {"auto": tr("Automatic"), "gdal": "GDAL", "xarray": tr("xarray with netCDF4")},
        ),
        declare.whole(
            "MEMORY_MB",
            tr("Memory to use (MB)"),
            tr(
                "Limits the memory for working on a grid. Less means more passes over the data, and the same result. "
                "By default, {} MB."
            ).format(Reading.memory_mb),
            default=Reading.memory_mb,
            least=LEAST_MEMORY_MB,
        ),
    ]
