"""Compares two schemas by example."""
