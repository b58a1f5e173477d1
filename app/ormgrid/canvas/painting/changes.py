"""The rows that came and went when a constraint changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ormcore.tables.cells import BLANK
from ormcore.tables.grid import Grid
from ormcore.tables.model import Band, Cell, CellRef, Table

_Line = tuple[int, tuple[str, ...], tuple[str, ...]]
"""One fact as it reads: its group's first leaf, the texts of its root, and its own."""


@dataclass(frozen=True)
class Changes:
    tables: tuple[Table, ...]  # the new ones, each with the rows that went in a last band
    came: frozenset[CellRef]
    went: frozenset[CellRef]
    beside: frozenset[CellRef]  # the roots of the facts that went, which may well be there still


def changes_between(before: Grid, after: Grid) -> Changes | None:
    """None unless it is the same grid under other constraints, and some row differs."""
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
        leaf = 0
        for group in table.groups:
            first, leaf = leaf, leaf + sum(len(column.leaves) for column in group.columns)
            for row in band.rows:
                texts = tuple(cell.text for cell in table.rows[row][first:leaf])
                if any(texts):
                    yield (first, root, texts), row


def _with_lines(table: Table, lines: Sequence[_Line]) -> tuple[Table, dict[_Line, int]]:
    """The table with a last band of these lines, whose cells link to nothing, and their rows."""
    added: list[list[str]] = []
    places: dict[_Line, int] = {}
    for line in lines:
        first, root, texts = line
        alike = (at for at, row in enumerate(added) if tuple(row[: len(root)]) == root)
        at = next((each for each in alike if not added[each][first]), len(added))
        if at == len(added):
            added.append([*root, *[""] * (len(table.leaves) - len(root))])
        added[at][first : first + len(texts)] = texts
        places[line] = len(table.rows) + at
    rows = [tuple(Cell("value", text) if text else BLANK for text in row) for row in added]
    band = Band(None, range(len(table.rows), len(table.rows) + len(rows)))
    longer = replace(table, rows=(*table.rows, *rows), bands=(*table.bands, band))
    return longer if rows else table, places
