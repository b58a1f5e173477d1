"""The rows that came and went when a constraint changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ormcore.tables.model import BLANK, Band, Cell, CellRef, Table

if TYPE_CHECKING:
    from ormcore.tables.grid import Grid

_Line = tuple[int, tuple[str, ...], tuple[str, ...]]
"""One fact as it reads: its group's first leaf, the texts of its root, and its own."""


@dataclass(frozen=True)
class Changes:
    """A grid's tables after a change, with the cells that came and went."""

    tables: tuple[Table, ...]  # the new ones, each with the rows that went in a last band
    came: frozenset[CellRef]
    went: frozenset[CellRef]
    beside: frozenset[CellRef]  # the roots of the facts that went, which may well be there still


def changes_between(before: "Grid", after: "Grid") -> Changes | None:
    """The changes in the rows; None unless it is the same grid under other constraints."""
    same_grid = (before.spec.tree, before.spec.size) == (after.spec.tree, after.spec.size)
    if not same_grid or before.schema.constraints == after.schema.constraints:
        return None
    earlier = {table.id: table for table in before.tables}
    tables: list[Table] = []
    came: set[CellRef] = set()
    went: set[CellRef] = set()
    beside: set[CellRef] = set()
    for at, table in enumerate(after.tables):
        old = earlier.get(table.id, table)
        had, has = (
            dict(_lines(old if len(old.leaves) == len(table.leaves) else table)),
            dict(_lines(table)),
        )
        longer, gone = _with_lines(table, [line for line in had if line not in has])
        tables.append(longer)
        came |= _cells(at, {line: row for line, row in has.items() if line not in had})
        went |= _cells(at, gone)
        beside |= {CellRef(at, row, leaf) for row in gone.values() for leaf in table.spans[0]}
    changes = Changes(tuple(tables), frozenset(came), frozenset(went), frozenset(beside - went))
    return changes if came or went else None


def _cells(table: int, rows: dict[_Line, int]) -> set[CellRef]:
    return {
        CellRef(table, row, first + part)
        for (first, _, texts), row in rows.items()
        for part in range(len(texts))
    }


def _lines(table: Table) -> Iterator[tuple[_Line, int]]:
    for band in table.bands:
        root = tuple(cell.text for cell in table.rows[band.rows.start][: len(table.spans[0])])
        for span in table.group_spans if band.key else ():
            for row in band.rows:
                texts = tuple(table.rows[row][leaf].text for leaf in span)
                if any(texts):
                    yield (span.start, root, texts), row


def _with_lines(table: Table, lines: Sequence[_Line]) -> tuple[Table, dict[_Line, int]]:
    """The table with a last band of these lines, whose cells link to nothing, and their rows."""
    added: list[list[str]] = []
    places: dict[_Line, int] = {}
    for line in lines:
        first, root, texts = line
        alike = (at for at, row in enumerate(added) if tuple(row[: len(root)]) == root)
        at = next((row for row in alike if not added[row][first]), len(added))
        if at == len(added):
            added.append([*root, *[""] * (len(table.leaves) - len(root))])
        added[at][first : first + len(texts)] = texts
        places[line] = len(table.rows) + at
    rows = [tuple(Cell("value", text) if text else BLANK for text in row) for row in added]
    band = Band("", range(len(table.rows), len(table.rows) + len(rows)))
    longer = replace(table, rows=(*table.rows, *rows), bands=(*table.bands, band))
    return longer if rows else table, places
