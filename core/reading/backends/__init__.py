"""The back ends (GDAL, netCDF4 and xarray), behind one interface that knows nothing of CF."""
