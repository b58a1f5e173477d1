"""What a review has confirmed, only accepted, disputed, left open and changed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ormcore.document import Answer, Document
from ormcore.language.english import listing
from ormcore.language.readings import title_of
from ormcore.progress import Progress, silent
from ormcore.review.agenda.order import Agenda
from ormcore.review.answers import contradictions, is_checked, verdict
from ormcore.review.exchange.authors import MODELLER, voices_of
from ormcore.review.fixes.changes import changes
from ormcore.review.questions.listing import rebuilt
from ormcore.review.questions.placement import sheet_of_answer
from ormcore.review.rows.wording import share_of
from ormcore.review.sheets import Review
from ormcore.review.situations import IN_THE_DATA, applies
from ormcore.review.wording.asking import question_text
from ormcore.schema.situation_kinds import Situation

if TYPE_CHECKING:
    from ormcore.review.rows.evidence import RowEvidence

Line = tuple[str, ...]


@dataclass(frozen=True)
class Section:
    """One table of a report."""

    title: str
    columns: Line
    rows: tuple[Line, ...]
    when_empty: str


@dataclass(frozen=True)
class Report:
    """The content of a report, in no particular format."""

    title: str
    sections: tuple[Section, ...]


def review_report(
    document: Document, progress: Progress = silent, evidence: RowEvidence | None = None
) -> Report:
    """The report on a document's review as it stands. It has counts of real rows, and no values."""
    schema = document.schema
    review = Review(Document(schema), progress=progress)
    agenda = Agenda(document, progress=progress, rows=evidence)
    disputes = contradictions(document)
    disputed = [dispute.answer for dispute in disputes]
    live = [answer for answer in document.answers if applies(schema, answer.situation)]
    agreed = [a for a in live if a not in disputed and is_checked(schema, a)]
    sections = [
        Section(
            "Contradicted",
            ("About", "Problem", "Answered by"),
            tuple((title_of(schema, d.subject), d.message, _who(d.answer)) for d in disputes),
            "The schema agrees with every answer.",
        ),
        Section(
            "Confirmed",
            ("About", "Question", "Example", "Answer", "Answered by"),
            tuple((*_answered(review, a), _who(a)) for a in agreed if not a.with_the_rest),
            "Nothing has been confirmed yet.",
        ),
        Section(
            "Accepted with the rest, not judged one by one",
            ("About", "Question", "Example", "The schema says", "Accepted by"),
            tuple((*_answered(review, a), _who(a)) for a in agreed if a.with_the_rest),
            "Nothing was accepted in bulk.",
        ),
        _changed(document),
        _open(agenda),
    ]
    if shown := tuple(
        (schema.name_of(a.sheet), a.sentence, verdict(a.can_happen), _who(a))
        for a in agenda.answers_of_rows()
    ):
        headings = ("About", "Question", "Answer", "Answered by")
        sections.insert(2, Section("Shown by the data, and not asked", headings, shown, ""))
    if comments := tuple((*_answered(review, a), _who(a), a.comment) for a in live if a.comment):
        columns = ("About", "Question", "Example", "Answer", "Answered by", "Comment")
        sections.insert(1, Section("Comments", columns, comments, ""))
    alone = (a for a in live if a.can_happen is False and not is_checked(schema, a))
    if rows := tuple((*_answered(review, a), _who(a)) for a in alone):
        title = "Answered for one example, and not checked"
        sections.append(
            Section(title, ("About", "Question", "Example", "Answer", "Answered by"), rows, "")
        )
    if lapsed := tuple(
        (a.sentence, verdict(a.can_happen), _who(a)) for a in document.answers if a not in live
    ):
        heads = ("Example", "Answer", "Answered by")
        sections.append(Section("No longer in the schema", heads, lapsed, ""))
    return Report(f"Review of {schema.name or 'the schema'}", tuple(sections))


def _answered(review: Review, answer: Answer) -> Line:
    sheet = sheet_of_answer(review.schema, answer)
    asked = _question(review, answer.situation, sheet)
    return review.schema.name_of(sheet), asked, answer.sentence, verdict(answer.can_happen)


def _question(review: Review, situation: Situation, sheet: str) -> str:
    """The plain question that an answer was to."""
    if situation.kind == "variant" and situation.change.startswith(IN_THE_DATA):
        return "A question on values from the data, which are not kept."
    if situation.kind == "variant":
        return f"Follow-up to: {_question(review, situation.of, sheet)}"
    schema = review.schema
    question = next(rebuilt(schema, situation, [sheet] * (sheet in schema.types)), None)
    if question is None and (shown := review.exhibit_of(situation, sheet)):
        question = shown.question
    return question_text(schema, question) if question else "—"


def _who(answer: Answer) -> str:
    if answer.counts:
        return f"The data: {share_of(answer.counts, 'row', 'rows').lower()}"
    return "; ".join(
        ("The modeller" if name == MODELLER else name)
        + " (accepted with the rest)" * (with_the_rest and not answer.with_the_rest)
        for name, with_the_rest in voices_of(answer)
    )


def _open(agenda: Agenda) -> Section:
    rows = tuple(
        (
            listing(member.place for member in entry.members),
            stand_in.sentence if (stand_in := entry.shown.question.stand_in) else entry.plain.text,
            entry.reasons,
        )
        for entry in agenda
    )
    columns = ("About", "Question", "Why it is asked")
    return Section("Open, the likeliest fault first", columns, rows, "No question is open.")


def _changed(document: Document) -> Section:
    title, columns = "Changes against the imported file", ("About", "Before", "After")
    if document.imported is None:
        return Section(title, columns, (), "This schema was not imported from a file.")
    rows = tuple(
        (change.subject, " ".join(change.before) or "—", " ".join(change.after) or "—")
        for change in changes(document.imported, document.schema)
    )
    return Section(title, columns, rows, "The schema is as it was imported.")
