"""Writers of the formats that xarray cannot write here."""

import numpy as np
from osgeo import gdal, osr

#: Codes of GRIB2's product template 4.0.
MOMENTUM_CATEGORY = 2
HOURS = 1
GROUND = 1
HEIGHT_ABOVE_GROUND = 103
PRESSURE_LEVEL = 100
NO_SURFACE = 255
#: Parameters of the momentum category.
GRIB_SPEED = 1
GRIB_U = 2
GRIB_V = 3
GRIB_GUST = 22


def write_grib(path, fields, crs="EPSG:4326", surface=HEIGHT_ABOVE_GROUND, forecast_from=None):
    """Write GRIB2 whose messages alternate between the fields, as in ERA5.

    ``fields`` maps (parameter, height in m or pressure in Pa) to a DataArray of [time, y, x]. With ``forecast_from``,
    all messages have that reference time and differ in their forecast step.
    """
    times = next(iter(fields.values())).time.values
    with open(path, "wb") as file:
        for step, time in enumerate(times):
            reference_time = time if forecast_from is None else forecast_from
            forecast_hours = (time - reference_time) // np.timedelta64(1, "h")
            for (parameter, level), data in fields.items():
                product = (
                    f"{MOMENTUM_CATEGORY} {parameter} 0 0 0 0 0 {HOURS} {forecast_hours} "
                    f"{surface} 0 {level} {NO_SURFACE} 0 0"
                )
                file.write(_grib_message(_as_image(data[step], crs), reference_time, product))
    return str(path)


def _as_image(field, crs):
    """A field whose y and x ascend, as a raster in memory with north at the top."""
    y, x = (field[dim].values for dim in field.dims)
    width = x[1] - x[0]
    height = y[1] - y[0]
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    image = gdal.GetDriverByName("MEM").Create("", x.size, y.size, 1, gdal.GDT_Float32)
    image.SetGeoTransform((x[0] - width / 2, width, 0, y[-1] + height / 2, 0, -height))
    image.SetSpatialRef(reference)
    image.GetRasterBand(1).WriteArray(field.values[::-1])
    return image


def _grib_message(image, reference_time, product):
    options = [
        f"IDS=CENTER=98 REF_TIME={np.datetime_as_string(reference_time, 's')}Z",
        "PDS_PDTN=0",
        f"PDS_TEMPLATE_ASSEMBLED_VALUES={product}",
        "DATA_ENCODING=IEEE_FLOATING_POINT",
    ]
    in_memory = "/vsimem/message"
    gdal.GetDriverByName("GRIB").CreateCopy(in_memory, image, options=options)
    handle = gdal.VSIFOpenL(in_memory, "rb")
    message = gdal.VSIFReadL(1, gdal.VSIStatL(in_memory).size, handle)
    gdal.VSIFCloseL(handle)
    return message


def write_xlsx(path, sheets):
    """``sheets`` maps a name to CSV text; GDAL stores its dates and numbers as such."""
    for number, (name, text) in enumerate(sheets.items()):
        gdal.FileFromMemBuffer("/vsimem/sheet.csv", text)
        table = gdal.OpenEx("/vsimem/sheet.csv", open_options=["AUTODETECT_TYPE=YES"])
        access_mode = "update" if number > 0 else None
        gdal.VectorTranslate(str(path), table, format="XLSX", layerName=name, accessMode=access_mode)
    return str(path)
