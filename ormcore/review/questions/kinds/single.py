"""The questions about one fact type or one stated constraint at a time."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import assert_never

from ormcore.checker.evidence import counted_sequence
from ormcore.enforcement import enforceable, why_unenforceable
from ormcore.review.questions.examples.minimal_view import minimal_view
from ormcore.review.questions.kinds.boundaries import counts_outside, sizes_outside, value_outside
from ormcore.review.questions.question import Question, distinct
from ormcore.review.questions.rules.forbidding import forbidding_constraints
from ormcore.review.questions.rules.shapes import SHAPES, worth_asking
from ormcore.review.situations import (
    between,
    occurring,
    repeat_of,
    ring_shape,
    situation_for,
    unplayed,
)
from ormcore.schema.cases import Case, fact_cases, significant_cases
from ormcore.schema.constraints import (
    Constraint,
    Frequency,
    RoleSequence,
    SetComparison,
    Uniqueness,
    sequences_of,
    subjects_of,
)
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.constraints.rings import implied_properties
from ormcore.schema.identification import is_reference_fact, simple_chain
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.schema.situation_kinds import ORDERS, OneValue, Ordering, Situation, Size
from ormcore.schema.subtype_rules import definition_of

_LIKELY_PAIRS = 8  # of one set comparison; a hundred subtypes are exclusive for one reason


@cached_per_schema
def questions_about(schema: Schema, subject: str) -> list[Question]:
    """The significant cases, the ring shapes, then each constraint of a fact type or a type.

    A fact type whose rule is not evaluated has none, since any example could break that rule.
    """
    fact = schema.facts.get(subject)
    if fact and (not fact.complete or fact.derivation):
        return []
    rules = [rule for rule in _rules_of(schema, subject) if not why_unenforceable(schema, rule)]
    rules.sort(key=lambda rule: (not _is_basic(schema, rule), rule.kind == "mandatory"))
    asked = [*_cases(schema, subject, rules), *_rings(schema, subject)] if fact else []
    asked += [question for rule in rules for question in questions_testing(schema, subject, rule)]
    return distinct(
        q for q in asked if not any(is_derived(schema, s) for s in q.situation.subjects)
    )


def is_derived(schema: Schema, subject: str) -> bool:
    """Whether a rule decides who plays a role or is in a subtype, so that it is not free."""
    if arrow := schema.subtyping.get(subject):
        return bool(schema.types[arrow.subtype].derivation or definition_of(schema, arrow.subtype))
    return bool((schema.fact_of.get(subject) or schema.types[subject]).derivation)


def minimum_question(repeated: Question) -> Question | None:
    """For roles that may repeat: whether they may also occur just once."""
    case = repeated.case
    if repeated.rule or not case or (case.kind, case.fact) != ("repeat", repeated.subject):
        return None
    if not case.roles:
        return None
    once = Case(case.fact, "least", case.roles, 1)
    question = Question(occurring(case.roles, 1), case.fact, case=once)
    return question.noting({"a lower bound": True})


def ring_questions(schema: Schema, subject: str, pair: RoleSequence) -> Iterator[Question]:
    """The shapes that no ring constraint on a pair of roles forbids yet."""
    placed = enforceable(schema)[0].constraints_on(*pair.roles)
    rings = [c for c in placed if c.kind == "ring" and set(c.roles) == set(pair.roles)]
    for shape in worth_asking(kind for ring in rings for kind in ring.properties):
        situation = ring_shape(pair.roles, shape)
        if not forbidding_constraints(schema, situation):
            question = Question(situation, subject, sequences=(pair,))
            yield question.noting(
                {"transitivity or reflexivity": shape in ("no shortcut", "no loop")}
            )


def are_compatible(schema: Schema, one: str, other: str) -> bool:
    """Whether two types are the same, or one is a subtype of the other."""
    return one in schema.lineage(other) or other in schema.lineage(one)


def _rules_of(schema: Schema, subject: str) -> list[Constraint]:
    if subject in schema.facts:
        placed = schema.constraints_on(*schema.facts[subject].role_ids)
        # "It must play some role" is about the player, and would else recur under every role.
        return [c for c in placed if not (c.kind == "mandatory" and c.implied and c.roles[1:])]
    places = [subject, *(a.id for a in schema.subtypings if subject in (a.subtype, a.supertype))]
    for part in simple_chain(schema, subject):
        if part.fact and is_reference_fact(schema, part.fact):
            places += [part.type, *schema.facts[part.fact].role_ids]
    placed = [c for c in schema.constraints_on(*places) if not _only_names(schema, c)]
    played = schema.constraints_on(*(role.id for role in schema.roles_of(subject)))
    return placed + [rule for rule in played if rule.kind == "mandatory" and rule.roles[1:]]


def _is_basic(schema: Schema, rule: Constraint) -> bool:
    return rule.kind in ("uniqueness", "mandatory") and schema.is_internal(subjects_of(rule))


def _only_names(schema: Schema, rule: Constraint) -> bool:
    """Whether a constraint is part of what makes a reference mode one."""
    if not _is_basic(schema, rule):
        return False
    return is_reference_fact(schema, schema.fact_of[subjects_of(rule)[0]].id)


def _cases(schema: Schema, fact: str, rules: list[Constraint]) -> Iterator[Question]:
    counted = [
        r for r in rules if isinstance(r, Frequency | Uniqueness) and not _is_basic(schema, r)
    ]
    cases = fact_cases(schema, fact)
    for case in significant_cases(minimal_view(schema, [fact], counted)) if counted else cases:
        roles = case.roles or schema.facts[case.fact].role_ids
        if any(schema.fact_of[role].id == fact for role in roles):
            situation = situation_for(schema, case)
            rule = next(iter(forbidding_constraints(schema, situation)), None)
            if case.fact == fact or rule is None:
                yield Question(situation, fact, rule, case)


def _rings(schema: Schema, fact: str) -> Iterator[Question]:
    for first, second in combinations(schema.facts[fact].roles, 2):
        related = schema.family[first.player] == schema.family[second.player]
        if related and schema.types[first.player].kind == "entity":
            siblings = not are_compatible(schema, first.player, second.player)
            for question in ring_questions(schema, fact, RoleSequence(roles=(first.id, second.id))):
                one_way = question.situation == ring_shape((first.id, second.id), "one way")
                yield question.noting(
                    {
                        "a ring between sibling subtypes": siblings and not one_way,
                        "symmetry among three roles or more": one_way
                        and bool(schema.facts[fact].roles[2:]),
                    }
                )


def questions_testing(schema: Schema, subject: str, rule: Constraint) -> Iterator[Question]:
    """The questions that only just break a constraint, which need not be one of the schema's."""
    if isinstance(rule, SetComparison):
        sides = rule.sequences + rule.sequences[: rule.kind == "equality"]
        for number, pair in enumerate(pairwise(sides)):
            situation = between("overlap" if rule.kind == "exclusion" else "outside", *pair)
            question = Question(situation, subject, rule, sequences=pair)
            yield question.noting({"a later pair of one rule": number >= _LIKELY_PAIRS})
    else:
        sides = sequences_of(rule)
        if isinstance(rule, Uniqueness | Frequency):
            sides = (counted_sequence(schema, rule),)
        for situation in _breaking(schema, rule):
            yield Question(situation, subject, rule, sequences=sides)


def _breaking(schema: Schema, rule: Constraint) -> list[Situation]:
    """The situations that only just break a constraint on one sequence or one subject."""
    match rule.kind:
        case "uniqueness":
            return [repeat_of(rule)]
        case "mandatory":
            return [unplayed(rule.roles)]
        case "frequency":
            return [occurring(rule.roles, n) for n in counts_outside(rule)]
        case "ring":
            every = implied_properties(rule.properties)
            shapes = [name for name, shape in SHAPES.items() if shape.forbidden_by in every]
            return [ring_shape(rule.roles, name) for name in shapes]
        case "value_comparison":
            others = [order for order in ORDERS if ORDERS[order] not in OUTCOMES[rule.operator]]
            return [Ordering(roles=rule.roles, order=order) for order in others]
        case "value":
            value = value_outside(schema, rule)
            return [] if value is None else [OneValue(subject=rule.subject, value=value)]
        case "cardinality":
            return [Size(subject=rule.subject, count=n) for n in sizes_outside(rule)]
        case "subset" | "equality" | "exclusion" | "conditional" | "opaque":
            return []
        case _:
            assert_never(rule)
