"""The saved answers, which act as the regression tests of a schema."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache

from ormcore.document import Answer, Document
from ormcore.enforcement import enforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.prover.proofs import Prover
from ormcore.review.questions.forbidding import forbidding_constraints
from ormcore.review.topics import (
    Topic,
    applies,
    case_for,
    is_same_fact_twice,
    owner_of,
    profile_of,
    topic_of,
    verdict_on_topic,
)
from ormcore.review.trials.objections import domain_sentence
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import in_domain


@dataclass(frozen=True, slots=True)
class Contradiction:
    """An answer with which the schema disagrees."""

    answer: Answer
    subject: str  # the fact type or object type to look at
    constraints: tuple[str, ...]  # those that forbid what was said to happen
    message: str


def verdict(can_happen: bool | None) -> str:
    """An answer in words."""
    return {True: "Can happen", False: "Can't happen", None: "It depends"}[can_happen]


def earlier_answers(document: Document, subject: str, asked: Collection[Topic]) -> list[Answer]:
    """The answers about a fact type or object type, other than those to the questions asked."""
    schema = document.schema
    naming = [part for part in simple_chain(schema, subject) if part.fact]
    owners = {subject, *(owner for part in naming for owner in (part.fact, part.type))}
    return [
        answer
        for topic, answer in answers_by_topic(document).items()
        if topic not in asked and applies(schema, topic)
        if any(owner_of(schema, place) in owners for place in topic.subjects)
    ]


def answers_by_topic(document: Document) -> dict[Topic, Answer]:
    """The answer on each topic that has one."""
    return {topic_of(answer): answer for answer in document.answers}


def with_answer(
    document: Document,
    topic: Topic,
    can_happen: bool | None,
    sentence: str,
    comment: str | None = None,
    sheet: str = "",
    author: str = "",
    *,
    with_the_rest: bool = False,
    as_shown: bool = False,
) -> Document:
    """The document with an answer in place of any earlier one, whose comment stays by default."""
    answers = answers_by_topic(document)
    kept = answers.pop(topic).comment if topic in answers else ""  # the latest goes last
    answers[topic] = Answer(
        kind=topic.kind,
        subjects=topic.subjects,
        detail=topic.detail,
        can_happen=can_happen,
        sentence=sentence,
        comment=kept if comment is None else comment,
        sheet=sheet,
        author=author,
        with_the_rest=with_the_rest,
        as_shown=as_shown,
    )
    return replace(document, answers=tuple(answers.values()))


def without_answer(document: Document, topic: Topic) -> Document:
    """The document with no answer on a topic."""
    return replace(document, answers=tuple(a for a in document.answers if topic_of(a) != topic))


def contradictions(document: Document) -> list[Contradiction]:
    """The answers with which the schema disagrees."""
    schema = document.schema
    prover = cache(lambda: Prover(enforceable(schema)[0]))
    decided = (answer for answer in document.answers if verdict_on_topic(answer) is not None)
    live = (answer for answer in decided if applies(schema, topic_of(answer)))
    return [found for answer in live if (found := _contradiction(schema, answer, prover))]


def _contradiction(
    schema: Schema, answer: Answer, prover: Callable[[], Prover]
) -> Contradiction | None:
    topic = topic_of(answer)
    # The solver is worth its time only where it may clear the schema of blame.
    against, reason = _why_not(schema, topic, prover, solve=not answer.can_happen)
    says = f"The review says that “{answer.sentence.removesuffix('.')}”"
    if answer.can_happen and reason:
        message = f"{says} can happen, but the schema forbids it. {reason}"
    elif not answer.can_happen and not reason and not is_same_fact_twice(schema, topic):
        message = f"{says} can't happen, but no constraint forbids it."
    else:
        return None
    message += f" Comment: {answer.comment}" * bool(answer.comment)
    return Contradiction(answer, owner_of(schema, topic.subjects[0]), against, message)


def _why_not(
    schema: Schema, topic: Topic, prover: Callable[[], Prover], solve: bool
) -> tuple[tuple[str, ...], str]:
    """The constraints that rule a situation out, and that in words; empty if none do."""
    against = tuple(rule.id for rule in forbidding_constraints(schema, topic))
    case = None if against else case_for(schema, topic)
    if case and (proof := prover().rule_out(case, solve)):
        return tuple(proof.constraints), proof.reason
    if not against and (profile := profile_of(topic)):
        from ormcore.review.questions.combinations import RoleCombinations  # it loads a solver

        against = RoleCombinations(schema, schema.player[topic.subjects[0]]).against(profile) or ()
    if topic.kind == "value" and not against:
        value_type = value_type_of(schema, schema.player.get(topic.subjects[0], topic.subjects[0]))
        if value_type and not in_domain(schema, value_type, topic.detail):
            return (), domain_sentence(schema, value_type)
    return against, " ".join(verbalize_constraint(schema, schema.constraint[c]) for c in against)
