"""What ``help()`` says of each argument. Most are shared by all the functions, so each is described once, here."""

from __future__ import annotations

import inspect
import textwrap
from dataclasses import dataclass
from typing import Any, Callable, TypeVar, get_args

from . import option_types as types

Function = TypeVar("Function", bound=Callable[..., Any])

#: Stands on a line of its own in a docstring, where the list of arguments belongs.
_PLACEHOLDER = "{parameters}"
#: With the indent that help() adds, this fits a terminal of 80 columns.
_TEXT_WIDTH = 76


@dataclass(frozen=True)
class Help:
    type_text: str
    meaning: str


def _one_of(choices: object) -> str:
    """A Literal's values in numpy's docstring style, as {'point', 'comma'}."""
    return "{" + ", ".join(map(repr, get_args(choices))) + "}"


_PLACES = "sequence of (latitude, longitude), or a DataFrame with lat and lon"

_WHERE = {
    "data": Help(
        "path, xarray.DataArray, xarray.Dataset or pandas.DataFrame",
        "Gridded weather, or a table with a column of times and a series for each station. A path names a "
        "NetCDF, GRIB, Zarr, zip, CSV or xlsx file, a folder of them, or a pattern such as 'era5_*.nc'.",
    ),
    "origins": Help(
        _PLACES,
        "Where to find the CHD, in degrees. Each origin moves to its nearest cell or station. A grid needs "
        "origins; for a table, None takes every station.",
    ),
    "origin": Help("(latitude, longitude)", "The place, in degrees. It moves to its nearest cell."),
    "places": Help(
        _PLACES,
        "Where to take series from, in degrees: each place gives that of its nearest cell or station. A grid "
        "needs places; for a table, None takes every series.",
    ),
    "count": Help("int", "How many origins to draw. There are fewer only if fewer cells have data."),
    "extent": Help("Extent", "The box of latitudes and longitudes to work in. What None means is said above."),
    "mask": Help(
        "callable",
        "Takes arrays of latitudes and longitudes, and returns True for the cells that may be drawn.",
    ),
}

_ESTIMATING = {
    "method": Help(
        _one_of(types.Method),
        "How to estimate. 'exact' follows the definition over all cells, and is the one to rely on. 'ring' "
        "samples circles near the answer. 'fit' fits 2^(-d/D) to all cells. The others are the samplers of "
        "Majid's thesis (2023), which fit that curve to a few dozen cells. Stations always get 'fit'.",
    ),
    "stop": Help(
        _one_of(types.StoppingRule),
        "When a sampler has seen enough. 'std17' stops once σ is under 17 km, 'absdiff' once three moves of "
        "the estimate in a row are under 3 km, and 'iterations' after 100. 'triple17' waits for ten "
        "iterations and for both of the first two conditions.",
    ),
    "runs": Help("int", "How often a sampler is repeated on other bearings. The result is the mean of the runs."),
    "level": Help("float", "The correlation whose distance is sought, above 0 and below 1."),
    "seed": Help("int", "Starts the random draws. The same seed gives the same result."),
    "model": Help(
        _one_of(types.CurveModel),
        "The curve that gives chd_km: 2^(-d/D), s * exp(-d/L) with s up to 1, or exp(-(d/L)^b).",
    ),
    "max_km": Help("float", "Pairs that are farther apart than this are left out. None keeps all."),
    "bin_km": Help(
        "float",
        "The width of the bins of distance. It does not affect the fits, which use every pair. None takes a "
        "round width that gives up to 40 bins.",
    ),
}

_READING = {
    "variable": Help(
        "str or sequence of str",
        "What to read: a grid's variable, two wind components for their speed ('u100,v100'), or a table's "
        "columns. Empty takes a grid's only wind or solar variable, or all of a table's series.",
    ),
    "convert": Help(
        _one_of(types.Conversion),
        "What to turn the values into: 'wind_cf' gives a turbine's capacity factor from wind speed, and "
        "'clearness' divides sunlight by that above the atmosphere. Use that together with deseasonalise.",
    ),
    "select": Help(
        "str",
        "Picks a grid's level or member ('level=850, number=0'), a table's rows ('area=RTO'), or a "
        "workbook's sheet ('sheet=wind').",
    ),
    "start": Help("str, int or date", "The first year, month, day or time to use, in UTC, as '2020-06'."),
    "end": Help("str, int or date", "The last year, month, day or time to use, in UTC. All of it is included."),
    "months": Help("str, int or sequence of int", "The months to use, as [12, 1, 2], '11-2' or 'DJF'. Empty: all."),
    "aggregate": Help(_one_of(types.Aggregation), "Takes one value for each UTC day or hour, after the conversion."),
    "deseasonalise": Help(
        "bool",
        "Subtracts the daily and yearly cycles. Solar data needs this, also as clearness, since the sun correlates "
        "it everywhere.",
    ),
    "valid_min": Help("float", "Values below this count as missing. It is in the input's units."),
    "valid_max": Help("float", "Values above this count as missing. It is in the input's units."),
    "units": Help("str", "The input's units, as 'knots' or 'W/m2'. Empty takes those that the input states."),
    "hub_height": Help(
        "float",
        "The turbine's hub height in metres, to which convert='wind_cf' scales the wind. None leaves the wind "
        "at the height of the data.",
    ),
    "data_height": Help("float", "The height of the wind data in metres. None takes it from a name such as u10."),
    "shear": Help("float", "The exponent of the power law that scales wind to hub_height. 0.11 suits the sea."),
    "power_curve": Help(
        "path",
        "A table of wind speed and power, for convert='wind_cf'. Empty takes a generic turbine.",
    ),
    "accumulation_hours": Help(
        "float",
        "For convert='clearness': how many hours each value covers, up to its time; 0 for an instant. None works "
        "it out from the input and from the sun.",
    ),
    "sites": Help(
        "path, pandas.DataFrame or mapping",
        "Where a table's stations are: a table with names, lat and lon, or a mapping from name to (latitude, "
        "longitude). None takes the places that the data itself gives.",
    ),
    "site_field": Help("str", "The column of sites that holds the names. Empty takes the one that matches best."),
    "date_order": Help(_one_of(types.DateOrder), "How to read 01/02/2020, where no other date in the table tells."),
    "decimal": Help(_one_of(types.DecimalMark), "How to read 1,234, where no other number in the table tells."),
    "time_zone": Help(
        "str",
        "The zone of a table's times, as a name ('Europe/Berlin') or an offset ('+01:00'). Empty takes the zone "
        "that the table states, or else UTC.",
    ),
    "reader": Help(_one_of(types.Reader), "The package that opens NetCDF and Zarr. Both give the same numbers."),
    "memory_mb": Help("int", "The memory to use, in MB. Less means more passes over the data, and the same result."),
}

_RUNNING = {
    "client": Help(
        "distributed.Client or str",
        "A Dask cluster, or its scheduler's address. Its workers open data themselves, so that must be a path. "
        "None works in this process.",
    ),
    "progress": Help("Progress", "Callbacks for progress, messages and cancelling. None shows only warnings."),
}

HELP = {**_WHERE, **_ESTIMATING, **_READING, **_RUNNING}


def _entry(argument: inspect.Parameter) -> str:
    """One argument in numpy's docstring style. The default comes from the signature, so it cannot go stale."""
    described = HELP[argument.name]
    heading = f"{argument.name} : {described.type_text}"
    if argument.default is not argument.empty:
        heading += f", default {argument.default!r}"
    indent = " " * 4
    meaning = textwrap.fill(described.meaning, _TEXT_WIDTH, initial_indent=indent, subsequent_indent=indent)
    return f"{heading}\n{meaning}"


def with_parameters_listed(function: Function) -> Function:
    """Put a list of the function's arguments where its docstring says ``{parameters}``."""
    entries = [_entry(argument) for argument in inspect.signature(function).parameters.values()]
    section = "\n".join(["Parameters", "----------", *entries])
    docstring = inspect.getdoc(function) or ""  # python -OO drops docstrings
    function.__doc__ = docstring.replace(_PLACEHOLDER, section)
    return function
