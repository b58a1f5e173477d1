"""The tooltip of the canvas. It appears at once, for the keyboard too, and keeps off the tables."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face, font, text_width, wrapped
from ormgrid.canvas.placement.tooltip import Edges, best_place
from ormgrid.shell.theme import colours, faded

_PAD, _WIDEST = 9, 380


class Tooltip(QWidget):
    """Some sentences with remarks under them, floating over the canvas."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.text = ""
        self._lines: list[tuple[str, Face]] = []
        self.hide()

    def say(self, sentences: Sequence[str], remarks: Sequence[str]) -> None:
        self.text = "\n".join([*sentences, *remarks])
        parts: list[tuple[Sequence[str], Face]] = [(sentences, "value"), (remarks, "small")]
        self._lines = [
            (line, face)
            for texts, face in parts
            for text in texts
            for line in wrapped(text, face, _WIDEST)
        ]
        width = max((text_width(line, face) for line, face in self._lines), default=0)
        height = sum(LINE_HEIGHT[face] + 1 for _, face in self._lines)
        self.resize(width + 2 * _PAD, height + 2 * _PAD - 4)
        self.setVisible(bool(self._lines))
        self.update()

    def place(
        self,
        near: QRectF,
        sight: QRectF,
        tables: Iterable[Edges],
        needed: list[QRectF],
        zoom: float,
    ) -> None:
        """Moves it close to a rectangle. All are given in the scene, which is seen at a zoom."""
        x, y = sight.left(), sight.top()

        def seen(edges: Edges) -> Edges:
            left, top, right, bottom = edges
            return (left - x) * zoom, (top - y) * zoom, (right - x) * zoom, (bottom - y) * zoom

        at, room, *spared = (seen(_edges(rect)) for rect in (near, sight, *needed))
        left, top = best_place((self.width(), self.height()), at, room, map(seen, tables), spared)
        self.move(round(left), round(top))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.text)
            painter.drawRoundedRect(self.rect(), 6, 6)
            y = _PAD - 6
            for line, face in self._lines:
                y += LINE_HEIGHT[face] + 1
                painter.setFont(font(face))
                painter.setPen(theme.surface if face == "value" else faded(theme.surface, 0.8))
                painter.drawText(_PAD, y, line)


def _edges(rect: QRectF) -> Edges:
    return rect.left(), rect.top(), rect.right(), rect.bottom()
