"""Sinks, files, fields, styles and metadata."""
