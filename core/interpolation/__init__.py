"""Carrying values from known places to others, by geodesic distance."""
