"""What a comparison has the worker do. Each function imports its code when it runs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.compare.results import Corrections, Difference, Match, Outcome, Side
    from ormcore.data.in_use import DataInUse
    from ormcore.document import Document, GridSpec, RowCounts
    from ormcore.formats.locations import ModelLocation
    from ormcore.schema.model import Schema
    from ormcore.tables.model import Preview


def read_model(place: ModelLocation, progress: Progress) -> Document:
    from ormcore.formats.load import load

    progress("Reading the schema…")
    return load(place)


def compare(old: Document, new: Document, corrections: Corrections, progress: Progress) -> Outcome:
    from ormcore.compare.engine import compare

    return compare(old, new, corrections, progress)


def refused_rows(
    old: Document, new: Document, outcome: Outcome, data: DataInUse, progress: Progress
) -> dict[int, RowCounts | str]:
    from ormcore.compare.report.real_rows import refused_rows

    with data.open(progress) as database:
        return refused_rows(old, new, outcome, database)


def preview(
    schemas: dict[Side, Schema],
    current: GridSpec | None,
    difference: Difference,
    lone: Match | None,
    allowed: bool,
    progress: Progress,
) -> tuple[Preview | None, Difference]:
    """A difference in the current grid if that has its fact types, and else in one made for it.

    With it comes the difference as told in the names of that grid.
    """
    from ormcore.compare.report.in_grid import elements_in_grid, example_in_grid
    from ormcore.document import Document
    from ormcore.grid_edits import carried_over
    from ormgrid.analysis.finding_grid import grid_for

    side: Side = difference.allowed_by or ("old" if lone and lone.old else "new")
    if not (subjects := difference.subjects.get(side)):
        return None, difference
    example = difference.shown.example if difference.shown else None
    schema = example.captions.schema if example else schemas[side]
    if subjects[0] not in schema.types and subjects[0] not in schema.facts:
        return None, difference  # it is in the tables that were designed for a model
    kept = carried_over(schema, current) if current else None
    document, at = grid_for(Document(schema, (kept,) if kept else ()), 0, subjects[0], subjects)
    if not document.grids:
        return None, difference
    if difference.allowed_by:
        return example_in_grid(schema, document.grids[at], difference, allowed, progress)
    return elements_in_grid(schema, document.grids[at], subjects, lone, progress), difference
