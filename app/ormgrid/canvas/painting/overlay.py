"""All that is painted over the tables, so that their own pictures stay as they are."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ormcore.tables.links import Links
from ormcore.tables.model import CellRef
from ormgrid.canvas.painting.changes import Changes
from ormgrid.canvas.painting.glyphs import paint_button
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.placement.routes import Router
from ormgrid.canvas.scene import GridScene
from ormgrid.shell.theme import faded

_ROUND_FROM = 0.6  # below this zoom, round corners are too small to be worth their time
_MINUS = [QLineF(-2.2, 0, 2.2, 0)]
_PLUS = [*_MINUS, QLineF(0, -2.2, 0, 2.2)]
_CROSS = [QLineF(-1.7, -1.7, 1.7, 1.7), QLineF(-1.7, 1.7, 1.7, -1.7)]


class Overlay:
    """Paints one frame's highlights, arrows and signs."""

    def __init__(self, painter: QPainter, scene: GridScene) -> None:
        self._painter, self._scene, self._theme = painter, scene, scene.theme
        self._zoom = painter.transform().m11()

    def selection(self, subject: str | None) -> None:
        """Tints and underlines the headers of an object type or a fact type."""
        for name, item in self._scene.item.items():
            across, down = self._scene.frozen.get(name, (0, 0))
            for header in item.layout.headers_of.get(subject or "", ()):
                rect = header.adjusted(1, 1, 0, 0)
                if header.left() < item.layout.root_width:
                    rect.translate(across, 0)
                else:
                    rect.setLeft(
                        min(max(rect.left(), across + item.layout.root_width), rect.right())
                    )
                rect.translate(item.x(), item.y() + down)
                self._fill(rect, faded(self._theme.accent, 0.1))
                rect.setTop(rect.bottom() - 2)
                self._painter.fillRect(rect, self._theme.accent)

    def fade_rows(self, tables: Collection[str]) -> None:
        """Fades the rows of the tables whose examples are still to come."""
        for item in self._scene.item.values() if tables else ():
            if item.layout.table.id in tables:
                rows = item.frame.adjusted(1, item.layout.header_height + 1, 0, -1)
                self._fill(rows, faded(self._theme.surface, 0.7))

    def frozen_headers(self) -> None:
        """Repeats the root columns and the headers that have been scrolled out of sight."""
        for name, offset in self._scene.frozen.items():
            self._scene.item[name].paint_frozen(self._painter, *offset)

    def lit(self, cells: Iterable[CellRef], outlined: bool = False) -> None:
        tint = faded(self._theme.accent, 0.17)
        for rect in self._rects(cells):
            self._fill(_inset(rect), tint)
            if outlined:
                self.outline(rect, 1)

    def links(self, links: Links, router: Router) -> None:
        painter = self._painter
        self.lit(links.cells)
        arrows = [arrow for pair in links.arrows if (arrow := router.arrow(*pair))]
        # A line of one pixel is drawn many times faster than a wider one.
        painter.setPen(QPen(self._theme.accent, 1.5 if self._zoom > _ROUND_FROM else 0))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for arrow in arrows:
            painter.drawPath(arrow.line)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self._theme.accent)
        for arrow in arrows:
            painter.drawConvexPolygon(arrow.head)

    def offers(self, part: TablePart) -> None:
        """The buttons and the absent marks that appear only on the active header."""
        item = self._scene.item[part.strip]
        offset = self._scene.rect_of(part).topLeft() - part.rect.topLeft()
        self._painter.translate(offset)
        for marks in item.layout.marks:
            if marks.group is part.group and part.group.columns[0].node is not None:
                marks.paint_absent(self._painter, self._theme)
        for control in item.layout.controls:
            if control.kind == "remove" and control.group is part.group:
                paint_button(self._painter, control, self._theme)
        if part.kind not in ("title", "reading"):
            self._fill(part.rect, faded(self._theme.accent, 0.2))
        self._painter.translate(-offset)

    def outline(self, rect: QRectF, width: float, filled: bool = False) -> None:
        self._painter.setPen(QPen(self._theme.accent, width))
        self._painter.setBrush(faded(self._theme.accent, 0.12 * filled))
        self._painter.drawRoundedRect(_inset(rect), 4, 4)

    def came(self, cells: Iterable[CellRef]) -> None:
        for rect in self._rects(cells):
            self._fill(_inset(rect), faded(self._theme.good, 0.2))
            self._badge(rect, self._theme.good, _PLUS)

    def changes(self, changes: Changes) -> None:
        self.came(changes.came)
        for rect in self._rects(changes.went | changes.beside):
            self._fill(_inset(rect), faded(self._theme.surface, 0.4))
        for rect in self._rects(changes.went):
            self._strike(rect, self._theme.warning, _MINUS)

    def struck(self, cells: Iterable[CellRef]) -> None:
        for rect in self._rects(cells):
            self._strike(rect, self._theme.bad, _CROSS)

    def drop_marker(self, line: QLineF) -> None:
        self._painter.setPen(QPen(self._theme.accent, 3, c=Qt.PenCapStyle.RoundCap))
        self._painter.setBrush(self._theme.accent)
        self._painter.drawLine(line)
        self._painter.drawEllipse(line.p1(), 2.5, 2.5)

    def _rects(self, cells: Iterable[CellRef]) -> list[QRectF]:
        return [rect for cell in cells for rect in self._scene.cell_rects(cell)]

    def _strike(self, rect: QRectF, colour: QColor, sign: list[QLineF]) -> None:
        self._fill(_inset(rect), faded(colour, 0.14))
        self._painter.setPen(QPen(colour, 1.1))
        y = rect.center().y() + 0.5
        self._painter.drawLine(QLineF(rect.left() + 9, y, rect.right() - 9, y))
        self._badge(rect, colour, sign)

    def _badge(self, rect: QRectF, colour: QColor, sign: list[QLineF]) -> None:
        """A sign in a cell's padding, so that colour is not the only cue."""
        centre = QPointF(rect.right() - 7, rect.center().y() + 0.5)
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour)
        self._painter.drawEllipse(centre, 5, 5)
        self._painter.setPen(QPen(self._theme.surface, 1.3))
        self._painter.drawLines([line.translated(centre) for line in sign])

    def _fill(self, rect: QRectF, colour: QColor) -> None:
        if self._zoom > _ROUND_FROM:
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(colour)
            self._painter.drawRoundedRect(rect, 4, 4)
        else:
            self._painter.fillRect(rect, colour)


def _inset(rect: QRectF) -> QRectF:
    return rect.adjusted(3, 2.5, -2, -1.5) if rect.height() > 20 else rect
