"""The small square buttons of a sheet: can happen, can't happen, and in your own words."""

from typing import Literal

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from ormgrid.shell.theme import colours, faded

Mark = Literal["tick", "cross", "dots"]

_STROKES: dict[Mark, list[list[tuple[float, float]]]] = {
    "tick": [[(-5, 0), (-1.5, 4), (5, -4)]],
    "cross": [[(-4, -4), (4, 4)], [(-4, 4), (4, -4)]],
    "dots": [[(x, 0), (x + 0.3, 0)] for x in (-4, 0, 4)],
}


class MarkButton(QAbstractButton):
    """A mark that is filled when it is chosen, and tinted when it is what the schema says.

    One that was only accepted with the rest of its sheet has a dashed outline, and no fill.
    """

    def __init__(self, mark: Mark) -> None:
        super().__init__()
        self._mark, self.suggested, self.in_bulk = mark, False, False
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def sizeHint(self) -> QSize:
        height = self.fontMetrics().height() + 9
        return QSize(height * 2 // 3 if self._mark == "dots" else height + 2, height)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            event.ignore()  # the sheet moves from row to row
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, box = colours(), QRectF(self.rect()).adjusted(1, 1, -1, -1)
        own = {"tick": theme.good, "cross": theme.bad, "dots": theme.accent}[self._mark]
        tinted = self.suggested or self.underMouse()
        filled = self.isChecked() and not self.in_bulk
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            border = own if self.isChecked() or tinted else theme.line
            outline = QPen(theme.accent, 2) if self.hasFocus() else QPen(border)
            if self.isChecked() and self.in_bulk:
                outline.setStyle(Qt.PenStyle.DashLine)
            painter.setPen(outline)
            painter.setBrush(own if filled else faded(own, 0.14 * tinted))
            if self._mark != "dots" or tinted or self.hasFocus():
                painter.drawRoundedRect(box, 5, 5)
            ink = theme.surface if filled else own if tinted or self.isChecked() else theme.muted
            painter.setPen(QPen(ink, 1.7, c=Qt.PenCapStyle.RoundCap))
            for stroke in _STROKES[self._mark]:
                painter.drawPolyline([box.center() + QPointF(x, y) for x, y in stroke])
