"""What the review has the worker do. Each function imports its code when it runs."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, NamedTuple

from ormcore.errors import OrmgridError
from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.data.in_use import DataInUse
    from ormcore.data.searches import Excerpt
    from ormcore.document import Document
    from ormcore.review.agenda.entries import Entry, Opening, Outcome, Tally
    from ormcore.review.agenda.lines import Choice, Line, StatedRule
    from ormcore.review.exchange.contents import Selection
    from ormcore.review.questions.examples.exhibits import Exhibit
    from ormcore.review.questions.question import Question
    from ormcore.review.rows.evidence import Memo, RowEvidence
    from ormcore.review.steps import Direction, TypeStep
    from ormcore.schema.model import Schema
    from ormcore.tables.grid import Grid

BATCH = 20  # questions: the opening, and each further helping
_STRAY_ROWS = 10

_counted: dict[DataInUse, Memo] = {}  # in the last data, so that an edit need not count again


class Written(NamedTuple):
    """The text of an export, and why it lacks counts of the data in use, if it does."""

    text: str
    unread: str  # why the data could not be read at all
    failures: tuple[str, ...]  # why some of its counts failed


@contextmanager
def _rows_of(
    document: Document, data: DataInUse | None, progress: Progress
) -> Iterator[tuple[RowEvidence | None, str]]:
    """The evidence of the data in use, or else why that cannot be read."""
    with ExitStack() as stack:
        rows, unread = None, ""
        if data:
            from ormcore.review.rows.evidence import Memo, RowEvidence

            memo = _counted.get(data) or Memo()
            _counted.clear()
            _counted[data] = memo
            try:
                rows = RowEvidence(document, stack.enter_context(data.open(progress)), memo)
            except OrmgridError as error:
                unread = str(error)
        yield rows, unread


def opening(
    document: Document,
    count: int,
    everything: bool,
    among: Collection[str],
    grid: Grid | None,
    data: DataInUse | None,
    progress: Progress,
) -> Opening:
    from ormcore.review.agenda.order import opening

    with _rows_of(document, data, progress) as (rows, unread):
        found = opening(document, count, everything, among, progress, grid, rows)
        return found._replace(unread=unread)


def stray_rows(
    document: Document, data: DataInUse, tally: Tally, progress: Progress
) -> tuple[Excerpt, ...]:
    from ormcore.review.rows.evidence import stray_rows

    assert tally.rule
    with data.open(progress) as database:
        return stray_rows(document, database, tally.rule, _STRAY_ROWS)


def report_text(
    document: Document, kind: str, data: DataInUse | None, progress: Progress
) -> Written:
    from ormcore.review.report.text import report_text

    with _rows_of(document, data, progress) as (rows, unread):
        text = report_text(document, kind, progress, rows)
        return Written(text, unread, tuple(rows.failures if rows else ()))


def question_page(
    document: Document, selection: Selection, data: DataInUse | None, progress: Progress
) -> Written:
    from ormcore.review.exchange.page import question_page

    with _rows_of(document, data, progress) as (rows, unread):
        text = question_page(document, selection, progress, rows)
        return Written(text, unread, tuple(rows.failures if rows else ()))


def answer_entry(
    document: Document,
    entry: Entry,
    can_happen: bool | None,
    ticked: Collection[str],
    progress: Progress,
) -> Outcome:
    from ormcore.review.agenda.outcomes import answer_entry

    return answer_entry(document, entry, can_happen, ticked, progress=progress)


def type_step(
    document: Document,
    among: Collection[str],
    type_id: str | None,
    direction: Direction,
    progress: Progress,
) -> TypeStep:
    from ormcore.review.navigation import type_step

    return type_step(document, among, type_id, direction, progress)


def accepted_types(document: Document, progress: Progress) -> set[str]:
    from ormcore.review.navigation import accepted_types

    return accepted_types(document, progress)


def examples_of(document: Document, told: Line | StatedRule, progress: Progress) -> list[Exhibit]:
    from ormcore.review.agenda.summaries import examples_of

    return examples_of(document, told, progress)


def example_for(schema: Schema, question: Question, progress: Progress) -> Exhibit | None:
    from ormcore.review.questions.examples.finder import ExampleFinder

    return ExampleFinder(schema, progress=progress).exhibit(question, explain=False)


def choose(document: Document, choice: Choice, progress: Progress) -> Outcome:
    from ormcore.review.agenda.summaries import choose

    return choose(document, choice, progress)


def accept_rest(document: Document, type_id: str, progress: Progress) -> Document:
    from ormcore.review.agenda.summaries import accept_rest

    return accept_rest(document, type_id, progress)
