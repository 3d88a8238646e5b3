"""GRIB, editions 1 and 2 (WMO Manual on Codes, volume I.2, FM 92), indexed from the messages' own headers.

Grids of latitude and longitude with simple packing, as ERA5 has, need only numpy. GDAL places projected grids and
undoes the other packings, but it decides no name, unit or time.
"""
