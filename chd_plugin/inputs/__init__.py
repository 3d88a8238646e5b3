"""Parameters, and turning their values into the core's."""
