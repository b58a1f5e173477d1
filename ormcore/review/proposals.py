"""What to change in a schema when an answer disagrees with it."""

from contextlib import suppress
from dataclasses import dataclass

from ormcore.document import Document
from ormcore.errors import EditError
from ormcore.grid_edits import with_schema
from ormcore.review.answers import with_answer
from ormcore.review.changes import edit_sentence
from ormcore.review.exhibits import Exhibit
from ormcore.review.loosening import loosened
from ormcore.review.tightening import tightened
from ormcore.review.topics import is_same_fact_twice
from ormcore.schema.edits.constraints import remove_constraint
from ormcore.schema.model import Schema

_OPEN_ENDED = ("count", "value", "size")  # after one more is admitted, the next is asked about


@dataclass(frozen=True)
class Proposal:
    sentence: str
    schema: Schema


@dataclass(frozen=True)
class Response:
    """The remark is empty when the schema already says what the answer does."""

    remark: str = ""
    proposals: tuple[Proposal, ...] = ()  # the smallest edit first


def respond(schema: Schema, exhibit: Exhibit, can_happen: bool) -> Response:
    """How a schema can be brought in line with an answer."""
    if exhibit.standing == ("allowed" if can_happen else "forbidden"):
        return Response()
    remark, edited = _to_allow(schema, exhibit) if can_happen else _to_forbid(schema, exhibit)
    by_sentence = {edit_sentence(schema, each): each for each in edited}
    return Response(remark, tuple(Proposal(*each) for each in by_sentence.items() if each[0]))


def answered(
    document: Document, exhibit: Exhibit, can_happen: bool, proposal: Proposal | None = None
) -> Document:
    """The document with an answer and, in the same step, the edit that goes with it."""
    document = with_answer(document, exhibit.question.topic, can_happen, exhibit.sentence)
    return with_schema(document, proposal.schema) if proposal else document


def _to_allow(schema: Schema, exhibit: Exhibit) -> tuple[str, list[Schema]]:
    topic = exhibit.question.topic
    stated = [each for each in exhibit.constraints if each in schema.constraint]
    if is_same_fact_twice(schema, topic):
        advice = "To tell two such facts apart, give the fact type another role, such as a date."
        return f"A fact is only ever recorded once. {advice}", []
    if exhibit.standing == "implied":
        remark = "No one rule forbids this, but these do together."
        if not stated:
            remark = "A data type or a domain size leaves too few values for this."
        return remark, [remove_constraint(schema, each) for each in stated]
    edited = [loosened(schema, topic)]
    if topic.kind in _OPEN_ENDED and len(stated) == 1:
        edited.append(remove_constraint(schema, stated[0]))
    return "The schema forbids this.", edited


def _to_forbid(schema: Schema, exhibit: Exhibit) -> tuple[str, list[Schema]]:
    edited = None
    with suppress(EditError):
        edited = tightened(schema, exhibit.question)
    if exhibit.standing == "implied":
        remark = "That follows from other rules, but the schema does not say so itself."
        return (remark, [edited]) if edited else ("", [])
    if edited is None:
        return "The schema allows this, and no small edit forbids it. Edit the constraint.", []
    return "The schema allows this.", [edited]
