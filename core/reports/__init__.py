"""HTML reports and their figures, on matplotlib's Figure API."""
