"""Estimators of the Correlation Halving Distance, as functions of a correlation field."""
