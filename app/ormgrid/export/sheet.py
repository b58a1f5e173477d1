"""A grid on a sheet of paper: its name, its tables, and what they leave out."""

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from ormcore.export.account import LEGEND, omissions, tally
from ormcore.tables.grid import Grid
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face, font, wrapped
from ormgrid.canvas.scene import MARGIN, GridScene
from ormgrid.shell.theme import LIGHT

_LEAST_WIDTH = 560
_WIDEST_TEXT = 900
_INDENT = 14


class Sheet:
    """Always in the light colours, since it goes to other people and to printers."""

    def __init__(self, grid: Grid) -> None:
        self._scene = GridScene(LIGHT)
        self._scene.show_grid(grid)
        tables = self._scene.sceneRect().size()
        self._width = max(tables.width(), _LEAST_WIDTH)
        self._lines: list[tuple[QPointF, str, Face, QColor]] = []
        self._bottom = float(MARGIN)
        self._write(grid.spec.name, "title")
        self._tables = QRectF(QPointF(0, self._bottom - MARGIN / 2), tables)
        self._bottom = self._tables.bottom() - MARGIN / 2
        self._write(f"{tally(grid)} {LEGEND}", "small", LIGHT.muted)
        for heading, remarks in omissions(grid).items():
            self._bottom += MARGIN / 2
            self._write(heading, "title")
            for remark in remarks:
                self._write(remark.subject, "value")
                self._write(" ".join(remark.details), "small", LIGHT.muted, _INDENT)
        self.size = QSizeF(self._width, self._bottom + MARGIN)

    def _write(self, text: str, face: Face, colour: QColor = LIGHT.text, indent: int = 0) -> None:
        room = int(min(self._width - 2 * MARGIN, _WIDEST_TEXT)) - indent
        for line in wrapped(text, face, room):
            self._bottom += LINE_HEIGHT[face]
            self._lines.append((QPointF(MARGIN + indent, self._bottom - 4), line, face, colour))

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._scene.render(painter, self._tables, self._scene.sceneRect())
        for baseline, line, face, colour in self._lines:
            painter.setFont(font(face))
            painter.setPen(colour)
            painter.drawText(baseline, line)
