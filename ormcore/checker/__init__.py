"""Judges a population: which constraints it breaks and which significant cases it lacks.

It imports neither the generator nor the prover, so that it can catch their mistakes. It does share
with them how a role sequence is joined (`schema.joins`) and which values a domain has.
"""

from ormcore.checker.cases import missing_cases, shows, witnesses
from ormcore.checker.constraints import breaches
from ormcore.checker.evidence import Fact, Violation
from ormcore.checker.structure import structural_violations
from ormcore.schema.model import Schema
from ormcore.schema.population import Population

__all__ = ["Fact", "Violation", "breaches", "missing_cases", "shows", "violations", "witnesses"]


def violations(schema: Schema, population: Population) -> list[Violation]:
    """Every way in which a population breaks an enforceable schema, faults of structure first."""
    found = list(structural_violations(schema, population))
    for constraint in schema.constraints:
        found += breaches(schema, population, constraint)
    return found
