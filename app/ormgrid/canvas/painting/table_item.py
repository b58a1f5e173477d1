"""One strip of a table on the canvas. It is a single item, however many cells it has."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from ormgrid.canvas.painting.evidence import BAR_WIDTH, chip, paint_nils, paint_shared
from ormgrid.canvas.painting.fonts import font, text_width
from ormgrid.canvas.painting.glyphs import BUTTONS_AT_REST, paint_button, paint_grip
from ormgrid.canvas.painting.layout import StripLayout, TextLine
from ormgrid.canvas.painting.measure import NOTE_GAP, PAD, ROW, cell_texts
from ormgrid.shell.theme import Colours, faded

_CORNER = 7
_BASELINE = 18


class TableItem(QGraphicsRectItem):
    """A strip. A live one has buttons and is kept as a picture; any other is drawn as vectors."""

    def __init__(self, layout: StripLayout, theme: Colours, live: bool) -> None:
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
        self._paint(painter, self.layout.strip.leaves)
        self._paint_texts(painter, self.layout.footer_texts)

    def paint_frozen(self, painter: QPainter, across: float, down: float) -> None:
        """Paints the root column and the header again, moved so far that they stay in sight."""
        layout, root = self.layout, self.layout.table.spans[0]
        panes = (
            (across, across, 0, layout.root_width, layout.body_end, root),
            (down, 0, down, layout.width, layout.header_height, ()),
            (across and down, across, down, layout.root_width, layout.header_height, ()),
        )
        for needed, x, y, width, height, leaves in panes:
            if needed:
                painter.save()
                painter.translate(self.x() + x, self.y() + y)
                painter.setClipRect(0, 0, width + 1, height + 1)
                self._paint(painter, leaves)
                painter.restore()

    def _paint(self, painter: QPainter, leaves: Sequence[int]) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_ground(painter)
        self._paint_rules(painter)
        self._paint_header(painter)
        self._paint_cells(painter, leaves)

    def _paint_ground(self, painter: QPainter) -> None:
        layout = self.layout
        outline = QRectF(0.5, 0.5, layout.width, layout.height)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.theme.surface)
        painter.drawRoundedRect(outline, _CORNER, _CORNER)
        header = QPainterPath()
        header.addRoundedRect(0.5, 0.5, layout.width, 3 * _CORNER, _CORNER, _CORNER)
        painter.fillPath(header, self.theme.header)
        painter.fillRect(
            1, _CORNER, layout.width, layout.header_height - _CORNER, self.theme.header
        )
        painter.setPen(QPen(self.theme.line, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(outline, _CORNER, _CORNER)

    def _paint_rules(self, painter: QPainter) -> None:
        """Full lines part the bands and the fact types; faint ones the columns of a fact type."""
        layout, line = self.layout, self.theme.line
        starts = [reading.leaf for reading in layout.readings]
        tops = [layout.header_height, *(layout.top[band[0]] for band in layout.strip.bands)]
        for y in tops + [layout.body_end] * bool(layout.footer):
            painter.fillRect(1, y, layout.width - 1, 1, line)
        for leaf in layout.strip.leaves[1:]:
            top, colour = (1, line) if leaf in starts else (layout.header_height, faded(line, 0.45))
            painter.fillRect(layout.left[leaf], top, 1, layout.body_end - top, colour)
        painter.setPen(QPen(line, 1, c=Qt.PenCapStyle.FlatCap))
        for rule in layout.rules:
            painter.drawLine(rule)

    def _paint_header(self, painter: QPainter) -> None:
        self._paint_texts(painter, self.layout.texts)
        for marks in self.layout.marks:
            marks.paint(painter, self.theme)
        if self._live:
            paint_grip(painter, QPointF(PAD + 1, 12), self.theme)
            for part in self.layout.controls:
                if part.kind in BUTTONS_AT_REST:
                    paint_button(painter, part, self.theme)

    def _paint_cells(self, painter: QPainter, leaves: Sequence[int]) -> None:
        layout, marked = self.layout, self.layout.aids.marks
        texts: list[TextLine] = []
        shared: list[QRectF] = []
        nils: list[QRectF] = []
        for row, top in layout.top.items():
            for leaf in leaves:
                cell, x, y = layout.table.rows[row][leaf], layout.left[leaf] + PAD, top + _BASELINE
                if not cell.text:
                    continue
                text, note = cell_texts(cell)
                width, is_nil = text_width(text, "value"), cell.kind == "nil"
                texts.append(TextLine(text, "value", "muted" if is_nil else "text", QPointF(x, y)))
                if note:
                    texts.append(TextLine(note, "small", "muted", QPointF(x + width + NOTE_GAP, y)))
                if marked and (cell.shared or (is_nil and not cell.owner)):
                    (shared if cell.shared else nils).append(chip(x, top + ROW // 2, width))
        for band in layout.strip.bands if marked else ():
            for leaf in leaves:
                if lines := sum(layout.table.rows[row][leaf].several for row in band):
                    x, top = layout.left[leaf] + 1, layout.top[band[0]] + 4
                    painter.fillRect(x, top, BAR_WIDTH, lines * ROW - 7, self.theme.several)
        if leaves and not layout.top:
            baseline = QPointF(PAD, layout.header_height + _BASELINE)
            texts.append(TextLine("no rows", "small", "muted", baseline))
        paint_shared(painter, shared, self.theme)
        paint_nils(painter, nils, self.theme)
        self._paint_texts(painter, texts)

    def _paint_texts(self, painter: QPainter, texts: Iterable[TextLine]) -> None:
        style = None
        for text, face, ink, baseline in sorted(texts, key=lambda line: line[1:3]):
            if style != (face, ink):
                style = face, ink
                painter.setFont(font(face))
                painter.setPen(getattr(self.theme, ink))
            painter.drawText(baseline, text)
