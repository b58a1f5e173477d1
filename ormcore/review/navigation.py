"""Moving through a review: the sheet or the question to show next, and how far it has come."""

from collections.abc import Collection

from ormcore.document import Document
from ormcore.progress import Progress, silent
from ormcore.review.questions.placement import sheet_of_answer
from ormcore.review.sheets import Review
from ormcore.review.steps import Direction, QuestionStep, ReviewScope, SheetStep
from ormcore.schema.situation_kinds import Situation
from ormcore.tables.grid import Grid


def sheet_step(
    document: Document,
    grid: Grid | None,
    scope: ReviewScope,
    type_id: str | None,
    direction: Direction = "here",
    first: int | None = None,
    progress: Progress = silent,
) -> SheetStep:
    """The sheet to show, from a type on. Without a type, the open one where the review stopped.

    With `first`, a long sheet is cut short after that many questions.
    """
    review = Review(document, grid, scope, progress)
    order = _order_from(review, type_id)
    if direction != "here" and type_id in order:
        order = order[:0:-1] + order[:1] if direction == "previous" else order[1:] + order[:1]
    for candidate in order:
        must_be_open = direction == "open" or type_id is None
        if must_be_open and next(review.open_exhibits(candidate, disputed=False), None) is None:
            continue
        sheet = review.start_of_sheet(candidate, first) if first else review.sheet(candidate)
        if sheet.exhibits or sheet.earlier or (candidate == type_id and direction == "here"):
            return SheetStep(sheet, review.types.index(candidate) + 1, len(review.types))
    return SheetStep(None, len(review.types), len(review.types))


def question_step(
    document: Document,
    grid: Grid | None,
    scope: ReviewScope,
    type_id: str | None,
    passed: Collection[Situation],
    progress: Progress = silent,
) -> QuestionStep:
    """The first question from a type on, but for those passed, with no answer or a disputed one."""
    review = Review(document, grid, scope, progress)
    for candidate in _order_from(review, type_id):
        if shown := next(review.open_exhibits(candidate, passed), None):
            answered, total = review.tally(candidate)
            open_situations = (q.situation for q in review.questions(candidate))
            skipped = sum(
                t in passed and t not in review.verdicts.by_situation for t in open_situations
            )
            place = review.types.index(candidate) + 1, len(review.types)
            return QuestionStep(shown, candidate, *place, min(answered + skipped, total - 1), total)
    return QuestionStep(None, None, len(review.types), len(review.types), 0, 0)


def progress_by_type(document: Document, progress: Progress = silent) -> dict[str, tuple[int, int]]:
    """How far the review has come, for each type on whose sheet something has been answered."""
    review = Review(document, progress=progress)
    begun = {sheet_of_answer(document.schema, a) for a in review.verdicts.by_situation.values()}
    return {type_id: (*review.tally(type_id),) for type_id in review.types if type_id in begun}


def _order_from(review: Review, type_id: str | None) -> list[str]:
    """All the sheets, from that of a type or else of the latest answer, and round to it again."""
    if type_id is None and (answers := list(review.verdicts.by_situation.values())):
        type_id = sheet_of_answer(review.schema, answers[-1])
    at = review.types.index(type_id) if type_id in review.types else 0
    return review.types[at:] + review.types[:at]
