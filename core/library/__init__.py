"""The public functions, which take and return xarray and pandas objects."""
