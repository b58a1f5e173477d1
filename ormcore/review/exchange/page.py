"""The open questions of a review as one web page that needs no other file and no network."""

from ormcore.document import Document
from ormcore.export.templates import render
from ormcore.progress import Progress, silent
from ormcore.review.answering import takes_a_limit
from ormcore.review.exchange.answers_file import FORMAT_KEY, VERSION
from ormcore.review.scope import ReviewScope
from ormcore.review.sheets import Review


def question_page(document: Document, everything: bool = False, progress: Progress = silent) -> str:
    """The HTML of the page. With `everything`, it has the less likely questions too."""
    schema = document.schema
    sheets = list(
        Review(document, None, ReviewScope(everything=everything), progress).open_sheets()
    )
    exhibits = [shown for sheet in sheets for shown in sheet.exhibits]
    topics = {
        shown.id: {
            "kind": shown.topic.kind,
            "subjects": shown.topic.subjects,
            "detail": shown.topic.detail,
            "sentence": shown.full_text,
            "sheet": shown.question.subject if shown.question.pattern else "",
        }
        for shown in exhibits
    }
    return render(
        "exchange/page.html",
        model=schema.name or "the model",
        sheets=sheets,
        limited={shown.id for shown in exhibits if takes_a_limit(schema, shown)},
        data={"header": {FORMAT_KEY: VERSION, "model": schema.name}, "topics": topics},
    )
