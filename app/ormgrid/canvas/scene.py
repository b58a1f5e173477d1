"""The tables of a grid as a scene, which needs no window."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QObject, QPointF, QRectF
from PySide6.QtWidgets import QGraphicsScene
from shiboken6 import delete

from ormcore.document import Placement
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.tables.grid import Grid
from ormcore.tables.model import CellRef, Table
from ormgrid.canvas.painting.layout import TableLayout
from ormgrid.canvas.painting.measure import Externals
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.painting.table_item import TableItem
from ormgrid.canvas.placement.tables import Block, Point, arrange, separate
from ormgrid.shell.theme import LIGHT, Colours

MARGIN = 30


class Arrangement(NamedTuple):
    """Where the tables belong, and the dragged places that this was worked out from."""

    homes: dict[str, Point]
    pins: tuple[Placement, ...]


class GridScene(QGraphicsScene):
    def __init__(
        self, theme: Colours = LIGHT, live: bool = False, parent: QObject | None = None
    ) -> None:
        """Only a live scene has buttons. Any other is meant for `render`."""
        super().__init__(parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.theme, self._live = theme, live
        self.room: Point = (1100, 700)  # the size that the tables try to fit into
        self.tables: tuple[Table, ...] = ()
        self.item: dict[str, TableItem] = {}  # by table, in the order of `tables`
        self.arrangement = Arrangement({}, ())
        self._own: list[Block] = []  # the sizes of the grid's own tables

    def show_grid(self, grid: Grid | None, tables: Sequence[Table] = ()) -> None:
        """Draws a grid, or other tables in the place of its own. Those that it had stay put."""
        self.tables = tuple(tables or (grid.tables if grid else ()))
        self._renew_items(externals_of(grid.examples.view) if grid and self._live else {})
        pins = grid.spec.placements if grid else ()
        for name, place in self._places(pins, standing_in=bool(tables)).items():
            self.item[name].setPos(*place)
            self.item[name].setZValue(0)
        margins = QMarginsF(MARGIN, MARGIN, MARGIN, MARGIN)
        self.setSceneRect(self.itemsBoundingRect().marginsAdded(margins))

    def forget_places(self) -> None:
        """Makes the next `show_grid` lay the tables out afresh."""
        self.arrangement = Arrangement({}, ())

    def placements(self, moved: str) -> tuple[Placement, ...]:
        """Where the tables stand now, once the others have made way for one that was moved."""
        now = {name: (round(item.x()), round(item.y())) for name, item in self.item.items()}
        places = separate(self._blocks(), now, moved)
        return tuple(Placement(table=name, x=x, y=y) for name, (x, y) in places.items())

    def set_theme(self, theme: Colours) -> None:
        self.theme = theme
        for item in self.item.values():
            item.theme = theme
            item.update()

    def part_at(self, point: QPointF) -> TablePart | None:
        item = next((each for each in self.item.values() if each.frame.contains(point)), None)
        return item.layout.part_at(point - item.pos()) if item else None

    def column_titles(self) -> dict[tuple[str, int | None], QRectF]:
        """By table and node."""
        titles = (each for item in self.item.values() for each in item.layout.titles[0])
        return {(each.table, each.node): self.rect_of(each) for each in titles}

    def rect_of(self, part: TablePart) -> QRectF:
        return part.rect.translated(self.item[part.table].pos())

    def item_of(self, cell: CellRef) -> TableItem:
        return self.item[self.tables[cell.table].id]

    def cell_rect(self, cell: CellRef) -> QRectF:
        item = self.item_of(cell)
        return item.layout.cell_rect(cell.row, cell.leaf).translated(item.pos())

    def cell_of(self, part: TablePart) -> CellRef:
        return CellRef(list(self.item).index(part.table), part.row, part.leaf)

    def column_rect(self, cell: CellRef) -> QRectF:
        """Like `cell_rect`, but across all the parts of an exploded column."""
        table = self.tables[cell.table]
        span = table.spans[table.column_at(cell.leaf)]
        first, last = (self.cell_rect(cell._replace(leaf=leaf)) for leaf in (span[0], span[-1]))
        return first.united(last)

    def _places(self, pins: tuple[Placement, ...], standing_in: bool) -> dict[str, Point]:
        """Tables that stand in for the grid's own start from where those are."""
        blocks, homes = self._blocks(), self.arrangement.homes
        if homes.keys() != self.item.keys() or pins != self.arrangement.pins:
            pinned = {each.table: (each.x, each.y) for each in pins}
            homes = arrange(blocks, pinned, self.room)
            self.arrangement = Arrangement(homes, pins)
        elif standing_in:
            return separate(blocks, separate(self._own, homes), earlier=self._own)
        self._own = blocks
        return separate(blocks, homes)

    def _renew_items(self, externals: Externals) -> None:
        """Keeps the item of a table that is unchanged, and with it its picture."""
        old, self.item = self.item, {}
        for table in self.tables:
            roles = (box.role for group in table.groups for box in group.boxes)
            own = {role: externals[role] for role in roles if role in externals}
            kept = old.get(table.id)
            if kept and (kept.layout.table, kept.layout.externals) == (table, own):
                self.item[table.id] = old.pop(table.id)
            else:
                self.item[table.id] = TableItem(TableLayout(table, own), self.theme, self._live)
                self.addItem(self.item[table.id])
        for item in old.values():
            delete(item)

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for table in self.tables:
            layout = self.item[table.id].layout
            block = Block(table.id, layout.width, layout.height)
            if table.parent is not None:
                above = self.item[self.tables[table.parent].id].layout
                ends = (s.rect.right() for s in above.titles[0] if s.node == table.columns[0].node)
                block = block._replace(parent=above.table.id, anchor=int(next(ends, 0)))
            blocks.append(block)
        return blocks


def externals_of(view: Schema) -> dict[str, tuple[str, ...]]:
    found: dict[str, tuple[str, ...]] = {}
    for constraint in view.constraints:
        if derived := derived_fact_type(view, constraint):
            for role in derived.roles:
                found[role] = (*found.get(role, ()), derived.id)
    return found
