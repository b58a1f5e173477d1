"""Diagrams as pictures for a slide."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from ormcore.diagram.content.model import SLIDE
from ormcore.diagram.drawing.targets import Drawing
from ormcore.diagram.geometry import Rect
from ormcore.diagram.layout.packing import packed
from ormcore.progress import Progress
from ormgrid.canvas.painting.fonts import font, text_width
from ormgrid.diagram.scene import MARGIN, TEXT_WRAPPER, DiagramScene
from ormgrid.export.pictures import Sheets, rendered
from ormgrid.shell.theme import LIGHT

PICTURE_WRAPPER = replace(TEXT_WRAPPER, most_lines=40)  # a picture has no tooltip for the rest
_HEADING = 34
_GAP = 48


class _Sheet:
    """One drawing, cropped and always light, under a heading if it is one of several."""

    def __init__(self, drawing: Drawing, heading: str) -> None:
        self._drawing, self._heading = drawing, " ".join(heading.split())
        area = drawing.bounds.grown(MARGIN)
        self._area = QRectF(0, _HEADING * bool(heading), area.width, area.height)
        width = max(area.width, text_width(self._heading, "title") + 2 * MARGIN)
        self.size = QSizeF(width, self._area.bottom())

    def paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene = DiagramScene()
        scene.show_drawing(self._drawing, LIGHT)
        scene.render(painter, self._area, scene.sceneRect())
        if self._heading:
            painter.setFont(font("title"))
            painter.setPen(LIGHT.muted)
            painter.drawText(QPointF(MARGIN, _HEADING - 11), self._heading)
            painter.setPen(LIGHT.line)
            painter.drawLine(MARGIN, _HEADING - 4, int(self.size.width()) - MARGIN, _HEADING - 4)


def diagram_picture(
    title: str, pages: Sequence[tuple[str, Drawing]], format_name: str, progress: Progress
) -> bytes:
    """Named drawings side by side, or in a PDF each on a page of its own size."""
    sheets = [_Sheet(drawing, name if len(pages) > 1 else "") for name, drawing in pages]
    moves = packed([Rect(0, 0, s.size.width(), s.size.height()) for s in sheets], _GAP, SLIDE)
    placed: Sheets = [(QPointF(*move), sheet) for move, sheet in zip(moves, sheets, strict=True)]
    return rendered(placed, title, format_name, progress)
