"""Which instances meet a condition, and which break a conditional rule."""

from collections.abc import Iterator
from itertools import product

from ormcore.checker.evidence import Fact, Violation, evidence, facts_behind, players
from ormcore.schema.constraints import Condition, Conditional, Has, RoleSequence
from ormcore.schema.constraints.conditions import Test, holds, negation, tests_in
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.joins import join_to
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, Row
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import allows, compare

CONVERSE, REPEATED = "converse", "repeated"
"""The details of a violation: `then` holds without `where`; two instances share a key."""

Reasons = dict[str, tuple[Fact, ...]]
"""Some instances or values, each with the facts, if any, that put it there."""


def conditional_breaches(
    schema: Schema, population: Population, rule: Conditional
) -> Iterator[Violation]:
    """The instances that meet one side of a rule and not the other, and those that share a key."""
    for (given, then), detail in zip(rule.implications, ("", CONVERSE), strict=False):
        meets = meeting(schema, population, rule, given)
        passed = meeting(schema, population, rule, then)
        failing = [key for key in meets if key not in passed]
        why = meeting(schema, population, rule, negation(then)) if failing else {}
        for key in failing:
            yield Violation(rule.id, facts_behind([meets[key], why[key]]), (key,), detail)
    if rule.unique is not None:
        within = meeting(schema, population, rule, rule.where)
        for group in sharing_a_key(schema, population, rule):
            if len(keys := [key for key in group if key in within]) > 1:
                facts = facts_behind(group[key] + within[key] for key in keys)
                yield Violation(rule.id, facts, tuple(keys), REPEATED)


def meeting(
    schema: Schema, population: Population, rule: Conditional, condition: Condition
) -> Reasons:
    """Of the instances that a rule is about, those that meet a condition."""
    passing = {test: _passing(schema, population, test) for test in tests_in(condition)}

    def meets(key: str) -> bool:
        return holds(condition, lambda test: key in passing[test])

    return {
        key: facts_behind(reasons.get(key, ()) for reasons in passing.values())
        for key in filter(meets, _subjects(schema, population, rule))
    }


def sharing_a_key(schema: Schema, population: Population, rule: Conditional) -> list[Reasons]:
    """The groups of instances that agree in the key of a rule, whatever its condition says."""
    parts = [_reached(schema, population, has) for has in rule.unique or ()]
    groups: dict[Row, Reasons] = {}

    def compared(end: str) -> str:
        return (
            population.values[end].lower() if rule.ignore_case and end in population.values else end
        )

    for key in _subjects(schema, population, rule):
        for ends in product(*(part.get(key, {}).items() for part in parts)):
            group = groups.setdefault(tuple(compared(end) for end, _ in ends), {})
            group[key] = facts_behind(facts for _, facts in ends)
    return [group for group in groups.values() if len(group) > 1]


def _subjects(schema: Schema, population: Population, rule: Conditional) -> list[str]:
    first, *others = (players(schema, population, t) for t in schema.types_under(rule))
    kept = set(first).intersection(*others)
    return [key for key in first if key in kept]


def _reached(schema: Schema, population: Population, has: Has) -> dict[str, Reasons]:
    """For each instance, those that a test leads it to."""
    sequence = RoleSequence(roles=(has.subject, has.valued), path=join_to(schema, has))
    found: dict[str, Reasons] = {}
    for (key, other), occurrences in evidence(schema, population, sequence).items():
        found.setdefault(key, {})[other] = occurrences[0]
    return found


def _values(schema: Schema, population: Population, has: Has) -> dict[str, Reasons]:
    """For each instance, its values that lie in the ranges of a test."""
    judged = schema.player.get(has.valued, has.valued)
    data_type = judged_data_type(schema, judged)
    return {
        key: {
            value: facts
            for other, facts in others.items()
            if (value := population.value_of(schema, other, judged)) is not None
            and (not has.ranges or allows(data_type, has.ranges, value))
        }
        for key, others in _reached(schema, population, has).items()
    }


def _passing(schema: Schema, population: Population, test: Test) -> Reasons:
    if test.kind == "has":
        found = (_values if test.ranges else _reached)(schema, population, test)
        return {key: next(iter(ends.values())) for key, ends in found.items() if ends}
    data_type, accepted = judged_data_type(schema, test.left.valued), OUTCOMES[test.operator]
    right = _values(schema, population, test.right)
    return {
        key: facts + other_facts
        for key, values in _values(schema, population, test.left).items()
        for (value, facts), (other, other_facts) in product(
            values.items(), right.get(key, {}).items()
        )
        if compare(data_type, value, other) in accepted
    }
