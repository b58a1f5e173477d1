"""Wraps a table that is too wide for the page.

A strip is one of the resulting parts: the root column, repeated, with as many of the other columns
as fit beside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ormcore.caching import cached_property
from ormcore.tables.model import CellRef, Column, Group, Table, Unused


@dataclass(frozen=True)
class Strip:
    """The root column of a table and some of its groups. Rows and leaves keep their numbers."""

    table: Table
    places: tuple[int, ...]  # of its groups in the table, starting with 0
    number: int = 0  # its place among the table's strips

    @property
    def id(self) -> str:
        return f"{self.table.id}+{self.number}" if self.number else self.table.id

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(self.table.groups[at] for at in self.places)

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(column for group in self.groups for column in group.columns)

    @cached_property
    def leaves(self) -> tuple[int, ...]:
        return tuple(leaf for at in self.places for leaf in self.table.group_spans[at])

    @cached_property
    def bands(self) -> tuple[tuple[int, ...], ...]:
        """The rows of each root instance, without those that are blank in this strip."""
        rows = self.table.rows
        return tuple(
            tuple(
                row
                for row in band.rows
                if row == band.rows.start or any(rows[row][n].kind != "blank" for n in self.leaves)
            )
            for band in self.table.bands
            if band.key is not None
        )

    @cached_property
    def rows(self) -> tuple[int, ...]:
        return tuple(row for band in self.bands for row in band)

    @cached_property
    def unused(self) -> tuple[Unused, ...]:
        """The entries of its footer. An instance that two columns lack is there once."""
        own = (entry for entry in self.table.unused if entry.leaf in self.leaves)
        return tuple({entry.text: entry for entry in own}.values())

    @cached_property
    def cells(self) -> dict[tuple[int, int], None]:
        """The row and the leaf of all that it shows, from top left to the end of the footer."""
        body = ((row, leaf) for row in self.rows for leaf in self.leaves)
        return dict.fromkeys([*body, *((entry.row, entry.leaf) for entry in self.unused)])

    def shows(self, cell: CellRef) -> bool:
        """Whether a cell of its table stands in this strip."""
        return (cell.row, cell.leaf) in self.cells

    @property
    def footer(self) -> str:
        """The footer as one line; empty if there is none."""
        entries = " · ".join(entry.text for entry in self.unused)
        return entries and f"{self.table.footer_label} {entries}"


def strips_of(table: Table, widths: Sequence[int], room: int) -> list[Strip]:
    """The strips of a table whose groups have these widths, as few as fit the room.

    Fact types are independent of each other, so a table can break between any two. The root
    takes at most half of a strip, even if that is then wider than the room.
    """
    left = max(room - widths[0], widths[0])
    strips: list[list[int]] = [[]]
    for at in range(1, len(widths)):
        if strips[-1] and sum(widths[other] for other in (*strips[-1], at)) > left:
            strips.append([])
        strips[-1].append(at)
    return [Strip(table, (0, *places), number) for number, places in enumerate(strips)]


def arrow_strips(
    strips: Sequence[Sequence[Strip]], source: CellRef, target: CellRef
) -> tuple[Strip, Strip] | None:
    """The strips in which an arrow starts and ends, given those of each table.

    A root cell stands in every strip of its table. The one beside the other end is taken.
    """
    starts, ends = ([s for s in strips[end.table] if s.shows(end)] for end in (source, target))
    both = next((start for start in starts if any(start is end for end in ends)), None)
    return (both, both) if both else (starts[0], ends[0]) if starts and ends else None
