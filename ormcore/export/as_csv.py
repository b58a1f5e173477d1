"""Grids as CSV: one table below the other, with an empty line between."""

import csv
import io
from collections.abc import Iterator, Sequence

from ormcore.export.account import omissions
from ormcore.export.escaping import spreadsheet_cell
from ormcore.export.flat import annotated, filled_rows, headings
from ormcore.tables.grid import Grid

Block = list[list[str]]


def as_csv(grids: Sequence[Grid]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    blocks = (block for grid in grids for block in _blocks(grid, named=len(grids) > 1))
    for at, block in enumerate(blocks):
        if at:
            writer.writerow([])
        writer.writerows([spreadsheet_cell(cell) for cell in row] for row in block)
    return text.getvalue()


def _blocks(grid: Grid, named: bool) -> Iterator[Block]:
    if named:
        yield [["Grid", grid.spec.name]]
    for table in grid.tables:
        names = [": ".join(filter(None, (each.reading, each.name))) for each in headings(table)]
        yield [names, *([annotated(cell) for cell in row] for row in filled_rows(table))]
    for heading, remarks in omissions(grid).items():
        yield [[heading, "Why"], *([each.subject, " ".join(each.details)] for each in remarks)]
