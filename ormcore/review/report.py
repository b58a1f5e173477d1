"""What a review has confirmed, what it disputes, what is open, and what it has changed."""

from dataclasses import dataclass

from ormcore.document import Answer, Document
from ormcore.language.readings import title_of
from ormcore.progress import Progress, silent
from ormcore.review.answers import answers_by_topic, applies, contradictions, verdict
from ormcore.review.changes import changes
from ormcore.review.coverage import questions_in
from ormcore.review.exhibits import exhibit
from ormcore.review.topics import owner_of, topic_of
from ormcore.schema.model import Schema

Line = tuple[str, ...]


@dataclass(frozen=True)
class Section:
    title: str
    columns: Line
    rows: tuple[Line, ...]
    when_empty: str


@dataclass(frozen=True)
class Report:
    title: str
    sections: tuple[Section, ...]


def review_report(document: Document, progress: Progress = silent) -> Report:
    schema = document.schema
    disputes = contradictions(document)
    disputed = [each.answer for each in disputes]
    live = [each for each in document.answers if applies(schema, topic_of(each))]
    sections = [
        Section(
            "Contradicted",
            ("About", "Problem"),
            tuple((title_of(schema, each.subject), each.message) for each in disputes),
            "The schema agrees with every answer.",
        ),
        Section(
            "Confirmed",
            ("About", "Example", "Answer"),
            tuple(_confirmed(schema, each) for each in live if each not in disputed),
            "Nothing has been confirmed yet.",
        ),
        _changed(document),
        _open(document, progress),
    ]
    if lapsed := tuple(
        (a.sentence, verdict(a.can_happen)) for a in document.answers if a not in live
    ):
        sections.append(Section("No longer in the schema", ("Example", "Answer"), lapsed, ""))
    return Report(f"Review of {schema.name or 'the schema'}", tuple(sections))


def _confirmed(schema: Schema, answer: Answer) -> Line:
    about = title_of(schema, owner_of(schema, answer.subjects[0]))
    return about, answer.sentence, verdict(answer.can_happen)


def _open(document: Document, progress: Progress) -> Section:
    schema, answers = document.schema, answers_by_topic(document)
    waiting = [each for each in questions_in(schema, None, progress) if each.topic not in answers]
    rows = []
    for number, question in enumerate(waiting, start=1):
        progress(f"Writing open question {number} of {len(waiting)}")
        if ready := exhibit(schema, None, question):
            says = verdict(ready.standing == "allowed")
            rows.append((title_of(schema, question.subject), ready.sentence, says))
    columns = ("About", "Example", "The schema says")
    return Section("Open", columns, tuple(rows), "Every question has been answered.")


def _changed(document: Document) -> Section:
    title, columns = "Changes against the imported file", ("About", "Before", "After")
    if document.imported is None:
        return Section(title, columns, (), "This schema was not imported from a file.")
    rows = tuple(
        (each.subject, " ".join(each.before) or "—", " ".join(each.after) or "—")
        for each in changes(document.imported, document.schema)
    )
    return Section(title, columns, rows, "The schema is as it was imported.")
