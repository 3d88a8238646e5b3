"""Writers of the formats that xarray cannot write here."""

import numpy as np
from osgeo import gdal, osr


def write_grib(path, fields, crs="EPSG:4326"):
    """``fields`` maps (GRIB2 wind parameter, height in m) to a DataArray; their messages alternate, as in ERA5."""
    sample = next(iter(fields.values()))
    y, x = (sample[dim].values for dim in sample.dims[1:])
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs)
    with open(path, "wb") as file:
        for step, time in enumerate(sample.time.values):
            for (number, height), data in fields.items():
                image = gdal.GetDriverByName("MEM").Create("", x.size, y.size, 1, gdal.GDT_Float32)
                dx, dy = x[1] - x[0], y[1] - y[0]
                image.SetGeoTransform((x[0] - dx / 2, dx, 0, y[-1] + dy / 2, 0, -dy))
                image.SetSpatialRef(reference)
                image.GetRasterBand(1).WriteArray(data.values[step, ::-1])
                options = [
                    f"IDS=CENTER=98 REF_TIME={np.datetime_as_string(time, 's')}Z",
                    "PDS_PDTN=0",
                    f"PDS_TEMPLATE_ASSEMBLED_VALUES=2 {number} 0 0 0 0 0 1 0 103 0 {height} 255 0 0",
                    "DATA_ENCODING=IEEE_FLOATING_POINT",
                ]
                gdal.GetDriverByName("GRIB").CreateCopy("/vsimem/message", image, options=options)
                handle = gdal.VSIFOpenL("/vsimem/message", "rb")
                file.write(gdal.VSIFReadL(1, 10**7, handle))
                gdal.VSIFCloseL(handle)
    return str(path)


def write_xlsx(path, sheets):
    """``sheets`` maps a name to CSV text; GDAL stores its dates and numbers as such."""
    for number, (name, text) in enumerate(sheets.items()):
        gdal.FileFromMemBuffer("/vsimem/sheet.csv", text)
        table = gdal.OpenEx("/vsimem/sheet.csv", open_options=["AUTODETECT_TYPE=YES"])
        gdal.VectorTranslate(str(path), table, format="XLSX", layerName=name, accessMode="update" if number else None)
    return str(path)
