"""Streaming passes over time that give correlations, and ring means over them."""
