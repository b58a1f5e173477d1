"""What the review has the worker do. Each function imports its code when it runs."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.document import Document
    from ormcore.review.agenda.entries import Entry, Opening, Outcome
    from ormcore.review.agenda.lines import Choice, Line, StatedRule
    from ormcore.review.questions.examples.exhibits import Exhibit
    from ormcore.review.questions.question import Question
    from ormcore.review.steps import Direction, TypeStep
    from ormcore.schema.model import Schema
    from ormcore.tables.grid import Grid

BATCH = 20  # questions: the opening, and each further helping


def opening(
    document: Document,
    count: int,
    everything: bool,
    among: Collection[str],
    grid: Grid | None,
    progress: Progress,
) -> Opening:
    from ormcore.review.agenda.order import opening

    return opening(document, count, everything, among, progress, grid)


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
