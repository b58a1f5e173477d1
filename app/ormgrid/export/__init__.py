"""Grids as files, and the picture formats."""
