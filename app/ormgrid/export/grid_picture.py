"""A grid on a sheet of paper: its name, its tables, its rules, and what they leave out."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from ormcore.errors import OrmgridError
from ormcore.export.notes import HOW_TO_READ, sections, summary
from ormcore.tables.grid import Grid
from ormcore.tables.model import Aids, has_unshown_words
from ormgrid.canvas.painting.evidence import LEGEND_HEIGHT, paint_legend
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face, font, wrapped
from ormgrid.canvas.scene import MARGIN, GridScene
from ormgrid.export.pictures import Sheets, rendered, start_qt
from ormgrid.shell.theme import LIGHT

_LEAST_WIDTH = 660
_WIDEST_TEXT = 900
_INDENT = 14


def picture(grids: Sequence[Grid], format_name: str, aids: Aids) -> bytes:
    """The grids one below the other, or in a PDF each on a page of its own size."""
    if not grids:
        raise OrmgridError(
            "No object type plays a role outside a reference mode: there is no grid."
        )
    start_qt()
    sheets = [GridPicture(grid, aids) for grid in grids]
    tops = accumulate((sheet.size.height() for sheet in sheets), initial=0.0)
    placed: Sheets = [(QPointF(0, top), sheet) for top, sheet in zip(tops, sheets, strict=False)]
    return rendered(placed, ", ".join(grid.spec.name for grid in grids), format_name)


class GridPicture:
    """A grid laid out to be painted. It is always light, as it goes to others and to printers."""

    def __init__(self, grid: Grid, aids: Aids) -> None:
        self._scene = GridScene(LIGHT)
        self._scene.aids = aids
        self._scene.show_tables(grid.tables, grid.spec.placements)
        tables = self._scene.sceneRect().size()
        self._width = max(tables.width(), _LEAST_WIDTH)
        self._lines: list[tuple[QPointF, str, Face, QColor]] = []
        self._bottom = float(MARGIN)
        self._write(grid.spec.name, "title")
        self._tables = QRectF(QPointF(0, self._bottom + 4), tables)
        self._bottom = self._tables.bottom() - MARGIN / 2
        self._legend = QPointF(MARGIN, self._bottom)
        self._bottom += LEGEND_HEIGHT
        self._write(HOW_TO_READ, "small", LIGHT.muted)
        self._write(summary(grid), "small", LIGHT.muted)
        for heading, notes in sections(grid).items():
            self._bottom += MARGIN / 2
            self._write(heading, "title")
            for note in notes:
                self._write(note.subject, "value")
                for detail in note.details:
                    self._write(detail, "small", LIGHT.muted, _INDENT)
        self.size = QSizeF(self._width, self._bottom + MARGIN)

    def _write(self, text: str, face: Face, colour: QColor = LIGHT.text, indent: int = 0) -> None:
        room = int(min(self._width - 2 * MARGIN, _WIDEST_TEXT)) - indent
        for line in wrapped(text, face, room, most=len(text)):
            self._bottom += LINE_HEIGHT[face]
            self._lines.append((QPointF(MARGIN + indent, self._bottom - 4), line, face, colour))

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._scene.render(painter, self._tables, self._scene.sceneRect())
        aids = self._scene.aids
        paint_legend(
            painter, self._legend, LIGHT, aids, has_unshown_words(self._scene.tables, aids)
        )
        for baseline, line, face, colour in self._lines:
            painter.setFont(font(face))
            painter.setPen(colour)
            painter.drawText(baseline, line)
