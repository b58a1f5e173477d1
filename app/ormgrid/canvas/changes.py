"""The rows that came and went when a constraint changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ormcore.grid import Grid
from ormcore.tables.cells import BLANK
from ormcore.tables.model import Band, Cell, CellRef, Table

_Line = tuple[int, tuple[str, ...], tuple[str, ...]]
"""One fact as it reads: its group's first leaf, the texts of its root, and its own."""


@dataclass(frozen=True)
class Changes:
    tables: tuple[Table, ...]  # the new ones, each with the rows that went in a last band
    came: frozenset[CellRef]
    went: frozenset[CellRef]


def changes_between(before: Grid, after: Grid) -> Changes | None:
    """None unless it is the same grid under other constraints, and some row differs."""
    same_grid = (before.spec.tree, before.spec.size) == (after.spec.tree, after.spec.size)
    if not same_grid or before.schema.constraints == after.schema.constraints:
        return None
    earlier = {table.id: table for table in before.tables}
    tables: list[Table] = []
    came: set[CellRef] = set()
    went: set[CellRef] = set()
    for at, table in enumerate(after.tables):
        old = earlier.get(table.id, table)
        old = old if len(old.leaves) == len(table.leaves) else table
        had, has = dict(_lines(old)), dict(_lines(table))
        for line in has.keys() - had.keys():
            came |= {CellRef(at, has[line], line[0] + n) for n in range(len(line[2]))}
        gone = _rows([line for line in had if line not in has], len(table.leaves))
        rows = range(len(table.rows), len(table.rows) + len(gone))
        for row, cells in zip(rows, gone, strict=True):
            went |= {CellRef(at, row, leaf) for leaf, cell in enumerate(cells) if cell.text}
        longer = replace(table, rows=(*table.rows, *gone), bands=(*table.bands, Band(None, rows)))
        tables.append(longer if gone else table)
    return Changes(tuple(tables), frozenset(came), frozenset(went)) if came or went else None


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


def _rows(lines: Sequence[_Line], width: int) -> list[tuple[Cell, ...]]:
    """Lines with the same root share a row where they can. The cells stand for no instance."""
    rows: list[list[str]] = []
    for first, root, texts in lines:
        alike = (row for row in rows if tuple(row[: len(root)]) == root)
        row = next((each for each in alike if first == 0 or not each[first]), None)
        if row is None:
            rows.append(row := [*root, *[""] * (width - len(root))])
        row[first : first + len(texts)] = texts
    return [tuple(Cell("value", text) if text else BLANK for text in row) for row in rows]
