"""The public functions, which take paths or xarray and pandas objects, and return xarray objects.

Each function spells out all of its options, since an editor cannot complete what ``**options`` hides. A new
option of ``Reading`` therefore goes into each signature and into ``option_help``; a test holds them together.
"""
