"""The tooltip of the canvas. It appears at once, for the keyboard too, and keeps off the tables."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ormgrid.canvas.painting.fonts import LINE_HEIGHT, Face, font, text_width, wrapped
from ormgrid.shell.theme import colours, faded

_PAD, _WIDEST = 9, 380
Edges = tuple[float, float, float, float]
"""Left, top, right and bottom."""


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


_CLEAR, _INSET = 10, 4
_TABLE_COST, _NEEDED_COST = 0.035, 0.2  # of a covered pixel, against a pixel of distance
_TOUCH_COST = 60
_CLOSE, _TRIED = 200, 50


def best_place(
    size: tuple[int, int],
    near: Edges,
    room: Edges,
    tables: Iterable[Edges],
    needed: Iterable[Edges],
) -> tuple[float, float]:
    """Close to a part. It goes some way to spare tables, and far to spare what is needed."""
    costs = [(near, 100 * _NEEDED_COST), *((edges, _NEEDED_COST) for edges in needed)]
    costs += [(edges, _TABLE_COST) for edges in tables]
    best, least = room[:2], float("inf")
    for cost, x, y in _places(size, near, room, [edges for edges, _ in costs]):
        end, foot = x + size[0], y + size[1]
        for (left, top, right, bottom), per_pixel in costs:
            if cost >= least:
                break
            if left < end and x < right and top < foot and y < bottom:
                covered = (min(right, end) - max(left, x)) * (min(bottom, foot) - max(top, y))
                cost += _TOUCH_COST + covered * per_pixel
        if cost < least:
            best, least = (x, y), cost
    return best


def _places(
    size: tuple[int, int], near: Edges, room: Edges, things: Sequence[Edges]
) -> list[tuple[float, float, float]]:
    """The corners within the room that line up with things close by, each after its distance."""
    width, height = size
    least_x, most_x = room[0] + _INSET, room[2] - width - _INSET
    least_y, most_y = room[1] + _INSET, room[3] - height - _INSET
    close = _within(_CLOSE, near, things)
    own = _within(0, near, close)
    xs = [x for left, _, right, _ in own for x in (left, right + _CLEAR, left - _CLEAR - width)]
    xs += [max(right for _, _, right, _ in close) + _CLEAR, most_x]
    ys = [y for _, top, _, _ in own for y in (top, top - _CLEAR - height)]
    ys += [*(bottom + _CLEAR for _, _, _, bottom in close), least_y, most_y]
    lefts = {max(min(x, most_x), least_x) for x in xs}
    tops = {max(min(y, most_y), least_y) for y in ys}
    ideal_x, ideal_y = (near[0] + near[2] - width) / 2, (near[1] + near[3] - height) / 2
    places = [(abs(x - ideal_x) + abs(y - ideal_y), x, y) for x in lefts for y in tops]
    return sorted(places)[:_TRIED]


def _within(reach: float, part: Edges, things: Sequence[Edges]) -> list[Edges]:
    left, top, right, bottom = part[0] - reach, part[1] - reach, part[2] + reach, part[3] + reach
    return [t for t in things if t[0] < right and left < t[2] and t[1] < bottom and top < t[3]]
