"""The open questions of a review as one web page that needs no other file and no network."""

from hashlib import sha256
from typing import Any

from ormcore.document import Document
from ormcore.export.templates import render
from ormcore.progress import Progress, silent
from ormcore.review.answering import takes_a_limit
from ormcore.review.exchange.answers_file import FORMAT_KEY, MOST, VERSION
from ormcore.review.exchange.doubts import doubts_among
from ormcore.review.questions.examples.exhibits import Exhibit
from ormcore.review.sheets import Review
from ormcore.review.steps import ReviewScope
from ormcore.review.verdicts import memberships
from ormcore.sizing.quantities import quantity_of


def question_page(
    document: Document,
    everything: bool = False,
    hide_schema: bool = False,
    progress: Progress = silent,
) -> str:
    """The HTML of the page. With `everything`, it has the less likely questions too.

    With `hide_schema`, it does not say which examples the schema allows, and so accepts none.
    """
    schema = document.schema
    review = Review(document, None, ReviewScope(everything=everything), progress)
    sheets = list(review.open_sheets())
    exhibits = [shown for sheet in sheets for shown in sheet.exhibits]
    questions: dict[str, dict[str, Any]] = {s.id: _named(s) for s in exhibits}
    if not hide_schema:
        for shown in exhibits:
            questions[shown.id] |= {"allowed": shown.allowed, "doubts": {}}
            questions[shown.id] |= _instance(review, shown)
        for marked, other, clash in doubts_among(schema, exhibits, progress):
            questions[marked.id]["doubts"][other.id] = clash.whole or clash.parts
    asked = sorted((shown.id, shown.allowed) for shown in exhibits)
    return render(
        "exchange/page.html",
        model=schema.name or "the model",
        sheets=sheets,
        hide_schema=hide_schema,
        numbers={shown.id: number for number, shown in enumerate(exhibits, 1)},
        limited={shown.id for shown in exhibits if takes_a_limit(schema, shown)},
        data={
            "header": {FORMAT_KEY: VERSION, "model": schema.name},
            "pageId": sha256(repr((schema.name, hide_schema, asked)).encode()).hexdigest()[:16],
            "most": MOST,
            "questions": questions,
        },
    )


def _named(shown: Exhibit) -> dict[str, Any]:
    """The fields by which an answers file names a question, and those by which version 1 did."""
    (kind, detail), question = shown.situation.spelling, shown.question
    return {
        "asked": {
            "situation": shown.situation.model_dump(),
            "sentence": shown.full_text,
            "sheet": question.subject if question.pattern else "",
        },
        "version1": {"kind": kind, "subjects": shown.situation.subjects, "detail": detail},
    }


def _instance(review: Review, shown: Exhibit) -> dict[str, Any]:
    """For an example of one instance: what that is in and not in, and what each tick stands for."""
    if shown.situation.kind != "profile":
        return {}
    has, lacks = memberships(review.schema, shown.situation)
    parts = {part.id: quantity_of(review.schema, part.id) for part in shown.tickable}
    return {"instance": {"has": sorted(has), "lacks": sorted(lacks), "parts": parts}}
