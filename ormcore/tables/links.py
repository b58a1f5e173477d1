"""What a cell is connected to: the cells that light up, and the arrows between them."""

from collections.abc import Sequence
from dataclasses import dataclass

from ormcore.tables.model import CellRef, FactRef, Table


@dataclass(frozen=True, slots=True)
class Links:
    cells: tuple[CellRef, ...] = ()
    arrows: tuple[tuple[CellRef, CellRef], ...] = ()  # each leads away from the hovered cell
    facts: tuple[FactRef, ...] = ()  # those of the hovered value in its own table


def links_of(tables: Sequence[Table], hovered: CellRef) -> Links:
    """The facts of a value in its table, and the instances they lead to up and down the tree."""
    table = tables[hovered.table]
    key = table.rows[hovered.row][hovered.leaf].owner
    if key is None:
        return Links()
    trace = _Trace(tables)
    column = table.column_at(hovered.leaf)
    if column == 0:
        facts = trace.light_band(hovered.table, key)
        trace.climb(hovered.table, key)
    else:
        rows = [hovered.row, *trace.rows_of(hovered.table, column, key)]
        if table.rows[hovered.row][hovered.leaf].kind == "yes":
            rows = [hovered.row]
        facts = [f for row in rows for f in trace.light_fact(hovered.table, row, column, True)]
        trace.descend(hovered.table, hovered.row, column)
    if table.columns[0].node is None:
        trace.leave_derived(hovered.table, hovered.row, column)
    return Links(tuple(trace.cells), tuple(trace.arrows), tuple(dict.fromkeys(facts)))


class _Trace:
    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.cells: dict[CellRef, None] = {}
        self.arrows: dict[tuple[CellRef, CellRef], None] = {}
        self._table_of = {each.columns[0].node: at for at, each in enumerate(tables)}
        self._table_of.pop(None, None)
        self._entered: set[tuple[int, str]] = set()

    def rows_of(self, at: int, column: int, key: str) -> list[int]:
        leaf = self.tables[at].spans[column].start
        return [n for n, row in enumerate(self.tables[at].rows) if row[leaf].owner == key]

    def _light(self, at: int, row: int, column: int) -> CellRef:
        span = self.tables[at].spans[column]
        self.cells |= dict.fromkeys(CellRef(at, row, leaf) for leaf in span)
        return CellRef(at, row, span.start)

    def light_band(self, at: int, key: str) -> list[FactRef]:
        """Lights a root instance and all its facts, and follows them down."""
        table = self.tables[at]
        band = next(each for each in table.bands if each.key == key)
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
        group = next(g for g in table.groups if any(c is table.columns[column] for c in g.columns))
        for other, each in enumerate(table.columns):
            if other != column and any(each is member for member in group.columns):
                self.arrows[source, self._light(at, row, other)] = None
                if sideways:
                    self.descend(at, row, other)
        self.climb(at, band.key)
        fact = table.rows[row][source.leaf].fact
        return [fact] if fact else []

    def descend(self, at: int, row: int, column: int) -> None:
        table = self.tables[at]
        source = CellRef(at, row, table.spans[column].start)
        below = self._table_of.get(table.columns[column].node)
        key = table.rows[row][source.leaf].owner
        if below is None or key is None:
            return
        for target in self.rows_of(below, 0, key):
            self.arrows[source, CellRef(below, target, 0)] = None
            if self._first_visit(below, key):
                self.light_band(below, key)

    def climb(self, at: int, key: str) -> None:
        table = self.tables[at]
        if table.parent is None or not self._first_visit(at, key):
            return
        above = self.tables[table.parent]
        column = [each.node for each in above.columns].index(table.columns[0].node)
        source = CellRef(at, self.rows_of(at, 0, key)[0], 0)
        for row in self.rows_of(table.parent, column, key):
            self.arrows[source, CellRef(table.parent, row, above.spans[column].start)] = None
            self.light_fact(table.parent, row, column, False)

    def leave_derived(self, at: int, row: int, column: int) -> None:
        """A derived table hangs outside the tree: points to the first place of its instance."""
        source = CellRef(at, row, self.tables[at].spans[column].start)
        key = self.tables[at].rows[row][source.leaf].owner or ""
        for other in self._table_of.values():
            for each in range(len(self.tables[other].columns)):
                if rows := self.rows_of(other, each, key):
                    self.arrows[source, self._light(other, rows[0], each)] = None
                    return

    def _first_visit(self, at: int, key: str) -> bool:
        first = (at, key) not in self._entered
        self._entered.add((at, key))
        return first
