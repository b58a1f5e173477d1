"""Grids as CSV: one table below the other, with an empty line between."""

import csv
import io
from collections.abc import Iterator, Sequence

from ormcore.export.escaping import spreadsheet_cell
from ormcore.export.flat import Heading, annotated, filled_rows, headings
from ormcore.export.notes import sections, summary
from ormcore.tables.grid import Grid
from ormcore.tables.model import ALL_AIDS, UNSHOWN_NOTE, Aids, has_unshown_words

Block = list[list[str]]


def as_csv(grids: Sequence[Grid], aids: Aids = ALL_AIDS) -> str:
    """The grids for a spreadsheet. Cells carry no marks, which would change their values."""
    text = io.StringIO()
    writer = csv.writer(text)
    blocks = (block for grid in grids for block in _blocks(grid, aids, named=len(grids) > 1))
    for at, block in enumerate(blocks):
        if at:
            writer.writerow([])
        writer.writerows([spreadsheet_cell(cell) for cell in row] for row in block)
    return text.getvalue()


def _blocks(grid: Grid, aids: Aids, named: bool) -> Iterator[Block]:
    if named:
        yield [["Grid", grid.spec.name]]
    if grid.real:
        yield [[summary(grid)]]
    for table in grid.tables:
        names = [_heading(heading, aids) for heading in headings(table)]
        yield [names, *([annotated(cell) for cell in row] for row in filled_rows(table))]
        if table.unused:
            yield [
                [table.footer_label],
                *([text] for text in dict.fromkeys(e.text for e in table.unused)),
            ]
    if has_unshown_words(grid.tables, aids):
        yield [[UNSHOWN_NOTE]]
    for heading, notes in sections(grid).items():
        yield [[heading], *([n.subject, detail] for n in notes for detail in n.details or [""])]


def _heading(heading: Heading, aids: Aids) -> str:
    remarks = "; ".join(filter(None, heading.remarks(aids)))
    name = ": ".join(filter(None, (heading.reading, heading.name)))
    return f"{name} [{remarks}]" if remarks else name
