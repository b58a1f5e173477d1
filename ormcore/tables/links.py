"""What a cell is connected to: the cells that light up, and the arrows between them."""

from collections.abc import Sequence
from typing import NamedTuple

from ormcore.tables.model import Cell, CellRef, FactRef, Table


class Links(NamedTuple):
    """The cells and facts that belong with one cell, and the arrows between them."""

    cells: tuple[CellRef, ...] = ()
    arrows: tuple[tuple[CellRef, CellRef], ...] = ()  # each leads away from the hovered cell
    facts: tuple[FactRef, ...] = ()  # those of the hovered value in its own table


def links_of(tables: Sequence[Table], hovered: CellRef) -> Links:
    """The facts of a value in its table, and the instances they lead to up and down the tree."""
    table = tables[hovered.table]
    key = table.rows[hovered.row][hovered.leaf].owner
    if key is None:
        return Links()
    finder = _LinkFinder(tables)
    column = table.column_at(hovered.leaf)
    if table.columns[column].subtypes:
        facts = finder.light_fact(hovered.table, hovered.row, column, False)
        finder.descend(hovered.table, hovered.row, column)
    elif column == 0:
        facts = finder.light_band(hovered.table, key)
        finder.climb(hovered.table, key)
    else:
        rows = [hovered.row, *finder.rows_of(hovered.table, column, key)]
        if table.rows[hovered.row][hovered.leaf].kind == "yes":
            rows = [hovered.row]
        facts = [f for row in rows for f in finder.light_fact(hovered.table, row, column, True)]
        finder.descend(hovered.table, hovered.row, column)
    if table.derived:
        finder.leave_derived(hovered.table, hovered.row, column)
    return Links(tuple(finder.cells), tuple(finder.arrows), tuple(dict.fromkeys(facts)))


class _LinkFinder:
    """Collects cells and arrows as it follows instances from table to table."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.cells: dict[CellRef, None] = {}
        self.arrows: dict[tuple[CellRef, CellRef], None] = {}
        self._children: dict[tuple[int, int | None], list[int]] = {}
        for at, table in enumerate(tables):
            if table.parent is not None:
                self._children.setdefault((table.parent, table.columns[0].node), []).append(at)
        self._entered: set[tuple[int, str]] = set()

    def rows_of(self, at: int, column: int, key: str) -> list[int]:
        """The rows in which an instance stands in a column, or in the footer under it."""
        table = self.tables[at]
        leaf = table.spans[column].start
        return [n for n, row in enumerate(table.rows) if row[leaf].owner == key]

    def _light(self, at: int, row: int, column: int) -> CellRef:
        span = self.tables[at].spans[column]
        self.cells |= dict.fromkeys(CellRef(at, row, leaf) for leaf in span)
        return CellRef(at, row, span.start)

    def light_band(self, at: int, key: str) -> list[FactRef]:
        """Lights a root instance and all its facts, and follows them down."""
        table = self.tables[at]
        band = next(band for band in table.bands if band.key == key)
        root = self._light(at, band.rows.start, 0)
        facts: list[FactRef] = []
        for column in range(1, len(table.columns)):
            for row in band.rows:
                cell = table.rows[row][table.spans[column].start]
                if cell.owner is not None:
                    self.arrows[root, self._light(at, row, column)] = None
                    facts += [cell.fact] if cell.fact else []
                    self.descend(at, row, column)
        return facts

    def light_fact(self, at: int, row: int, column: int, sideways: bool) -> list[FactRef]:
        """Lights the one fact that a cell is in, and follows its root instance up."""
        table = self.tables[at]
        source, band = self._light(at, row, column), table.band_at(row)
        if band.key is None:
            return []
        self.arrows[source, self._light(at, band.rows.start, 0)] = None
        group = table.group_spans[table.group_at(source.leaf)]
        for other, span in enumerate(table.spans):
            if other != column and span.start in group:
                self.arrows[source, self._light(at, row, other)] = None
                if sideways:
                    self.descend(at, row, other)
        self.climb(at, band.key)
        fact = table.rows[row][source.leaf].fact
        return [fact] if fact else []

    def descend(self, at: int, row: int, column: int) -> None:
        """Follows the instance in a cell into the tables that hang from its column."""
        table = self.tables[at]
        source = CellRef(at, row, table.spans[column].start)
        cell = table.rows[row][source.leaf]
        for below in self._children.get((at, table.columns[column].node), ()):
            if cell.owner and _leads_to(cell, self.tables[below]):
                for target in self.rows_of(below, 0, cell.owner):
                    self.arrows[source, CellRef(below, target, 0)] = None
                    if self._first_visit(below, cell.owner):
                        self.light_band(below, cell.owner)

    def climb(self, at: int, key: str) -> None:
        """Follows a root instance into the table above."""
        table = self.tables[at]
        if table.parent is None or not self._first_visit(at, key):
            return
        above = self.tables[table.parent]
        column = above.column_of(table)
        source = CellRef(at, self.rows_of(at, 0, key)[0], 0)
        for row in self.rows_of(table.parent, column, key):
            if not _leads_to(above.rows[row][above.spans[column].start], table):
                continue
            self.arrows[source, CellRef(table.parent, row, above.spans[column].start)] = None
            self.light_fact(table.parent, row, column, False)

    def leave_derived(self, at: int, row: int, column: int) -> None:
        """A derived table hangs outside the tree: points to the first place of its instance."""
        source = CellRef(at, row, self.tables[at].spans[column].start)
        key = self.tables[at].rows[row][source.leaf].owner or ""
        for other, table in enumerate(self.tables):
            for place in range(0 if table.derived else len(table.columns)):
                if rows := self.rows_of(other, place, key):
                    self.arrows[source, self._light(other, rows[0], place)] = None
                    return

    def _first_visit(self, at: int, key: str) -> bool:
        first = (at, key) not in self._entered
        self._entered.add((at, key))
        return first


def _leads_to(cell: Cell, table: Table) -> bool:
    """Whether a cell leads to a table under its column. A subtype leads only to its own."""
    return not cell.subtypes or table.columns[0].type in cell.subtypes
