"""The functions of the core that the window has the worker call.

Each imports its code when it runs, so the window can name it without loading a reader or a solver.
Work that is a feature's own is in that feature's `work.py`, which follows the same rule.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from typing import TYPE_CHECKING

from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.document import GridSpec
    from ormcore.language.entry.entering import Entered
    from ormcore.language.outline import Section
    from ormcore.review.questions.examples.exhibits import Exhibit
    from ormcore.schema.cases import Case
    from ormcore.schema.model import Schema
    from ormcore.tables.grid import Grid


def fill_grid(schema: Schema, spec: GridSpec, progress: Progress) -> Grid:
    from ormcore.tables.grid import fill_grid

    return fill_grid(schema, spec, progress)


def enter_lines(schema: Schema, text: str, progress: Progress) -> Entered:
    from ormcore.language.entry.entering import enter

    return enter(schema, text, progress)


def preview_entry(schema: Schema, line: str, progress: Progress) -> str:
    from ormcore.language.entry.entering import preview

    return preview(schema, line, progress)


def checked_outline(
    schema: Schema, subjects: Iterable[str] | None, impossible: Container[Case], progress: Progress
) -> list[Section]:
    from ormcore.prover.explain.outline import checked_outline

    return checked_outline(schema, subjects, impossible, progress)


def exhibits_about(
    schema: Schema, grid: Grid | None, subject: str, progress: Progress
) -> list[Exhibit]:
    from ormcore.review.questions.examples.finder import exhibits_about

    return exhibits_about(schema, grid, subject, progress)
