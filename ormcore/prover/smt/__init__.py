"""Puts to z3 what the prover's own rules leave open.

Each encoding holds in every finite population, so "unsatisfiable" is a proof. "Satisfiable"
proves nothing, since each leaves something out.
"""
