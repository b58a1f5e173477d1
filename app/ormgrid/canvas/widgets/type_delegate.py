"""Paints an entry of the list of types: indented under its supertype, with its badges."""

from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from ormgrid.canvas.painting.fonts import font, text_width
from ormgrid.shell.theme import colours

DEPTH, BADGES = Qt.ItemDataRole.UserRole + 1, Qt.ItemDataRole.UserRole + 2
_INDENT, _DEEPEST, _GAP = 12, 4, 6


@dataclass(frozen=True, slots=True)
class Badge:
    """A short sign at the end of an entry."""

    text: str
    ink: Literal["bad", "warning", "good", "muted"]  # the name of a colour in the theme
    meaning: str


class TypeDelegate(QStyledItemDelegate):
    """Reads an entry's depth from the role `DEPTH`, and its badges from `BADGES`."""

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        entry = QStyleOptionViewItem(option)
        self.initStyleOption(entry, index)
        badges: tuple[Badge, ...] = index.data(BADGES) or ()
        rect = entry.rect.adjusted(_INDENT * min(index.data(DEPTH) or 0, _DEEPEST), 0, 0, 0)
        room = rect.width() - 20 - sum(text_width(badge.text, "small") + _GAP for badge in badges)
        entry.rect = rect
        entry.text = entry.fontMetrics.elidedText(entry.text, Qt.TextElideMode.ElideRight, room)
        style = entry.widget.style()
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, entry, painter, entry.widget)
        painter.save()
        painter.setFont(font("small"))
        right = rect.right()
        for badge in badges:
            right -= text_width(badge.text, "small") + _GAP
            painter.setPen(getattr(colours(), badge.ink))
            painter.drawText(right, rect.center().y() + 5, badge.text)
        painter.restore()
