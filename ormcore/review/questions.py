"""What there is to ask about a fact type or an object type."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from ormcore.checker.evidence import counted_sequence
from ormcore.enforcement import why_unenforceable
from ormcore.review.boundaries import counts_outside, sizes_outside, value_outside
from ormcore.review.forbidding import forbidding_constraints
from ormcore.review.minimal_view import minimal_view
from ormcore.review.shapes import SHAPES, implied, worth_asking
from ormcore.review.topics import RELATIONS, Topic, between, on_roles, repeat_of, topic_for
from ormcore.schema.cases import Case, significant_cases
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueComparison,
    ValueConstraint,
    sequences_of,
    subjects_of,
)
from ormcore.schema.identification import is_reference_fact, simple_chain
from ormcore.schema.model import Schema


@dataclass(frozen=True, slots=True)
class Question:
    """Can this happen? With neither a rule nor a case, it probes for a missing ring constraint."""

    topic: Topic
    subject: str  # the fact type or object type that it is asked about
    rule: Constraint | None = None  # the constraint that says no
    case: Case | None = None  # the significant case that it is
    sequences: tuple[RoleSequence, ...] = ()  # where the rows of its topic come from


def questions_about(schema: Schema, subject: str) -> list[Question]:
    """The significant cases, the likely missing ring constraints, then each constraint."""
    if subject in schema.facts and not schema.facts[subject].complete:
        return []
    rules = [each for each in _rules_of(schema, subject) if not why_unenforceable(schema, each)]
    rules.sort(key=lambda each: (not _is_basic(schema, each), each.kind == "mandatory"))
    asked = [
        *_cases(schema, subject, rules),
        *_missing_rings(schema, subject),
        *(each for rule in rules for each in _testing(schema, subject, rule)),
    ]
    return distinct(asked)


def distinct(questions: Iterable[Question]) -> list[Question]:
    """The first question on each topic."""
    first: dict[Topic, Question] = {}
    for question in questions:
        first.setdefault(question.topic, question)
    return list(first.values())


def subjects_in(schema: Schema) -> list[str]:
    """All that can be asked about. A reference mode is asked about with its entity type."""
    facts = [f.id for f in schema.fact_types if f.complete and not is_reference_fact(schema, f.id)]
    return facts + list(schema.types)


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
    return placed + [each for each in played if each.kind == "mandatory" and each.roles[1:]]


def _is_basic(schema: Schema, rule: Constraint) -> bool:
    return rule.kind in ("uniqueness", "mandatory") and schema.is_internal(subjects_of(rule))


def _only_names(schema: Schema, rule: Constraint) -> bool:
    """Whether a constraint is part of what makes a reference mode one."""
    if not _is_basic(schema, rule):
        return False
    return is_reference_fact(schema, schema.fact_of[subjects_of(rule)[0]].id)


def _cases(schema: Schema, subject: str, rules: list[Constraint]) -> Iterator[Question]:
    if subject not in schema.facts:
        return
    counted = (each for each in rules if isinstance(each, Frequency | Uniqueness))
    for case in significant_cases(minimal_view(schema, subject, *counted)):
        roles = case.roles or schema.facts[case.fact].role_ids
        if any(schema.fact_of[role].id == subject for role in roles):
            topic = topic_for(schema, case)
            rule = next(iter(forbidding_constraints(schema, topic)), None)
            if case.fact == subject or rule is None:
                yield Question(topic, subject, rule, case)


def _missing_rings(schema: Schema, subject: str) -> Iterator[Question]:
    fact = schema.facts.get(subject)
    if fact is None or len(fact.roles) != 2:
        return
    first, second = (schema.lineage(role.player) for role in fact.roles)
    if (first[0] in second or second[0] in first) and schema.types[first[0]].kind == "entity":
        rings = [c for c in schema.constraints_on(*fact.role_ids) if isinstance(c, Ring)]
        own = [c for c in rings if set(c.roles) == set(fact.role_ids) and not c.deontic]
        for shape in worth_asking(each for ring in own for each in ring.properties):
            topic = on_roles("ring", fact.role_ids, shape)
            if not forbidding_constraints(schema, topic):
                yield Question(topic, subject, sequences=(RoleSequence(roles=fact.role_ids),))


def _testing(schema: Schema, subject: str, rule: Constraint) -> Iterator[Question]:
    if isinstance(rule, SetComparison):
        sides = rule.sequences + rule.sequences[: rule.kind == "equality"]
        for pair in pairwise(sides):
            topic = between("overlap" if rule.kind == "exclusion" else "outside", *pair)
            yield Question(topic, subject, rule, sequences=pair)
    else:
        sides = sequences_of(rule)
        if isinstance(rule, Uniqueness | Frequency):
            sides = (counted_sequence(schema, rule),)
        for topic in _breaking(schema, rule):
            yield Question(topic, subject, rule, sequences=sides)


def _breaking(schema: Schema, rule: Constraint) -> list[Topic]:
    """The situations that only just break a constraint."""
    match rule:
        case Uniqueness():
            return [repeat_of(rule)]
        case Mandatory():
            return [on_roles("absent", rule.roles)]
        case Frequency():
            return [on_roles("count", rule.roles, str(n)) for n in counts_outside(rule)]
        case Ring():
            every = implied(rule.properties)
            shapes = [name for name, shape in SHAPES.items() if shape.forbidden_by in every]
            return [on_roles("ring", rule.roles, name) for name in shapes]
        case ValueComparison():
            others = [each for each in "<=>" if each not in RELATIONS[rule.operator]]
            return [Topic("comparison", rule.roles, each) for each in others]
        case ValueConstraint() if (value := value_outside(schema, rule)) is not None:
            return [Topic("value", (rule.subject,), value)]
        case Cardinality():
            return [Topic("size", (rule.subject,), str(n)) for n in sizes_outside(rule)]
    return []
