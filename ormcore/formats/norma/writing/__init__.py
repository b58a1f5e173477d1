"""Putting edits into the XML of a NORMA file."""
