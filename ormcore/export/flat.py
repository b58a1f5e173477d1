"""A table as plain rows under one line of headings, for formats that cannot merge cells."""

from collections.abc import Iterator
from dataclasses import dataclass

from ormcore.tables.model import Cell, Column, Table


@dataclass(frozen=True, slots=True)
class Heading:
    title: str  # "Line Info: Order" for a part of an exploded column
    reference: str
    reading: str  # that of its group; empty for the root
    group: int

    @property
    def name(self) -> str:
        return f"{self.title} {self.reference}".strip()


def headings(table: Table) -> list[Heading]:
    """A heading for each leaf."""
    return [
        Heading(title, leaf.reference, group.reading, at)
        for at, group in enumerate(table.groups)
        for column in group.columns
        for title, leaf in _titled_leaves(column)
    ]


def _titled_leaves(column: Column) -> Iterator[tuple[str, Column]]:
    if not column.parts:
        yield column.title, column
    for part in column.parts:
        yield from ((f"{column.title}: {title}", leaf) for title, leaf in _titled_leaves(part))


def filled_rows(table: Table) -> list[tuple[Cell, ...]]:
    """The rows with the root instance in each row of its band, so that each stands alone."""
    width = len(table.spans[0])
    return [
        table.rows[band.rows.start][:width] + table.rows[row][width:]
        for band in table.bands
        for row in band.rows
    ]


def annotated(cell: Cell) -> str:
    """A cell's text with the subtypes that its instance belongs to."""
    return f"{cell.text} [{cell.note}]" if cell.note else cell.text
