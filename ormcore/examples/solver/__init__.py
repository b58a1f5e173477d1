"""Completes a population with z3, staying as close to the given rows as it can."""
