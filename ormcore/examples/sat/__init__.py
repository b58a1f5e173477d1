"""Completes a population with a SAT solver, staying as close to the given rows as it can."""
