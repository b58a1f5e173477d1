"""The saved answers, which act as the regression tests of a schema."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache
from typing import get_args

from ormcore.document import Answer, Document
from ormcore.enforcement import enforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.prover.proofs import Prover
from ormcore.review.forbidding import forbidding_constraints
from ormcore.review.objections import domain_sentence
from ormcore.review.shapes import SHAPES
from ormcore.review.topics import Topic, TopicKind, case_for, is_same_fact_twice, owner_of, topic_of
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import in_domain


@dataclass(frozen=True, slots=True)
class Contradiction:
    answer: Answer
    subject: str  # the fact type or object type to look at
    constraints: tuple[str, ...]  # those that forbid what was said to happen
    message: str


def verdict(can_happen: bool | None) -> str:
    return "Can happen" if can_happen else "Can't happen"


def earlier_answers(document: Document, subject: str, asked: Collection[Topic]) -> list[Answer]:
    """The answers about a fact type or object type, other than those to the questions asked."""
    schema = document.schema
    naming = [part for part in simple_chain(schema, subject) if part.fact]
    owners = {subject, *(each for part in naming for each in (part.fact, part.type))}
    return [
        answer
        for topic, answer in answers_by_topic(document).items()
        if topic not in asked and applies(schema, topic)
        if any(owner_of(schema, each) in owners for each in topic.subjects)
    ]


def answers_by_topic(document: Document) -> dict[Topic, Answer]:
    return {topic_of(answer): answer for answer in document.answers}


def with_answer(document: Document, topic: Topic, can_happen: bool, sentence: str) -> Document:
    answer = Answer(
        kind=topic.kind,
        subjects=topic.subjects,
        detail=topic.detail,
        can_happen=can_happen,
        sentence=sentence,
    )
    return replace(document, answers=tuple((answers_by_topic(document) | {topic: answer}).values()))


def without_answer(document: Document, topic: Topic) -> Document:
    return replace(document, answers=tuple(a for a in document.answers if topic_of(a) != topic))


def applies(schema: Schema, topic: Topic) -> bool:
    """Whether a saved topic is well formed, and all that it is about is still in the schema."""
    if topic.kind not in get_args(TopicKind) or not topic.subjects:
        return False
    if topic.kind in ("count", "size") and not (
        topic.detail.isdecimal() and len(topic.detail) < 19
    ):
        return False
    if topic.kind == "ring" and topic.detail not in SHAPES:
        return False
    if not all(schema.fact_of[s].complete for s in topic.subjects if s in schema.fact_of):
        return False
    on_types = topic.kind in ("value", "size")
    return all(schema.player.get(s) or (on_types and s in schema.types) for s in topic.subjects)


def contradictions(document: Document) -> list[Contradiction]:
    """The answers with which the schema disagrees."""
    schema = document.schema
    prover = cache(lambda: Prover(enforceable(schema)[0]))
    live = (answer for answer in document.answers if applies(schema, topic_of(answer)))
    return [found for answer in live if (found := _contradiction(schema, answer, prover))]


def _contradiction(
    schema: Schema, answer: Answer, prover: Callable[[], Prover]
) -> Contradiction | None:
    topic = topic_of(answer)
    rules = forbidding_constraints(schema, topic)
    against = tuple(rule.id for rule in rules)
    reason = " ".join(verbalize_constraint(schema, rule) for rule in rules)
    # The solver is worth its time only where it may clear the schema of blame.
    case = None if rules else case_for(schema, topic)
    if case and (proof := prover().rule_out(case, solve=not answer.can_happen)):
        against, reason = tuple(proof.constraints), proof.reason
    elif topic.kind == "value" and not rules:
        reason = _outside_data_type(schema, topic)
    says = f"The review says that “{answer.sentence.removesuffix('.')}”"
    if answer.can_happen and reason:
        message = f"{says} can happen, but the schema forbids it. {reason}"
    elif not answer.can_happen and not reason and not is_same_fact_twice(schema, topic):
        message = f"{says} can't happen, but no constraint forbids it."
    else:
        return None
    return Contradiction(answer, owner_of(schema, topic.subjects[0]), against, message)


def _outside_data_type(schema: Schema, topic: Topic) -> str:
    value_type = value_type_of(schema, schema.player.get(topic.subjects[0], topic.subjects[0]))
    if value_type is None or in_domain(schema, value_type, topic.detail):
        return ""
    return domain_sentence(schema, value_type)
