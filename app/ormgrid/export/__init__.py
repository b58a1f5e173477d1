"""Grids as pictures and files."""
