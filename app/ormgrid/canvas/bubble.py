"""The tooltip of the canvas. It appears at once, for the keyboard too, and keeps off the tables."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ormgrid.canvas.typeface import LINE_HEIGHT, Face, font, text_width, wrapped
from ormgrid.shell.theme import colours, faded

_PAD, _WIDEST, _CLEAR = 9, 380, 10
_COVER_COST = 0.1  # of each covered pixel, against each pixel of distance


class Bubble(QWidget):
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

    def place(self, near: QRectF, table: QRectF, room: QRectF, avoid: Sequence[QRectF]) -> None:
        """Moves to the nearest place round a table, or in a corner, that covers least."""
        size = QSizeF(self.size())
        room = room.adjusted(4, 4, -size.width() - 4, -size.height() - 4)
        xs = [near.left(), table.right() + _CLEAR, table.left() - _CLEAR - size.width()]
        ys = [near.top(), table.bottom() + _CLEAR, table.top() - _CLEAR - size.height()]
        xs += [table.left(), room.left(), room.right()]
        ys += [near.bottom() + _CLEAR, room.top(), room.bottom()]
        reach = table.adjusted(0, 0, size.width(), size.height())
        ys += [each.bottom() + _CLEAR for each in avoid if each.intersects(reach)]
        lefts = sorted({max(min(x, room.right()), room.left()) for x in xs})
        tops = sorted({max(min(y, room.bottom()), room.top()) for y in ys})
        places = [QRectF(QPointF(x, y), size) for x in lefts for y in tops]
        places.sort(key=lambda place: (place.center() - near.center()).manhattanLength())
        best, least = places[0], float("inf")
        for place in places:
            cost = (place.center() - near.center()).manhattanLength()
            if cost >= least:
                break
            covered = sum(_area(place & each) for each in avoid if place.intersects(each))
            cost += _COVER_COST * (covered + 20 * _area(place & near))
            if cost < least:
                best, least = place, cost
        self.move(best.topLeft().toPoint())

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


def _area(rect: QRectF) -> float:
    return rect.width() * rect.height()
