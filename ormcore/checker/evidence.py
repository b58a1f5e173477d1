"""What the checker reports, and the facts behind each row that it judges."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.constraints import Frequency, RoleSequence, Uniqueness
from ormcore.schema.joins import bindings, counted_join, counted_roles, join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row

Fact = tuple[str, Row]
"""The id of a fact type, and one of its rows."""


@dataclass(frozen=True, slots=True)
class Violation:
    """One breach, with the facts and instances that make it.

    Besides a constraint's id, `constraint` may be a subtyping's id, "domain:<object type>" for
    instances that the type cannot have, or "rows:<fact type>" for rows that are no set of facts.
    """

    constraint: str
    facts: tuple[Fact, ...] = ()
    instances: tuple[str, ...] = ()
    detail: str = ""  # which property of a ring constraint, or `MISSING_PARTS` of an identifier


Evidence = dict[Row, list[tuple[Fact, ...]]]
"""For each row of a sequence, the facts behind each of its occurrences."""


def evidence(schema: Schema, population: Population, sequence: RoleSequence) -> Evidence:
    """The rows of a role sequence in a population, each with the facts behind it."""
    if sequence.path is None and schema.is_internal(sequence.roles):
        return projection(schema, population, sequence.roles)
    join = join_of(schema, sequence)
    steps = [step for step in join.steps if step.predicate in schema.facts]
    found: Evidence = {}
    for binding in bindings(population, join):
        facts = tuple((s.predicate, tuple(binding[v] for v in s.variables)) for s in steps)
        found.setdefault(tuple(binding[v] for v in join.outputs), []).append(facts)
    return found


def counted_sequence(schema: Schema, rule: Uniqueness | Frequency) -> RoleSequence:
    """The rows that a constraint counts. A unary under it only selects them."""
    roles = counted_roles(schema, rule)
    if roles == rule.roles:
        return rule.sequences[0]
    return RoleSequence(roles=roles, path=counted_join(schema, rule))


def projection(schema: Schema, population: Population, roles: tuple[str, ...]) -> Evidence:
    """The evidence for roles of one fact type, which needs no join."""
    fact_id = schema.fact_of[roles[0]].id
    places = [schema.position[role] for role in roles]
    found: Evidence = {}
    for row in population.facts.get(fact_id, ()):
        found.setdefault(tuple([row[at] for at in places]), []).append(((fact_id, row),))
    return found


def players(schema: Schema, population: Population, subject: str) -> list[str]:
    """The distinct instances of an object type, or those that play a role or a subtyping."""
    if subject in schema.fact_of:
        rows, at = population.facts.get(schema.fact_of[subject].id, ()), schema.position[subject]
        return list(dict.fromkeys(row[at] for row in rows))
    arrow = schema.subtyping.get(subject)
    return list(dict.fromkeys(population.instances.get(arrow.subtype if arrow else subject, ())))


def facts_behind(occurrences: Iterable[tuple[Fact, ...]]) -> tuple[Fact, ...]:
    """The distinct facts of some occurrences of a row."""
    return tuple(dict.fromkeys(fact for facts in occurrences for fact in facts))
