"""Giving answers: one with the edit that goes with it, or all the rest of a sheet."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ormcore.document import Document
from ormcore.grid_edits import with_schema
from ormcore.review.answers import with_answer, without_answer
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.situations import is_plain_repeat, is_same_fact_twice
from ormcore.review.verdicts import Verdicts
from ormcore.schema.model import Schema
from ormcore.schema.situation_kinds import Situation


@dataclass(frozen=True)
class Proposal:
    """An edit, with the schema that it leads to."""

    sentence: str
    schema: Schema
    reach: str = ""  # how far the rule goes, where a follow-up has settled that
    narrowed_to: Situation | None = None  # what a narrow rule forbids


def answered(
    document: Document,
    exhibit: Exhibit,
    can_happen: bool | None,
    proposal: Proposal | None = None,
    comment: str | None = None,
    *,
    with_the_rest: bool = False,
) -> Document:
    """The document with an answer and, in the same step, the edit that goes with it."""
    if stand_in := exhibit.question.stand_in:
        if proposal is None:  # real values enter a document only with the rule that needs them
            return with_answer(
                document, stand_in.situation, can_happen, stand_in.sentence, comment, as_shown=True
            )
        document = without_answer(document, stand_in.situation)
    sheet = exhibit.question.subject if exhibit.question.pattern else ""
    said = exhibit.situation, can_happen, exhibit.full_text, comment, sheet
    narrowed_to = proposal.narrowed_to if proposal else None
    document = with_answer(
        document,
        *said,
        with_the_rest=with_the_rest,
        as_shown=exhibit.as_shown,
        narrowed_to=narrowed_to,
    )
    return with_schema(document, proposal.schema) if proposal else document


def answered_as_shown(
    document: Document, exhibit: Exhibit, can_happen: bool | None, comment: str | None = None
) -> Document:
    """The document with an answer on one example, from which no rule and no other answer follow."""
    return answered(document, replace(exhibit, as_shown=True), can_happen, None, comment)


def accepted(document: Document, exhibits: Iterable[Exhibit]) -> Document:
    """The document with the schema's own verdict on each open question. It edits nothing."""
    verdicts = Verdicts(document.schema, document.answers)
    for shown in exhibits:
        known = verdicts.can_happen(shown.situation)
        if shown.situation not in verdicts.by_situation and known in (None, shown.allowed):
            document = answered(document, shown, shown.allowed, with_the_rest=True)
    return document


def takes_a_limit(schema: Schema, exhibit: Exhibit) -> bool:
    """Whether an example is of "more than one", in roles that have no frequency yet."""
    situation = exhibit.situation
    if not is_plain_repeat(situation) or not schema.is_internal(situation.subjects):
        return False
    placed = schema.constraints_on(*situation.subjects)
    counted = any(c.kind == "frequency" and set(c.roles) == set(situation.subjects) for c in placed)
    return not counted and not is_same_fact_twice(schema, situation)
