"""Questions on values that names hint at: an amount without bounds, and what a status brings."""

from collections.abc import Iterator
from itertools import islice

from ormcore.review.questions.evidence.names import (
    is_owner,
    lower_words,
    naming,
    quoted,
    speaks_of,
    stems,
)
from ormcore.review.questions.kinds.profiles import free_subtypings
from ormcore.review.questions.kinds.same_values import Attribute, is_reference, own_attributes
from ormcore.review.questions.kinds.single import is_derived
from ormcore.review.questions.question import Question
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.ranking.vocabulary import CURRENT_STATES, Measure, measure_named
from ormcore.review.situations import owner_of
from ormcore.schema.constraints.conditions import Has, ValueRange, all_of, negation
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import InstanceWhere, OutOfBounds, Situation, Twins
from ormcore.values.domains.data_types import judged_data_type
from ormcore.values.domains.domain import restrictions
from ormcore.values.invented.words import words_of

_MOST_ON_STATUSES = 6  # for one type
_NUMERIC = ("integer", "decimal", "money", "float", "unspecified")
_CHOSEN = frozenset({"primary", "default", "main", "current", "preferred"})
_FIRST_STATES = frozenset({"new", "draft", "pending", "open", "created", "requested", "planned"})


def bounds_questions(schema: Schema, subject: str) -> Iterator[Question]:
    """The numbers of a fact type that have no bounds, though their names suggest some.

    A type of such a name that plays several roles is asked about once, as the subject itself.
    """
    if subject in schema.types:
        places = [subject] * _is_asked_as_a_type(schema, subject)
    elif is_reference_fact(schema, subject):
        return
    else:
        roles = schema.facts[subject].roles
        places = [role.id for role in roles if not _is_asked_as_a_type(schema, role.player)]
    for place in places:
        if (measure := _measure(schema, place)) and not is_derived(schema, place):
            feature, noun, low, high = measure
            bounds = ValueRange(low=str(low), high=None if high is None else str(high))
            usual = "is seldom negative" if high is None else f"runs from {low} to {high}"
            why = f"{noun.capitalize()} {usual}, but no rule says so here."
            evidence = {"out of bounds": why, f"bounds: {feature}": ""}
            yield _question(schema, OutOfBounds(subject=place, ranges=(bounds,))).given(evidence)


def _is_asked_as_a_type(schema: Schema, type_id: str) -> bool:
    facts = (schema.fact_of[role.id].id for role in schema.roles_of(type_id))
    several = sum(not is_reference_fact(schema, fact) for fact in facts) > 1
    return several and _measure(schema, type_id) is not None


def _measure(schema: Schema, place: str) -> Measure | None:
    """What a type or a role measures, unless it has bounds already."""
    player = schema.player.get(place, place)
    data_type = judged_data_type(schema, place)
    if not value_type_of(schema, player) or data_type.kind not in _NUMERIC:
        return None
    if schema.types[player].reference_mode.lower() in ("id", "code", "name"):
        return None
    words = naming(schema, place).noun if place in schema.roles else words_of(schema.name_of(place))
    measure = measure_named(words)
    if measure is None and data_type.kind == "money":
        measure = measure_named((*words, "amount"))
    if measure is None or restrictions(schema, place):
        return None
    return None if data_type.unsigned and measure.high is None else measure


def status_questions(schema: Schema, type_id: str) -> Iterator[Question]:
    """A listed value without the fact or the subtype of its name, and two that are both current."""
    attributes = own_attributes(schema, type_id)
    asked = (
        question
        for attribute in attributes
        for kind in (_what_goes_with, _two_current)
        for question in kind(schema, type_id, attribute, attributes)
        if not forbidding_constraints(schema, question.situation)
    )
    return islice(asked, _MOST_ON_STATUSES)


def _what_goes_with(
    schema: Schema, type_id: str, status: Attribute, attributes: list[Attribute]
) -> Iterator[Question]:
    if not (values := _listed_values(schema, status)):
        return
    tests = {
        far: Has(subject=near)
        for far, near in attributes
        if near and far != status.far and not schema.is_mandatory(near)
    }
    for arrow in free_subtypings(schema, type_id):
        tests[arrow] = Has(subject=schema.subtyping[arrow].subtype)
    name = schema.name_of(schema.player[status.far])
    first = next((value for value in values if value.lower() in _FIRST_STATES), None)
    for value in values:
        words = lower_words(value)
        wanted = set() if {"not", "no", "non"} & {*words} else stems(words)
        for role in [role for role in tests if speaks_of(schema, role, wanted)][:2]:
            why = f"{name} '{value}' seems to go with {quoted(schema, role)}, but no rule says so."
            where = all_of([_having(type_id, status, value), negation(tests[role])])
            lacking = _question(schema, InstanceWhere(about=type_id, where=where))
            yield lacking.given({"a status without its fact": why})
            if first and first != value:
                where = all_of([_having(type_id, status, first), tests[role]])
                early = _question(schema, InstanceWhere(about=type_id, where=where))
                yield early.given({"a fact before its status": why})


def _two_current(
    schema: Schema, type_id: str, status: Attribute, attributes: list[Attribute]
) -> Iterator[Question]:
    marks = [
        (_having(type_id, status, value), f"'{value}'")
        for value in _listed_values(schema, status)
        if " ".join(lower_words(value)) in CURRENT_STATES
    ]
    if status.far == status.near and (chosen := _CHOSEN & naming(schema, status.far).words):
        marks.append((Has(subject=status.far), min(chosen)))
    if not marks:
        return
    owners = [
        a
        for a in attributes
        if a.far != a.near and is_reference(schema, a.far)
        if a.near is None or schema.is_mandatory(a.near)
    ]
    owners.sort(key=lambda a: not (a.near and is_owner(schema, a.far, a.near)))
    for where, state in marks[:1]:
        for owner in owners[:2]:
            kind, within = schema.name_of(type_id), schema.name_of(schema.player[owner.far])
            why = f"Often just one {kind} for each {within} is {state}, but no rule says so."
            twins = Twins(about=type_id, agree=(_having(type_id, owner),), where=where)
            question = _question(schema, twins).given({"two that are current": why})
            yield question.noting({"a chosen one": not where.ranges})


def _listed_values(schema: Schema, attribute: Attribute) -> list[str]:
    rules = restrictions(schema, attribute.far) if attribute.far != attribute.near else []
    return [r.low for rule in rules[:1] for r in rule.ranges if r.low and r.low == r.high]


def _having(type_id: str, attribute: Attribute, *values: str) -> Has:
    ranges = tuple(ValueRange(low=value, high=value) for value in values)
    return Has(subject=attribute.near or type_id, value_role=attribute.far, ranges=ranges)


def _question(schema: Schema, situation: Situation) -> Question:
    return Question(situation, owner_of(schema, situation.subjects[0]))
