"""The two back ends, GDAL and xarray, behind one interface that knows nothing of CF."""
