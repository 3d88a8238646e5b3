"""Where things are: geodesy, extents, places and grids."""
