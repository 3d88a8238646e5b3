"""The names and units of GRIB's parameters.

Wind, sunlight and a few others get the names of ERA5's NetCDF files, so that both formats take the same VARIABLE.
The codes are those of the WMO's tables and of ECMWF's parameter database. Any other parameter is named by its code.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from .headers import Code, Level

ECMWF = 98
_NCEP = 7
_DWD = 78
#: In edition 1, tables from this number on are a centre's own; so are the codes from this number on in the others.
_FIRST_LOCAL = 128
#: HARMONIE's own table keeps the WMO's codes.
_HARMONIE_TABLE = 253


@dataclass(frozen=True)
class Parameter:
    name: str
    #: Empty if they are unknown.
    units: str
    long_name: str
    #: What a value is of its period, as CF's cell_methods spell it. Empty if the header is left to say.
    statistic: str = ""


_SPEED = "m s-1"
_ENERGY = "J m-2"
_FLUX = "W m-2"

#: By ECMWF's (table, code) in edition 1. These say their own height and statistic, which the header often does not.
_ECMWF_PARAMETERS = {
    (128, 10): Parameter("ws", _SPEED, "Wind speed"),
    (128, 49): Parameter("fg10", _SPEED, "10 metre wind gust", "maximum"),
    (128, 123): Parameter("fg10", _SPEED, "10 metre wind gust", "maximum"),
    (128, 129): Parameter("z", "m2 s-2", "Geopotential"),
    (128, 130): Parameter("t", "K", "Temperature"),
    (128, 131): Parameter("u", _SPEED, "U component of wind"),
    (128, 132): Parameter("v", _SPEED, "V component of wind"),
    (128, 134): Parameter("sp", "Pa", "Surface pressure"),
    (128, 151): Parameter("msl", "Pa", "Mean sea level pressure"),
    (128, 164): Parameter("tcc", "1", "Total cloud cover"),
    (128, 165): Parameter("u10", _SPEED, "10 metre U wind component"),
    (128, 166): Parameter("v10", _SPEED, "10 metre V wind component"),
    (128, 167): Parameter("t2m", "K", "2 metre temperature"),
    (128, 168): Parameter("d2m", "K", "2 metre dewpoint temperature"),
    (128, 169): Parameter("ssrd", _ENERGY, "Surface solar radiation downwards", "sum"),
    (128, 176): Parameter("ssr", _ENERGY, "Surface net solar radiation", "sum"),
    (128, 207): Parameter("si10", _SPEED, "10 metre wind speed"),
    (128, 212): Parameter("tisr", _ENERGY, "Incident solar radiation at the top of the atmosphere", "sum"),
    (128, 228): Parameter("tp", "m", "Total precipitation", "sum"),
    (128, 244): Parameter("fsr", "m", "Forecast surface roughness"),
    (140, 229): Parameter("swh", "m", "Significant wave height"),
    (140, 245): Parameter("wind", _SPEED, "10 metre wind speed of the wave model"),
    (228, 21): Parameter("fdir", _ENERGY, "Direct solar radiation at the surface", "sum"),
    (228, 22): Parameter("cdir", _ENERGY, "Clear-sky direct solar radiation at the surface", "sum"),
    (228, 29): Parameter("i10fg", _SPEED, "Instantaneous 10 metre wind gust"),
    (228, 129): Parameter("ssrdc", _ENERGY, "Clear-sky surface solar radiation downwards", "sum"),
    (228, 131): Parameter("u10n", _SPEED, "10 metre U component of neutral wind"),
    (228, 132): Parameter("v10n", _SPEED, "10 metre V component of neutral wind"),
    (228, 239): Parameter("u200", _SPEED, "200 metre U wind component"),
    (228, 240): Parameter("v200", _SPEED, "200 metre V wind component"),
    (228, 241): Parameter("si200", _SPEED, "200 metre wind speed"),
    (228, 246): Parameter("u100", _SPEED, "100 metre U wind component"),
    (228, 247): Parameter("v100", _SPEED, "100 metre V wind component"),
    (228, 249): Parameter("si100", _SPEED, "100 metre wind speed"),
    (235, 35): Parameter("avg_sdswrf", _FLUX, "Mean downward shortwave flux at the surface", "mean"),
    (235, 37): Parameter("avg_snswrf", _FLUX, "Mean net shortwave flux at the surface", "mean"),
    (235, 58): Parameter("avg_sdirswrf", _FLUX, "Mean direct shortwave flux at the surface", "mean"),
}

_TEMPERATURE = Parameter("t", "K", "Temperature")
_DIRECTION = Parameter("wdir", "degree", "Wind direction")
_WIND_SPEED = Parameter("ws", _SPEED, "Wind speed")
_U = Parameter("u", _SPEED, "U component of wind")
_V = Parameter("v", _SPEED, "V component of wind")
_GUST = Parameter("gust", _SPEED, "Wind gust")
_DOWNWARD = Parameter("sdswrf", _FLUX, "Downward shortwave flux")
_NET = Parameter("snswrf", _FLUX, "Net shortwave flux")
_DIRECT = Parameter("sdirswrf", _FLUX, "Direct shortwave flux")
_DIFFUSE = Parameter("sdifswrf", _FLUX, "Diffuse shortwave flux")
_GLOBAL = Parameter("grad", _FLUX, "Global shortwave flux")

#: By edition and code: the WMO's parameters, whose height and statistic are in the header.
_WMO_PARAMETERS: dict[tuple[int, ...], Parameter] = {
    (1, 11): _TEMPERATURE,
    (1, 31): _DIRECTION,
    (1, 32): _WIND_SPEED,
    (1, 33): _U,
    (1, 34): _V,
    (1, 111): _NET,
    (1, 117): _GLOBAL,
    (2, 0, 0, 0): _TEMPERATURE,
    (2, 0, 2, 0): _DIRECTION,
    (2, 0, 2, 1): _WIND_SPEED,
    (2, 0, 2, 2): _U,
    (2, 0, 2, 3): _V,
    (2, 0, 2, 22): _GUST,
    (2, 0, 3, 0): Parameter("pres", "Pa", "Pressure"),
    (2, 0, 4, 0): _NET,
    (2, 0, 4, 3): _GLOBAL,
    (2, 0, 4, 7): _DOWNWARD,
    (2, 0, 4, 9): _NET,
    (2, 0, 4, 13): _DIRECT,
    (2, 0, 4, 14): _DIFFUSE,
}
#: The same for codes of a centre's own, after the centre's number.
_LOCAL_PARAMETERS: dict[tuple[int, ...], Parameter] = {
    (_NCEP, 1, 180): _GUST,
    (_NCEP, 1, 204): _DOWNWARD,
    (_NCEP, 2, 0, 4, 192): _DOWNWARD,
    (_DWD, 2, 0, 4, 198): _DIRECT,
    (_DWD, 2, 0, 4, 199): _DIFFUSE,
}

#: Before a name, for a statistic over a period.
_PREFIXES = {"point": "", "mean": "avg_", "sum": "sum_", "maximum": "max_", "minimum": "min_"}
#: Where ERA5 has another name than the rules give.
_ERA5_NAMES = {
    "t2": "t2m",
    "ws10": "si10",
    "ws100": "si100",
    "ws200": "si200",
    "gust10": "i10fg",
    "max_gust10": "fg10",
    "sum_sdswrf": "ssrd",
    "sum_snswrf": "ssr",
    "sum_sdirswrf": "fdir",
}


def parameter_of(code: Code, level: Level, statistic: str, variant: str) -> Parameter:
    """The variable that a field belongs to. Heights are variables of their own, and other levels a dimension."""
    if code.edition == 1 and code.centre == ECMWF and code.numbers[0] >= _FIRST_LOCAL:
        parameter = _ecmwf_parameter(code, level)
    else:
        parameter = _at_level(_wmo_parameter(code), level)
        parameter = _over_period(parameter, statistic)
    parameter = replace(parameter, name=_ERA5_NAMES.get(parameter.name, parameter.name))
    return _as_variant(parameter, variant)


def _ecmwf_parameter(code: Code, level: Level) -> Parameter:
    """A name such as u10 has its height already, and the waves' level, the mean sea, goes without saying."""
    table, number = code.numbers
    parameter = _ECMWF_PARAMETERS.get((table, number))
    if parameter is None:
        return _at_level(_named_by_code(code), level)
    has_height = any(character.isdigit() for character in parameter.name)
    if has_height or level.kind == "msl":
        return parameter
    return _at_level(parameter, level)


def _wmo_parameter(code: Code) -> Parameter:
    if code.edition == 2:
        key = (2, *code.numbers)
    elif code.numbers[0] < _FIRST_LOCAL or code.numbers[0] == _HARMONIE_TABLE:
        key = (1, code.numbers[1])
    else:
        return _named_by_code(code)
    return _WMO_PARAMETERS.get(key) or _LOCAL_PARAMETERS.get((code.centre, *key)) or _named_by_code(code)


def _named_by_code(code: Code) -> Parameter:
    numbers = [str(number) for number in code.numbers]
    return Parameter("_".join(numbers), "", f"GRIB{code.edition} parameter {'.'.join(numbers)}")


def _at_level(parameter: Parameter, level: Level) -> Parameter:
    if level.kind in ("surface", "pressure"):
        return parameter
    if level.kind != "height":
        return replace(parameter, name=f"{parameter.name}_{level.kind}")
    if not level.value:  # some models put the ground at a height of zero
        return parameter
    height = f"{level.value:g}"
    name = f"{parameter.name}_{height}m" if parameter.name[-1].isdigit() else f"{parameter.name}{height}"
    return replace(parameter, name=name, long_name=f"{parameter.long_name} at {height} m")


def _over_period(parameter: Parameter, statistic: str) -> Parameter:
    """The tables give a flux's units, and its sum over time is an energy."""
    units = _ENERGY if statistic == "sum" and parameter.units == _FLUX else parameter.units
    name = _PREFIXES.get(statistic, f"{statistic}_") + parameter.name
    return replace(parameter, name=name, units=units)


def _as_variant(parameter: Parameter, variant: str) -> Parameter:
    if not variant:
        return parameter
    units = "%" if variant.startswith("probability") else parameter.units
    return Parameter(f"{parameter.name}_{variant}", units, f"{parameter.long_name} ({variant})", parameter.statistic)
