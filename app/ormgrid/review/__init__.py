"""Judging examples."""
