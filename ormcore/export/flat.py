"""A table as plain texts, for formats that can neither merge cells nor draw."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ormcore.export.notes import HOW_TO_READ
from ormcore.export.widths import width_of
from ormcore.tables.grid import Grid
from ormcore.tables.model import (
    LEGEND,
    NIL,
    UNSHOWN_NOTE,
    Aids,
    Cell,
    Column,
    Table,
    has_unshown_words,
)
from ormcore.tables.strips import Strip, strips_of

PAGE_WIDTH = 120  # characters, where no terminal says otherwise
SEVERAL = "•"
_CELL_MARGIN = 3


@dataclass(frozen=True, slots=True)
class Heading:
    """What stands over one leaf."""

    title: str  # "Line Info: Order" for a part of an exploded column
    reference: str
    reading: str  # that of its group; empty for the root
    count: str  # this and the next two stand over the first leaf of a column only
    sharing: str
    warning: str

    @property
    def name(self) -> str:
        return f"{self.title} {self.reference}".strip()

    def remarks(self, aids: Aids) -> list[str]:
        """The lines under the title, some of them empty."""
        return [*([self.count, self.sharing] if aids.words else []), self.warning]


def headings(table: Table) -> list[Heading]:
    """A heading for each leaf."""
    return [
        Heading(
            title,
            leaf.reference,
            group.reading,
            *(("", "", "") if at else (column.count, column.sharing, column.warning)),
        )
        for group in table.groups
        for column in group.columns
        for at, (title, leaf) in enumerate(titled_leaves(column, column.title))
    ]


def titled_leaves(column: Column, title: str) -> Iterator[tuple[str, Column]]:
    """The leaves of a column with this title, each titled with the parts that lead to it."""
    if not column.parts:
        yield title, column
    for part in column.parts:
        yield from titled_leaves(part, f"{title}: {part.title}")


def filled_rows(table: Table, with_unused: bool = False) -> list[tuple[Cell, ...]]:
    """The rows with the root instance in each row of its band, so that each stands alone."""
    width = len(table.spans[0])
    return [
        table.rows[band.rows.start][:width] + table.rows[row][width:]
        for band in table.bands
        if with_unused or band.key is not None
        for row in band.rows
    ]


def annotated(cell: Cell) -> str:
    """A cell's text with the subtypes that its instance belongs to."""
    return f"{cell.text} ({cell.note})" if cell.note else cell.text


def marked(text: str, cell: Cell, aids: Aids, shared: str) -> str:
    """A cell's text with its evidence marks. `shared` is the format for one of a pair."""
    if aids.marks and cell.shared and text:
        text = shared.format(text)
    return f"{SEVERAL} {text}" if aids.marks and cell.several else text


def legend(grids: Sequence[Grid], aids: Aids, shared: str) -> list[str]:
    """The lines that explain the signs, with `shared` as in `marked`."""
    marks = [f"{shared.format('A')} {LEGEND['shared']}", f"{SEVERAL} {LEGEND['several']}"]
    signs = [*(marks if aids.marks else []), f"{NIL} {LEGEND['nil']}"]
    signs += [UNSHOWN_NOTE] * any(has_unshown_words(grid.tables, aids) for grid in grids)
    return ["; ".join(signs) + ".", HOW_TO_READ]


def text_strips(
    table: Table, aids: Aids, room: int, shown: Callable[[Cell], str] = annotated
) -> list[Strip]:
    """The strips of a table for a page that is so many characters wide."""
    rows = filled_rows(table)
    widths = [
        max(map(width_of, [head.title, *head.remarks(aids), *(shown(row[at]) for row in rows)]))
        + _CELL_MARGIN
        for at, head in enumerate(headings(table))
    ]
    return strips_of(table, [sum(widths[at] for at in span) for span in table.group_spans], room)
