"""Grids of real rows: where facts are stored, how they are read, and which are shown."""
