"""The little table of a question, with its marked cells."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from ormgrid.review.widgets import breakable
from ormgrid.shell.theme import colours

if TYPE_CHECKING:
    from ormcore.review.wording.plain import Cell

_ACROSS, _DOWN = 9, 5  # the padding of a cell
_HEADING = "heading"
_WRAPPED = Qt.TextFlag.TextWordWrap.value | Qt.AlignmentFlag.AlignLeft.value
_Lines = list[list[tuple[str, str]]]  # each cell's text and mark


class LittleTable(QWidget):
    """In a narrow panel its cells wrap, and if that is not enough it lies on its side."""

    def __init__(self, headers: Sequence[str], rows: Sequence[Sequence["Cell"]]) -> None:
        super().__init__()
        self.lines: _Lines = [[(breakable(text), _HEADING) for text in headers]]
        self.lines += [[(breakable(text), mark) for text, mark in row] for row in rows]
        self._layouts: dict[int, tuple[_Lines, list[int], list[int]]] = {}
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        told = (
            ", ".join(map(": ".join, zip(headers, (c.text for c in row), strict=False)))
            for row in rows
        )
        self.setAccessibleName("; ".join(told))

    def sizeHint(self) -> QSize:
        return QSize(self.width(), self.heightForWidth(self.width()))

    def heightForWidth(self, width: int) -> int:
        return sum(self.laid_out(width)[2]) + 1

    def laid_out(self, width: int) -> tuple[_Lines, list[int], list[int]]:
        """The cells as they are drawn, the widths of the columns, and the heights of the rows."""
        if width not in self._layouts:
            lines, room = self.lines, width - 1
            turned = [list(column) for column in zip(*lines, strict=True)]
            upright = sum(self._widths(lines, wrapped=True))
            if room < upright > sum(self._widths(turned, wrapped=True)):
                lines = turned
            widths = _fitted(self._widths(lines, wrapped=True), self._widths(lines), room)
            heights = [
                max(self._box(t, m, w).height() for (t, m), w in zip(line, widths, strict=True))
                + 2 * _DOWN
                for line in lines
            ]
            self._layouts[width] = lines, widths, heights
        return self._layouts[width]

    def _font(self, mark: str) -> QFont:
        font = self.font()
        font.setBold(mark == _HEADING)
        return font

    def _widths(self, lines: _Lines, wrapped: bool = False) -> list[int]:
        width = 0 if wrapped else 10_000
        return [
            max(self._box(text, mark, width).width() for text, mark in column) + 2 * _ACROSS + 1
            for column in zip(*lines, strict=True)
        ]

    def _box(self, text: str, mark: str, width: int) -> QRect:
        room = QRect(0, 0, max(width - 2 * _ACROSS, 1), 10_000)
        return QFontMetrics(self._font(mark)).boundingRect(room, _WRAPPED, text or " ")

    def paintEvent(self, event: QPaintEvent) -> None:
        lines, widths, heights = self.laid_out(self.width())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row, line in enumerate(lines):
                for column, (text, mark) in enumerate(line):
                    corner = sum(widths[:column]), sum(heights[:row])
                    self._paint_cell(
                        painter, QRect(*corner, widths[column], heights[row]), text, mark
                    )

    def _paint_cell(self, painter: QPainter, cell: QRect, text: str, mark: str) -> None:
        theme, lacking = colours(), mark in ("missing", "dangling")
        painter.setPen(theme.line)
        painter.setBrush(theme.header if mark == _HEADING else theme.surface)
        painter.drawRect(QRectF(cell).translated(0.5, 0.5))
        inner = cell.adjusted(_ACROSS, _DOWN, -_ACROSS, 0)
        if mark and mark != _HEADING:
            dashed = QPen(theme.muted, 1, Qt.PenStyle.DashLine)
            painter.setPen(dashed if lacking else QPen(theme.shared_line))
            painter.setBrush(theme.surface if lacking else theme.shared)
            box = QRectF(self._box(text, mark, cell.width()).translated(inner.topLeft()))
            painter.drawRoundedRect(box.adjusted(-4.5, -1.5, 4.5, 1.5), 4, 4)
        painter.setPen(theme.text)
        painter.setFont(self._font(mark))
        painter.drawText(inner, _WRAPPED, text)


def _fitted(least: list[int], most: list[int], room: int) -> list[int]:
    """Widths between those of the longest words and of the whole texts, within the room."""
    if sum(most) <= room:
        return most
    if sum(least) >= room:
        return [max(width * room // sum(least), 1) for width in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + int((high - low) * share) for low, high in zip(least, most, strict=True)]
