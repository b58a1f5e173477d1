"""What a review has confirmed, only accepted, disputed, left open and changed."""

from dataclasses import dataclass

from ormcore.document import Answer, Document
from ormcore.language.readings import title_of
from ormcore.progress import Progress, silent
from ormcore.review.answers import contradictions, is_checked, verdict
from ormcore.review.exchange.authors import MODELLER, voices_of
from ormcore.review.fixes.changes import changes
from ormcore.review.questions.placement import sheet_of_answer
from ormcore.review.sheets import Review
from ormcore.review.situations import applies
from ormcore.schema.model import Schema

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


def review_report(document: Document, progress: Progress = silent) -> Report:
    """The report on a document's review as it stands."""
    schema = document.schema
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
            ("About", "Example", "Answer", "Answered by"),
            tuple((*_answered(schema, a), _who(a)) for a in agreed if not a.with_the_rest),
            "Nothing has been confirmed yet.",
        ),
        Section(
            "Accepted with the rest, not judged one by one",
            ("About", "Example", "The schema says", "Accepted by"),
            tuple((*_answered(schema, a), _who(a)) for a in agreed if a.with_the_rest),
            "Nothing was accepted in bulk.",
        ),
        _changed(document),
        _open(document, progress),
    ]
    if comments := tuple((*_answered(schema, a), _who(a), a.comment) for a in live if a.comment):
        columns = ("About", "Example", "Answer", "Answered by", "Comment")
        sections.insert(1, Section("Comments", columns, comments, ""))
    alone = (a for a in live if a.can_happen is False and not is_checked(schema, a))
    if rows := tuple((*_answered(schema, a), _who(a)) for a in alone):
        title = "Answered for one example, and not checked"
        sections.append(Section(title, ("About", "Example", "Answer", "Answered by"), rows, ""))
    if lapsed := tuple(
        (a.sentence, verdict(a.can_happen), _who(a)) for a in document.answers if a not in live
    ):
        heads = ("Example", "Answer", "Answered by")
        sections.append(Section("No longer in the schema", heads, lapsed, ""))
    return Report(f"Review of {schema.name or 'the schema'}", tuple(sections))


def _answered(schema: Schema, answer: Answer) -> Line:
    about = schema.name_of(sheet_of_answer(schema, answer))
    return about, answer.sentence, verdict(answer.can_happen)


def _who(answer: Answer) -> str:
    return "; ".join(
        ("The modeller" if name == MODELLER else name)
        + " (accepted with the rest)" * (with_the_rest and not answer.with_the_rest)
        for name, with_the_rest in voices_of(answer)
    )


def _open(document: Document, progress: Progress) -> Section:
    rows = tuple(
        (sheet.title, shown.full_text, verdict(shown.allowed))
        for sheet in Review(document, progress=progress).open_sheets()
        for shown in sheet.exhibits
    )
    columns = ("About", "Example", "The schema says")
    return Section("Open", columns, rows, "Every question has been answered.")


def _changed(document: Document) -> Section:
    title, columns = "Changes against the imported file", ("About", "Before", "After")
    if document.imported is None:
        return Section(title, columns, (), "This schema was not imported from a file.")
    rows = tuple(
        (change.subject, " ".join(change.before) or "—", " ".join(change.after) or "—")
        for change in changes(document.imported, document.schema)
    )
    return Section(title, columns, rows, "The schema is as it was imported.")
