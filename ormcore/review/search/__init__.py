"""Finds the smallest change to a population that shows what a question asks about."""
