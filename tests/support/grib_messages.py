"""GRIB messages written by ecCodes, and what ecCodes itself reads from them."""

from types import SimpleNamespace

import eccodes
import numpy as np
import pandas as pd

#: Five rows from 56 to 52 N, and seven columns from 2 W to 4 E.
SMALL_GRID = {
    "Ni": 7,
    "Nj": 5,
    "latitudeOfFirstGridPointInDegrees": 56,
    "latitudeOfLastGridPointInDegrees": 52,
    "longitudeOfFirstGridPointInDegrees": 358,
    "longitudeOfLastGridPointInDegrees": 4,
    "iDirectionIncrementInDegrees": 1,
    "jDirectionIncrementInDegrees": 1,
}
SPEEDS = np.random.default_rng(0).uniform(0, 25, 35)
#: ecCodes takes this for a point without a value.
NO_VALUE = 9999


def message(edition=1, values=SPEEDS, sample="regular_ll_sfc", grid=SMALL_GRID, packing=None, **keys):
    """By default 10 m wind speed at noon on 1 June 2020. The keys are set in their order, and the packing last."""
    handle = eccodes.codes_grib_new_from_samples(f"{sample}_grib{edition}")
    try:
        defaults = {"centre": 98, "dataDate": 20200601, "dataTime": 1200}
        parameter = {} if {"parameterNumber", "indicatorOfParameter", "paramId"} & set(keys) else {"paramId": 207}
        for name, value in {**grid, **defaults, **parameter, "bitsPerValue": 16, **keys}.items():
            eccodes.codes_set(handle, name, value)
        if values is not None:
            eccodes.codes_set_values(handle, np.asarray(values, dtype=float))
        if packing:
            eccodes.codes_set(handle, "packingType", packing)
        return eccodes.codes_get_message(handle)
    finally:
        eccodes.codes_release(handle)


def grib_file(folder, *messages):
    path = folder / "weather.grib"
    path.write_bytes(b"".join(messages))
    return str(path)


def by_eccodes(octets):
    """Each point's place and value, the valid time, and the name and units."""
    handle = eccodes.codes_new_from_message(octets)
    try:
        lat, lon, values = (eccodes.codes_get_array(handle, key) for key in ("latitudes", "longitudes", "values"))
        date, time = (eccodes.codes_get(handle, key) for key in ("validityDate", "validityTime"))
        if eccodes.codes_get(handle, "bitmapPresent"):
            values[values == NO_VALUE] = np.nan
        return SimpleNamespace(
            lat=lat,
            lon=lon,
            values=values,
            time=pd.Timestamp(f"{date} {time:04}"),
            name=eccodes.codes_get(handle, "cfVarName"),
            units=eccodes.codes_get(handle, "units"),
        )
    finally:
        eccodes.codes_release(handle)
