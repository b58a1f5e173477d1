"""The saved answers, which act as the regression tests of a schema."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache

from ormcore.document import Answer, Document
from ormcore.enforcement import enforceable
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import with_article
from ormcore.language.readings import fact_phrase
from ormcore.prover.proofs import Prover
from ormcore.review.questions.kinds.boundaries import value_outside
from ormcore.review.questions.rules.conditions import is_reference, proof_against
from ormcore.review.questions.rules.forbidding import forbidding_by_starts, forbidding_constraints
from ormcore.review.situations import (
    applies,
    case_for,
    is_same_fact_twice,
    owner_of,
    profile_of,
    verdict_on_situation,
)
from ormcore.review.trials.objections import domain_sentence
from ormcore.schema.identification import simple_chain, value_type_of
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation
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


def earlier_answers(document: Document, subject: str, asked: Collection[Situation]) -> list[Answer]:
    """The answers about a fact type or object type, other than those to the questions asked."""
    schema = document.schema
    naming = [part for part in simple_chain(schema, subject) if part.fact]
    owners = {subject, *(owner for part in naming for owner in (part.fact, part.type))}
    return [
        answer
        for situation, answer in answers_by_situation(document).items()
        if situation not in asked and applies(schema, situation)
        if any(owner_of(schema, place) in owners for place in situation.subjects)
    ]


def answers_by_situation(document: Document) -> dict[Situation, Answer]:
    """The answer on each situation that has one."""
    return {answer.situation: answer for answer in document.answers}


def with_answer(
    document: Document,
    situation: Situation,
    can_happen: bool | None,
    sentence: str,
    comment: str | None = None,
    sheet: str = "",
    author: str = "",
    *,
    with_the_rest: bool = False,
    as_shown: bool = False,
    narrowed_to: Situation | None = None,
) -> Document:
    """The document with an answer in place of any earlier one, whose comment stays by default."""
    answers = answers_by_situation(document)
    kept = answers.pop(situation).comment if situation in answers else ""  # the latest goes last
    answers[situation] = Answer(
        situation=situation,
        can_happen=can_happen,
        sentence=sentence,
        comment=kept if comment is None else comment,
        sheet=sheet,
        author=author,
        with_the_rest=with_the_rest,
        as_shown=as_shown,
        narrowed_to=narrowed_to,
    )
    return replace(document, answers=tuple(answers.values()))


def commented(
    before: Document, after: Document, comment: str, about: Collection[Situation] = ()
) -> Document:
    """The later of two documents, with a comment added to its new answers and those `about`."""
    known = {answer for answer in before.answers if answer.situation not in about}
    answers = (
        a.but(comment=f"{a.comment}\n{comment}".strip())
        if comment and a not in known and comment not in a.comment.splitlines()
        else a
        for a in after.answers
    )
    return replace(after, answers=tuple(answers))


def without_answer(document: Document, situation: Situation) -> Document:
    """The document with no answer on a situation."""
    return replace(document, answers=tuple(a for a in document.answers if a.situation != situation))


def contradictions(document: Document) -> list[Contradiction]:
    """The answers with which the schema disagrees."""
    schema = document.schema
    prover = cache(lambda: Prover(enforceable(schema)[0]))
    live = (answer for answer in document.answers if is_checked(schema, answer))
    return [found for answer in live if (found := _contradiction(schema, answer, prover))]


def is_checked(schema: Schema, answer: Answer) -> bool:
    """Whether an answer says something that a schema can be held against."""
    decided = answer.narrowed_to is not None or verdict_on_situation(answer) is not None
    named = filter(None, (answer.situation, answer.narrowed_to))
    return decided and all(applies(schema, situation) for situation in named)


def _contradiction(
    schema: Schema, answer: Answer, prover: Callable[[], Prover]
) -> Contradiction | None:
    situation = answer.narrowed_to or answer.situation
    # The solver is worth its time only where it may clear the schema of blame.
    against, reason = _why_not(schema, situation, prover, solve=not answer.can_happen)
    if answer.narrowed_to and not reason:  # a wider rule may have taken the narrow one's place
        against, reason = _why_not(schema, answer.situation, prover, solve=True)
    says = f"The review says that “{answer.sentence.removesuffix('.')}”"
    if answer.can_happen and reason:
        message = f"{says} can happen, but the schema forbids it. {reason}"
    elif not answer.can_happen and not reason and not is_same_fact_twice(schema, situation):
        message = f"{says} can't happen, but no constraint forbids it."
    else:
        return None
    message += f" Comment: {answer.comment}" * bool(answer.comment)
    return Contradiction(answer, owner_of(schema, situation.subjects[0]), against, message)


def _has_room(schema: Schema, value_type: str, situation: Situation) -> bool:
    """Whether a data type has the value of a situation, or any beyond its bounds."""
    if situation.kind == "bounds":
        return value_outside(schema, situation.rule) is not None
    return situation.kind == "value" and in_domain(schema, value_type, situation.value)


def _why_not(
    schema: Schema, situation: Situation, prover: Callable[[], Prover], solve: bool
) -> tuple[tuple[str, ...], str]:
    """The constraints that rule a situation out, and that in words; empty if none do."""
    stated = forbidding_constraints(schema, situation) or forbidding_by_starts(schema, situation)
    against = tuple(rule.id for rule in stated)
    case = None if against else case_for(schema, situation)
    if case and (proof := prover().rule_out(case, solve)):
        return tuple(proof.constraints), proof.reason
    if not against and (profile := profile_of(situation)):
        from ormcore.review.questions.rules.combinations import (
            RoleCombinations,  # it loads a solver
        )

        against = (
            RoleCombinations(schema, schema.player[situation.subjects[0]]).against(profile) or ()
        )
    if situation.kind == "instance" and not against and (proof := proof_against(schema, situation)):
        return tuple(proof.constraints), proof.reason
    if situation.kind == "dangling" and is_reference(schema, situation):
        fact, target = schema.fact_of[situation.roles[0]].id, schema.name_of(situation.target)
        return (), f"“{fact_phrase(schema, fact)}” refers to {with_article(target)} itself."
    if situation.kind in ("value", "bounds") and not against:
        value_type = value_type_of(
            schema, schema.player.get(situation.subjects[0], situation.subjects[0])
        )
        if value_type and not _has_room(schema, value_type, situation):
            return (), domain_sentence(schema, value_type)
    return against, " ".join(verbalize_constraint(schema, schema.constraint[c]) for c in against)
