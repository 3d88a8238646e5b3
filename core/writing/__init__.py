"""Rasters, NetCDF files and series tables."""
