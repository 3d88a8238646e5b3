"""CSV and xlsx tables as a source, and the series tables that we write."""
