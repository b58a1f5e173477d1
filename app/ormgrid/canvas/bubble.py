"""The tooltip of the canvas. It appears at once, for the keyboard too, and keeps off the tables."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ormgrid.canvas.typeface import LINE_HEIGHT, Face, font, text_width, wrapped
from ormgrid.shell.theme import colours, faded

_PAD, _WIDEST, _CLEAR = 9, 380, 10
_TABLE_COST, _NEEDED_COST = 0.035, 0.2  # of a covered pixel, against a pixel of distance
_TOUCH_COST = 60
_CLOSE, _TRIED = 200, 50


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

    def place(
        self, near: QRectF, room: QRectF, tables: Sequence[QRectF], needed: Sequence[QRectF]
    ) -> None:
        """Moves close to a spot. It goes some way to spare tables, and far to spare what is lit."""
        costs = [(near, 100 * _NEEDED_COST), *((each, _NEEDED_COST) for each in needed)]
        costs += [(each, _TABLE_COST) for each in tables]
        best, least = room, float("inf")
        for cost, place in self._places(near, room, [each for each, _ in costs]):
            for thing, per_pixel in costs:
                if cost >= least:
                    break
                if place.intersects(thing):
                    cost += _TOUCH_COST + _area(place & thing) * per_pixel
            if cost < least:
                best, least = place, cost
        self.move(best.topLeft().toPoint())

    def _places(
        self, near: QRectF, room: QRectF, things: Sequence[QRectF]
    ) -> list[tuple[float, QRectF]]:
        """The places within the room that line up with things close by, nearest first."""
        width, height = self.width(), self.height()
        room = room.adjusted(4, 4, -width - 4, -height - 4)
        close = list(filter(near.adjusted(-_CLOSE, -_CLOSE, _CLOSE, _CLOSE).intersects, things))
        own = [each for each in close if each.intersects(near)]
        xs = [x for r in own for x in (r.left(), r.right() + _CLEAR, r.left() - _CLEAR - width)]
        ys = [y for r in own for y in (r.top(), r.top() - _CLEAR - height)]
        ys += [each.bottom() + _CLEAR for each in close]
        xs += [max(each.right() for each in close) + _CLEAR, room.right()]
        ys += [room.top(), room.bottom()]
        lefts = sorted({max(min(x, room.right()), room.left()) for x in xs})
        tops = sorted({max(min(y, room.bottom()), room.top()) for y in ys})
        places = [QRectF(x, y, width, height) for x in lefts for y in tops]
        distances = [(place.center() - near.center()).manhattanLength() for place in places]
        return sorted(zip(distances, places, strict=True), key=lambda each: each[0])[:_TRIED]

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
