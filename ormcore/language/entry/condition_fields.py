"""A condition as the rows of a form, and what such rows can be about."""

from dataclasses import dataclass
from itertools import islice

from ormcore.language.conditions import condition_phrase
from ormcore.language.entry.value_lists import parse_values, values_text
from ormcore.schema.constraints import Compares, Condition, Has, Operator
from ormcore.schema.constraints.conditions import (
    ALWAYS,
    MOST_ALTERNATIVES,
    all_of,
    alternatives,
    any_of,
    negation,
)
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import takes_values
from ormcore.values.domains.data_types import data_type_at
from ormcore.values.domains.domain import restrictions
from ormcore.values.literals import is_single


@dataclass(frozen=True)
class ConditionFields:
    """One row: a test, and how it joins the rows before it. "And" binds more tightly than "or"."""

    subject: Condition
    values: str = ""  # as typed
    compared: tuple[Operator, Has] | None = None  # in place of values
    denied: bool = False
    starts_alternative: bool = False


def rows_of(condition: Condition) -> list[ConditionFields]:
    """The rows that state a condition. One that would take too many is a single row."""
    ways = list(islice(alternatives(condition), MOST_ALTERNATIVES + 1))
    if len(ways) > MOST_ALTERNATIVES or not ways:
        return [ConditionFields(condition)]
    return [
        ConditionFields(test.but(ranges=()), values_text(test.ranges), None, not wanted, not at)
        if test.kind == "has"
        else ConditionFields(test.left, "", (test.operator, test.right), not wanted, not at)
        for way in ways
        for at, (test, wanted) in enumerate(way)
    ]


def condition_of(schema: Schema, rows: list[ConditionFields]) -> Condition:
    """The condition that some rows state, or an EditError that says what is wrong with a value."""
    ways: list[list[Condition]] = []
    for row in rows:
        if row.starts_alternative or not ways:
            ways.append([])
        test = _test(schema, row)
        ways[-1].append(negation(test) if row.denied else test)
    return any_of(map(all_of, ways)) if ways else ALWAYS


def _test(schema: Schema, row: ConditionFields) -> Condition:
    subject = row.subject
    if subject.kind != "has" or not takes_values(schema, subject):
        return subject.but(value_role=None) if subject.kind == "has" else subject
    if row.compared:
        return Compares(left=subject, operator=row.compared[0], right=row.compared[1])
    ranges = parse_values(row.values, data_type_at(schema, subject.valued))
    return subject.but(ranges=ranges) if ranges else Has(subject=subject.subject)


def type_described(schema: Schema, subject: str) -> str | None:
    """The type that a rule at a type or a fact type is about: one that has the fact just once."""
    if (fact := schema.facts.get(subject)) is None:
        return subject
    single = (role for role in fact.roles if frozenset([role.id]) in schema.keys(subject))
    entities = (
        role for role in single if fact.complete and schema.types[role.player].kind != "value"
    )
    return next(entities, fact.roles[0]).player or None


def tests_about(schema: Schema, type_id: str) -> list[Has]:
    """What can be asked of an instance, still without values. Facts with listed values lead."""
    lineage = schema.lineage(type_id)
    found: list[Has] = []
    for role in (role for kind in lineage for role in schema.roles_of(kind)):
        others = [other.id for other in schema.fact_of[role.id].roles if other is not role]
        found += [Has(subject=role.id, value_role=other) for other in others]
        found += [] if others else [Has(subject=role.id)]
    for kind in lineage:
        nested = schema.facts.get(schema.types[kind].objectifies or "")
        found += [Has(subject=kind, value_role=role.id) for role in nested.roles] if nested else []

    def rank(has: Has) -> tuple[bool, bool]:
        fact = schema.fact_of[has.valued]
        return is_reference_fact(schema, fact.id), not listed_values(schema, has)

    own = [type_id] * (schema.types[type_id].kind == "value")
    kinds = [kind for kind in schema.relatives(type_id) if kind not in lineage]
    return sorted(found, key=rank) + [Has(subject=kind) for kind in own + kinds]


def listed_values(schema: Schema, test: Condition) -> list[str]:
    """The values that a test can be narrowed to, as they are typed, if the schema lists them."""
    if test.kind != "has" or not takes_values(schema, test):
        return []
    if data_type_at(schema, test.valued).kind == "boolean":
        return ["true", "false"]
    stated = (rule.ranges for rule in restrictions(schema, test.valued))
    return [values_text([value]) for value in next(stated, ()) if is_single(value)]


def comparable(schema: Schema, test: Condition, others: list[Has]) -> list[Has]:
    """The other values of an instance that have the same type, or are dates or amounts alike."""

    def sort_of(has: Has) -> str | None:
        kind = data_type_at(schema, has.valued).kind
        if kind in ("date", "datetime"):
            return "date"
        player = schema.player.get(has.valued, has.valued)
        is_amount = kind in ("integer", "decimal", "money", "float")
        return "number" if is_amount and schema.types[player].kind == "value" else player

    if test.kind != "has" or not takes_values(schema, test):
        return []
    return [
        o for o in others if o != test and takes_values(schema, o) and sort_of(o) == sort_of(test)
    ]


def option_text(schema: Schema, test: Condition) -> str:
    """A test as an entry in a list, which names the role that it reads if there are several."""
    phrase = condition_phrase(schema, test)
    role = test.value_role if test.kind == "has" else None
    if role and len(schema.fact_of[role].roles) > 2:
        return f"{phrase}, by {schema.name_of(schema.player[role])}"
    return phrase
