"""The rows that came and went when a constraint changed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ormcore.tables.model import BLANK, Band, Cell, CellRef, Table

if TYPE_CHECKING:
    from ormcore.tables.grid import Grid


class Changes(NamedTuple):
    """A grid's tables after a change, with the cells that came and went."""

    tables: tuple[Table, ...]  # the new ones, each with the rows that went in a last band
    came: frozenset[CellRef]
    went: frozenset[CellRef]
    beside: frozenset[CellRef]  # the roots of the facts that went, which may well be there still


class _Line(NamedTuple):
    """One fact, by identifiers: captions follow the order of the rows, which may have changed."""

    leaves: range
    root: tuple[str, ...]
    own: tuple[str, ...]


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
        old = old if old.group_spans == table.group_spans else table
        had, has = dict(_lines(old)), dict(_lines(table))
        longer, gone = _with_lines(table, old, [line for line in had if line not in has])
        tables.append(longer)
        came |= _cells(at, {line: row for line, row in has.items() if line not in had})
        went |= _cells(at, gone)
        beside |= {CellRef(at, row, leaf) for row in gone.values() for leaf in table.spans[0]}
    changes = Changes(tuple(tables), frozenset(came), frozenset(went), frozenset(beside - went))
    return changes if came or went else None


def _cells(table: int, rows: Mapping[_Line, int]) -> set[CellRef]:
    return {CellRef(table, row, leaf) for line, row in rows.items() for leaf in line.leaves}


def _label(cell: Cell) -> str:
    # A composite's label is only a number, which may pass to an instance with other parts.
    return cell.text if cell.by_parts else cell.label or cell.text


def _labels(table: Table, row: int, leaves: range) -> tuple[str, ...]:
    return tuple(map(_label, table.rows[row][leaves.start : leaves.stop]))


def _lines(table: Table) -> Iterator[tuple[_Line, int]]:
    for band in table.bands:
        root = _labels(table, band.rows.start, table.spans[0])
        for span in table.group_spans if band.key else ():
            for row in band.rows:
                if any(own := _labels(table, row, span)):
                    yield _Line(span, root, own), row


def _with_lines(table: Table, old: Table, lines: Iterable[_Line]) -> tuple[Table, dict[_Line, int]]:
    """The table with a last band of these lines, whose cells link to nothing, and their rows."""
    added: list[list[str]] = []
    places: dict[_Line, int] = {}
    for line in lines:
        alike = (at for at, row in enumerate(added) if tuple(row[: len(line.root)]) == line.root)
        at = next((row for row in alike if not added[row][line.leaves.start]), len(added))
        if at == len(added):
            added.append([*line.root, *[""] * (len(table.leaves) - len(line.root))])
        added[at][line.leaves.start : line.leaves.stop] = line.own
        places[line] = len(table.rows) + at
    if not added:
        return table, places
    texts = {(n, _label(c)): c.text for row in (*old.rows, *table.rows) for n, c in enumerate(row)}
    rows = [
        tuple(Cell("value", texts.get(at, at[1])) if at[1] else BLANK for at in enumerate(labels))
        for labels in added
    ]
    band = Band("", range(len(table.rows), len(table.rows) + len(rows)))
    return replace(table, rows=(*table.rows, *rows), bands=(*table.bands, band)), places
