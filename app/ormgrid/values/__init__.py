"""Editing example values."""
