"""The exact CHD of every cell, tile by tile."""
