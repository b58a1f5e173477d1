"""Rows that come from the user or from a model, held against the constraints."""
