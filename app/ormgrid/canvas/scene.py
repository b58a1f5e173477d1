"""The tables of a grid as a scene, which needs no window."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QObject, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QGraphicsScene
from shiboken6 import delete

from ormcore.diagram.geometry import Rect
from ormcore.document import Placement
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.tables.model import ALL_AIDS, CellRef, Table
from ormcore.tables.strips import Strip, strips_of
from ormgrid.canvas.painting.glyphs import Arrow, arrow_through
from ormgrid.canvas.painting.layout import StripLayout
from ormgrid.canvas.painting.measure import ROW, Externals, leaf_widths
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.painting.table_item import TableItem
from ormgrid.canvas.placement.connectors import Connectors
from ormgrid.canvas.placement.tables import Block, Point, arrange, separate
from ormgrid.shell.theme import LIGHT, Colours, faded

MARGIN = 24


class Arrangement(NamedTuple):
    """Where the strips belong, and the dragged places that this was worked out from."""

    homes: dict[str, Point]
    pins: tuple[Placement, ...]


class GridScene(QGraphicsScene):
    """An item for each strip of some tables, with connectors between them.

    Only a live scene has buttons. Any other is meant for `render`.
    """

    def __init__(
        self, theme: Colours = LIGHT, live: bool = False, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.theme, self.aids, self._live = theme, ALL_AIDS, live
        self.room = (1100, 700)  # the size that the tables try to fit into
        self.tables: tuple[Table, ...] = ()
        self.strips: list[list[Strip]] = []  # by table
        self.item: dict[str, TableItem] = {}  # by strip, in the order of `strips`
        self.frames: dict[str, Rect] = {}  # by strip
        self.frozen: dict[str, Point] = {}  # how far a strip's root and header are moved
        self.arrangement = Arrangement({}, ())
        self._blocks: list[Block] = []
        self._own: list[Block] = []  # the sizes of the grid's own strips
        self._rewrap = False

    def show_tables(
        self,
        tables: Sequence[Table],
        pins: tuple[Placement, ...] = (),
        externals: Externals | None = None,
        standing_in: bool = False,
    ) -> None:
        """Draws a grid's tables, or others that stand in for them. Those that it had stay put."""
        self.tables = tuple(tables)
        self._renew_items(externals or {})
        self._blocks = self._measure_blocks()
        for name, place in self._places(pins, standing_in).items():
            self.item[name].setPos(*place)
            self.item[name].setZValue(0)
        self.frames = {name: _box(item.frame) for name, item in self.item.items()}
        vars(self).pop("connectors", None)
        margins = QMarginsF(MARGIN, MARGIN, MARGIN, MARGIN)
        self.setSceneRect(self.itemsBoundingRect().marginsAdded(margins))

    def forget_places(self) -> None:
        """Makes the next `show_tables` wrap the tables and lay them out afresh."""
        self.arrangement, self._rewrap = Arrangement({}, ()), True

    def move_strip(self, name: str, place: QPointF) -> None:
        """Moves a strip during a drag. Its connectors follow it directly."""
        self.item[name].setZValue(1)
        self.item[name].setPos(place)
        self.frames[name] = _box(self.item[name].frame)
        self.frozen.pop(name, None)
        router = Connectors(self._blocks, self.frames)
        for block in self._blocks:
            if block.parent and name in (block.id, block.parent):
                self.connectors[block] = _connector(router.course(block, avoiding=False))

    def placements(self, moved: str) -> tuple[Placement, ...]:
        """Where the strips stand now, once the others have made way for one that was moved."""
        now = {name: (round(item.x()), round(item.y())) for name, item in self.item.items()}
        places = separate(self._blocks, now, moved)
        return tuple(Placement(table=name, x=x, y=y) for name, (x, y) in places.items())

    def set_theme(self, theme: Colours) -> None:
        self.theme = theme
        for item in self.item.values():
            item.theme = theme
            item.update()

    def freeze_headers(self, sight: QRectF | None) -> None:
        """Keeps the root column and the header of each strip within what is in sight."""
        self.frozen = {}
        seen = _box(sight) if sight else None
        for name, frame in self.frames.items():
            if seen and seen.left < frame.right and seen.top < frame.bottom:
                layout = self.item[name].layout
                spare = (layout.width - 2 * layout.root_width) * (layout.root_width < _half(seen))
                across = max(min(seen.left - frame.left, spare), 0)
                down = max(
                    min(seen.top - frame.top, layout.body_end - layout.header_height - ROW), 0
                )
                if (across or down) and frame.left < seen.right and frame.top < seen.bottom:
                    self.frozen[name] = (across, down)

    def part_at(self, point: QPointF) -> TablePart | None:
        x, y = point.x(), point.y()
        for name, frame in self.frames.items():
            if frame.left <= x <= frame.right and frame.top <= y <= frame.bottom:
                layout, (across, down) = self.item[name].layout, self.frozen.get(name, (0, 0))
                x, y = x - frame.left, y - frame.top
                x -= across * (x < across + layout.root_width and y <= layout.body_end)
                return layout.part_at(QPointF(x, y - down * (y < down + layout.header_height)))
        return None

    def column_titles(self) -> dict[tuple[object, ...], QRectF]:
        """The place of each column's title, by what it stands for."""
        titles = (title for item in self.item.values() for title in item.layout.titles[0])
        return {(self.table_of(t).id, *t.subject): self.rect_of(t) for t in titles}

    def table_of(self, part: TablePart) -> Table:
        return self.item[part.strip].layout.table

    def rect_of(self, part: TablePart) -> QRectF:
        """Where a part is seen in the scene."""
        item, (across, down) = self.item[part.strip], self.frozen.get(part.strip, (0, 0))
        in_root = part.group is item.layout.table.groups[0]
        return part.rect.translated(item.x() + across * in_root, item.y() + down * (part.row < 0))

    def cell_of(self, part: TablePart) -> CellRef:
        name = self.table_of(part).id
        return CellRef([table.id for table in self.tables].index(name), part.row, part.leaf)

    def cell_rects(self, cell: CellRef) -> list[QRectF]:
        """Where a cell stands: in each strip for a root, and nowhere if it is folded away."""
        rects: list[QRectF] = []
        for strip in self.strips[cell.table]:
            if strip.shows(cell):
                frame = self.frames[strip.id]
                rect = self.item[strip.id].layout.cell_rect(cell.row, cell.leaf)
                rects.append(rect.translated(frame.left, frame.top))
        return rects

    @cached_property
    def connectors(self) -> dict[Block, Arrow]:
        """The line to each strip from the column or the strip that it hangs from."""
        router = Connectors(self._blocks, self.frames)
        return {block: _connector(router.course(block)) for block in self._blocks if block.parent}

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        # A line of one pixel is drawn many times faster than a wider one.
        zoom = painter.transform().m11() if self._live else 1
        width, colour = (
            int(zoom > 1 or not self._live),
            faded(self.theme.connector, min(0.2 + zoom, 1)),
        )
        for continued, style in ((True, Qt.PenStyle.DashLine), (False, Qt.PenStyle.SolidLine)):
            painter.setPen(QPen(colour, width, style))
            for block, arrow in self.connectors.items():
                if block.continues == continued:
                    painter.drawPath(arrow.line)
                    if not continued:
                        painter.drawPolyline(arrow.head)

    def _places(self, pins: tuple[Placement, ...], standing_in: bool) -> dict[str, Point]:
        """The place of each strip. Stand-ins start from where the grid's own are."""
        blocks, homes = self._blocks, self.arrangement.homes
        if homes.keys() != self.item.keys() or pins != self.arrangement.pins:
            homes = arrange(blocks, {pin.table: (pin.x, pin.y) for pin in pins}, self.room)
            if standing_in:
                return separate(blocks, homes)
            self.arrangement = Arrangement(homes, pins)
        elif standing_in and [block.id for block in self._own] == list(self.item):
            return separate(blocks, separate(self._own, homes), earlier=self._own)
        self._own = blocks
        return separate(blocks, homes)

    def _renew_items(self, externals: Externals) -> None:
        """Keeps the items of a table that is unchanged, and with them their pictures."""
        old, self.item = self.item, {}
        earlier = {strips[0].table.id: strips for strips in self.strips}
        self.strips = []
        for table in self.tables:
            roles = (box.role for group in table.groups for box in group.boxes)
            own = {role: externals[role] for role in roles if role in externals}
            strips = earlier.get(table.id, [])
            layout = old[table.id].layout if strips else None
            same = layout and (layout.table, layout.externals, layout.aids) == (
                table,
                own,
                self.aids,
            )
            if not same or self._rewrap:
                widths = leaf_widths(table, own, self.aids)
                wrapped = self._wrapped(table, widths, [] if self._rewrap else strips)
                if not same or wrapped != strips:
                    strips = wrapped
                    for strip in strips:
                        self._add_item(StripLayout(strip, widths, own, self.aids), old)
            self.strips.append(strips)
            self.item |= {s.id: old.pop(s.id) for s in strips if s.id not in self.item}
        self._rewrap = False
        for item in old.values():
            delete(item)

    def _add_item(self, layout: StripLayout, old: dict[str, TableItem]) -> None:
        """Adds an item for a strip, or takes over an old one whose picture is still right."""
        name = layout.strip.id
        if name in old and old[name].layout.appearance == layout.appearance:
            self.item[name] = old.pop(name)
            self.item[name].layout = layout
        else:
            self.item[name] = TableItem(layout, self.theme, self._live)
            self.addItem(self.item[name])

    def _wrapped(self, table: Table, widths: list[int], earlier: list[Strip]) -> list[Strip]:
        """The strips of a table. Columns stay in their strips while only their contents change."""
        if earlier and earlier[0].table.group_spans == table.group_spans:
            kept = [Strip(table, strip.places, strip.number) for strip in earlier]
            same = [g.fact for g in earlier[0].table.groups] == [g.fact for g in table.groups]
            widest = max(sum(widths[leaf] for leaf in strip.leaves) for strip in kept)
            if same and widest <= self.room[0]:
                return kept
        by_group = [sum(widths[leaf] for leaf in span) for span in table.group_spans]
        return strips_of(table, by_group, self.room[0])

    def _measure_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for table, strips in zip(self.tables, self.strips, strict=True):
            for strip in strips:
                layout = self.item[strip.id].layout
                block = Block(strip.id, layout.width, layout.height)
                if strip.number:
                    block = block._replace(parent=blocks[-1].id, continues=True)
                elif table.parent is not None:
                    above = self.tables[table.parent]
                    span = above.spans[above.column_of(table)]
                    home = next(s.id for s in self.strips[table.parent] if span[0] in s.leaves)
                    layout = self.item[home].layout
                    middle = (layout.left[span[0]] + layout.right[span[-1]]) // 2
                    block = block._replace(parent=home, anchor=middle)
                blocks.append(block)
        return blocks


def externals_of(view: Schema) -> Externals:
    """The external uniqueness constraints in view that can be opened as tables, by role."""
    found: dict[str, tuple[str, ...]] = {}
    for constraint in view.constraints:
        if derived := derived_fact_type(view, constraint):
            for role in derived.roles:
                found[role] = (*found.get(role, ()), derived.id)
    return found


def _connector(course: list[Point]) -> Arrow:
    arrow = arrow_through(course, 7)
    return Arrow(arrow.line.translated(0.5, 0.5), arrow.head.translated(0.5, 0))


def _half(box: Rect) -> int:
    return int(box.width) // 2


def _box(rect: QRectF) -> Rect:
    return Rect(round(rect.left()), round(rect.top()), round(rect.right()), round(rect.bottom()))
