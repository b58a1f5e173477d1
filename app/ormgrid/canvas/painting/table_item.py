"""One table on the canvas. It is a single item, however many cells it has."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from ormgrid.canvas.painting.fonts import font, text_width
from ormgrid.canvas.painting.glyphs import paint_button, paint_grip
from ormgrid.canvas.painting.layout import TableLayout
from ormgrid.canvas.painting.measure import NOTE_GAP, PAD, ROW, cell_texts
from ormgrid.shell.theme import Colours, faded

_CORNER = 7
_BASELINE = 18


class TableItem(QGraphicsRectItem):
    def __init__(self, layout: TableLayout, theme: Colours, live: bool) -> None:
        """A live table has buttons and is kept as a picture; any other is drawn as vectors."""
        super().__init__(0, 0, layout.width + 1, layout.height + 1)
        self.layout, self.theme, self._live = layout, theme, live
        self.setPen(Qt.PenStyle.NoPen)  # which would widen its bounds
        if live:
            self.setCacheMode(QGraphicsRectItem.CacheMode.DeviceCoordinateCache)

    @property
    def frame(self) -> QRectF:
        """Its outline in the scene."""
        return QRectF(self.x(), self.y(), self.layout.width, self.layout.height)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_ground(painter)
        self._paint_rules(painter)
        self._paint_header(painter)
        self._paint_cells(painter)

    def _paint_ground(self, painter: QPainter) -> None:
        layout = self.layout
        outline = QRectF(0.5, 0.5, layout.width, layout.height)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.theme.surface)
        painter.drawRoundedRect(outline, _CORNER, _CORNER)
        header = QPainterPath()
        header.setFillRule(Qt.FillRule.WindingFill)
        header.addRoundedRect(0.5, 0.5, layout.width, 3 * _CORNER, _CORNER, _CORNER)
        header.addRect(0.5, _CORNER, layout.width, layout.header_height - _CORNER)
        painter.fillPath(header, self.theme.header)
        painter.setPen(QPen(self.theme.line, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(outline, _CORNER, _CORNER)

    def _paint_rules(self, painter: QPainter) -> None:
        """Full lines part the bands and the fact types; faint ones the columns of a fact type."""
        layout, top = self.layout, self.layout.header_height
        starts = [strip.leaf for strip in layout.strips]
        tops = [top + ROW * band.rows.start + 0.5 for band in layout.table.bands]
        lines = [QLineF(1, y, layout.width, y) for y in tops]
        faint: list[QLineF] = []
        for leaf, x in enumerate(layout.edges[1:-1], start=1):
            if leaf in starts:
                lines.append(QLineF(x + 0.5, 1, x + 0.5, layout.height))
            else:
                faint.append(QLineF(x + 0.5, top, x + 0.5, layout.height))
        for colour, drawn in (
            (self.theme.line, lines + layout.rules),
            (faded(self.theme.line, 0.45), faint),
        ):
            painter.setPen(QPen(colour, 1, c=Qt.PenCapStyle.FlatCap))
            for line in drawn:
                painter.drawLine(line)

    def _paint_header(self, painter: QPainter) -> None:
        for caption in self.layout.captions:
            painter.setFont(font(caption.face))
            painter.setPen(self.theme.text if caption.face == "title" else self.theme.muted)
            painter.drawText(caption.baseline, caption.text)
        for marks in self.layout.marks:
            marks.paint(painter, self.theme)
        if self._live:
            paint_grip(painter, QPointF(PAD + 1, 12), self.theme)
            for part in self.layout.controls:
                if part.kind not in ("remove", "bar", "new_bar", "dot"):
                    paint_button(painter, part, self.theme)

    def _paint_cells(self, painter: QPainter) -> None:
        layout = self.layout
        values: list[tuple[QPointF, str]] = []
        nils: list[tuple[QPointF, str]] = []
        notes: list[tuple[QPointF, str]] = []
        for at, row in enumerate(layout.table.rows):
            y = layout.header_height + ROW * at + _BASELINE
            for x, cell in zip(layout.edges, row, strict=False):
                text, note = cell_texts(cell)
                if text:
                    (nils if cell.kind == "nil" else values).append((QPointF(x + PAD, y), text))
                if note:
                    after = x + PAD + text_width(text, "value") + NOTE_GAP
                    notes.append((QPointF(after, y), note))
        if not layout.table.rows:
            notes.append((QPointF(PAD, layout.header_height + _BASELINE), "no rows"))
        for face, colour, texts in (
            (font("value"), self.theme.text, values),
            (font("value"), self.theme.muted, nils),
            (font("small"), self.theme.muted, notes),
        ):
            painter.setFont(face)
            painter.setPen(colour)
            for point, text in texts:
                painter.drawText(point, text)
