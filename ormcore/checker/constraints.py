"""The meaning of each kind of constraint, as a search for what breaks it."""

import operator
from collections.abc import Iterable, Iterator
from typing import assert_never

from ormcore.checker.conditions import conditional_breaches
from ormcore.checker.evidence import (
    Violation,
    counted_sequence,
    evidence,
    facts_behind,
    players,
    projection,
)
from ormcore.checker.identity import indistinguishable
from ormcore.checker.rings import ring_breaches
from ormcore.schema.constraints import (
    Cardinality,
    Conditional,
    Constraint,
    Frequency,
    Mandatory,
    OpaqueConstraint,
    Ring,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
)
from ormcore.schema.model import Schema
from ormcore.schema.population import Population
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, compare

_OPERATORS = {
    "=": operator.eq, "<>": operator.ne,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


def breaches(schema: Schema, population: Population, rule: Constraint) -> list[Violation]:
    """The ways in which a population breaks one constraint, be it alethic or deontic."""
    found: Iterable[Violation]
    match rule:
        case Uniqueness():
            found = list(_counts(schema, population, rule, 1, 1))
            found = found or indistinguishable(schema, population, rule)
        case Frequency():
            found = _counts(schema, population, rule, rule.low, rule.high)
        case Mandatory():
            found = _mandatory(schema, population, rule)
        case Ring():
            found = _ring(schema, population, rule)
        case SetComparison():
            found = _set_comparison(schema, population, rule)
        case ValueConstraint():
            found = _values(schema, population, rule)
        case ValueComparison():
            found = _value_comparison(schema, population, rule)
        case Cardinality():
            found = _cardinality(schema, population, rule)
        case Conditional():
            found = conditional_breaches(schema, population, rule)
        case OpaqueConstraint():
            found = ()
        case _:
            assert_never(rule)
    return list(found)


def _counts(
    schema: Schema, population: Population, rule: Uniqueness | Frequency, low: int, high: int | None
) -> Iterator[Violation]:
    if rule.path is None and schema.is_internal(rule.roles):
        rows = projection(schema, population, rule.roles)
    else:
        rows = evidence(schema, population, counted_sequence(schema, rule))
    for row, occurrences in rows.items():
        if not is_within(len(occurrences), low, high):
            yield Violation(rule.id, facts_behind(occurrences), row)


def is_within(count: int, low: int, high: int | None) -> bool:
    """Whether a count lies between two bounds, of which the upper may be None."""
    return low <= count and (high is None or count <= high)


def _mandatory(schema: Schema, population: Population, rule: Mandatory) -> Iterator[Violation]:
    playing = {key for role in rule.roles for key in players(schema, population, role)}
    for key in population.instances.get(schema.mandatory_player(rule) or "", ()):
        if key not in playing:
            yield Violation(rule.id, instances=(key,))


def _ring(schema: Schema, population: Population, rule: Ring) -> Iterator[Violation]:
    pairs = evidence(schema, population, rule.sequences[0])
    for kind in rule.properties:
        for group in ring_breaches(kind, list(pairs)):
            keys = tuple(dict.fromkeys(key for pair in group for key in pair))
            yield Violation(rule.id, facts_behind(pairs[pair][0] for pair in group), keys, kind)


def _set_comparison(
    schema: Schema, population: Population, rule: SetComparison
) -> Iterator[Violation]:
    sides = [evidence(schema, population, sequence) for sequence in rule.sequences]
    for row in dict.fromkeys(row for side in sides for row in side):
        holders = [side for side in sides if row in side]
        broken = {
            "subset": row not in sides[-1],
            "equality": len(holders) < len(sides),
            "exclusion": len(holders) > 1,
        }
        if broken[rule.kind]:
            yield Violation(rule.id, facts_behind(side[row][0] for side in holders), row)


def _values(schema: Schema, population: Population, rule: ValueConstraint) -> Iterator[Violation]:
    judged = schema.player.get(rule.subject, rule.subject)
    data_type = judged_data_type(schema, judged)
    for key in players(schema, population, rule.subject):
        value = population.value_of(schema, key, judged)
        if value is not None and not allows(data_type, rule.ranges, value):
            rows = []
            if rule.subject in schema.fact_of:
                rows = projection(schema, population, (rule.subject,))[(key,)]
            yield Violation(rule.id, facts_behind(rows), (key,))


def _value_comparison(
    schema: Schema, population: Population, rule: ValueComparison
) -> Iterator[Violation]:
    types = [schema.player[role] for role in rule.roles]
    data_type = judged_data_type(schema, types[0])
    for row, occurrences in evidence(schema, population, rule.sequences[0]).items():
        left, right = (population.value_of(schema, *side) for side in zip(row, types, strict=True))
        if left is None or right is None:
            continue
        if not _OPERATORS[rule.operator](compare(data_type, left, right), 0):
            yield Violation(rule.id, facts_behind(occurrences[:1]), row)


def _cardinality(schema: Schema, population: Population, rule: Cardinality) -> Iterator[Violation]:
    keys = players(schema, population, rule.subject)
    if not any(is_within(len(keys), allowed.low, allowed.high) for allowed in rule.ranges):
        yield Violation(rule.id, instances=tuple(keys))
