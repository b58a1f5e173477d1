"""The marks on the evidence, and their legend. Each has a shape of its own, not just a colour."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from ormcore.tables.model import LEGEND, NIL, UNSHOWN_NOTE, Aids
from ormgrid.canvas.painting.fonts import font, text_width
from ormgrid.shell.theme import Colours, faded

LEGEND_HEIGHT = 24
BAR_WIDTH = 3
_CHIP_HEIGHT = 19


def chip(left: float, middle: float, width: int) -> QRectF:
    """The box round a text that starts at `left` and is so wide."""
    return QRectF(left - 4.5, round(middle) - 8.5, width + 9, _CHIP_HEIGHT)


def paint_shared(painter: QPainter, chips: Iterable[QRectF], theme: Colours) -> None:
    """A filled box behind each value of the pair that shows sharing."""
    painter.setPen(QPen(theme.shared_line, 1))
    painter.setBrush(theme.shared)
    for rect in chips:
        painter.drawRoundedRect(rect, 4, 4)


def paint_nils(painter: QPainter, chips: Iterable[QRectF], theme: Colours) -> None:
    """A dashed box round each nil."""
    painter.setPen(QPen(faded(theme.muted, 0.8), 1, Qt.PenStyle.DashLine, Qt.PenCapStyle.FlatCap))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for rect in chips:
        painter.drawRoundedRect(rect, 4, 4)


def paint_legend(
    painter: QPainter, corner: QPointF, theme: Colours, aids: Aids, unshown: bool
) -> None:
    """One line that explains the marks, and the star on words if there is one."""
    x, middle = corner.x() + 5, corner.y() + LEGEND_HEIGHT / 2 - 1
    painter.setFont(font("small"))

    def write(text: str, gap: int) -> None:
        nonlocal x
        painter.setPen(theme.muted)
        painter.drawText(QPointF(x, middle + 5), text)
        x += text_width(text, "small") + gap

    if aids.marks:
        paint_shared(painter, [chip(x, middle, text_width("A", "small"))], theme)
        write("A", 10)
        write(LEGEND["shared"], 14)
        painter.fillRect(QRectF(x, middle - 8, BAR_WIDTH, _CHIP_HEIGHT), theme.several)
        x += 8
        write(LEGEND["several"], 18)
        paint_nils(painter, [chip(x, middle, text_width(NIL, "small"))], theme)
    write(NIL, 10)
    write(LEGEND["nil"], 14)
    write(UNSHOWN_NOTE * unshown, 0)
