"""A search field over a list, which the keyboard works as one."""

import unicodedata

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ormgrid.shell.plain import tip_text

_LONG = 20  # characters; a longer entry may be cut short, so it gets a tooltip


class FilteredList(QWidget):
    """A list in sections, filtered by what is typed above it."""

    entered = Signal()
    pointed_at = Signal(object)  # the entry that the mouse or the keyboard has come to

    def __init__(self, prompt: str, name: str) -> None:
        super().__init__()
        self.search = QLineEdit(placeholderText=prompt, clearButtonEnabled=True)
        self.search.setObjectName("search")
        self.search.setAccessibleName(prompt)
        self.items = QListWidget()
        self.items.setObjectName("choices")
        self.items.setAccessibleName(name)
        self.items.setUniformItemSizes(True)
        self.items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._sections: list[tuple[QListWidgetItem | None, list[QListWidgetItem]]] = []
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.search)
        layout.addWidget(self.items)
        self.search.textChanged.connect(self.refilter)
        self.items.setMouseTracking(True)
        self.items.itemEntered.connect(self.pointed_at.emit)
        self.items.currentItemChanged.connect(self._point_by_keyboard)
        self.search.installEventFilter(self)
        self.items.installEventFilter(self)

    def clear(self) -> None:
        self._sections.clear()
        self.items.clear()

    def add(self, text: str, heading: str = "") -> QListWidgetItem:
        above = self._sections[-1][0] if self._sections else None
        if not self._sections or heading != (above.text() if above else ""):
            above = QListWidgetItem(heading, self.items) if heading else None
            self._sections.append((above, []))
            if above:
                above.setFlags(Qt.ItemFlag.NoItemFlags)
                font = self.items.font()
                font.setBold(True)
                above.setFont(font)
        item = QListWidgetItem(" ".join(text.split()), self.items)
        if len(text) > _LONG:
            item.setToolTip(tip_text(text))
        self._sections[-1][1].append(item)
        return item

    def shown(self) -> list[QListWidgetItem]:
        return [item for _, items in self._sections for item in items if not item.isHidden()]

    def current(self) -> QListWidgetItem | None:
        item = self.items.currentItem()
        return item if item and not item.isHidden() else None

    def refilter(self) -> None:
        """Keeps the entries that have every word typed, and makes the best of them current."""
        typed = _folded(self.search.text())
        for heading, items in self._sections:
            for item in items:
                item.setHidden(not all(word in _folded(item.text()) for word in typed.split()))
            if heading:
                heading.setHidden(all(item.isHidden() for item in items))
        if shown := self.shown():
            starting = (item for item in shown if _folded(item.text()).startswith(typed))
            self.items.setCurrentItem(next(starting, shown[0]))

    def _point_by_keyboard(self, item: QListWidgetItem | None) -> None:
        if self.items.hasFocus() or self.search.hasFocus():
            self.pointed_at.emit(item)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        typing = event.text().strip().isprintable() and bool(event.text().strip())
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        elif watched is self.search and event.key() == Qt.Key.Key_Down:
            self.items.setFocus()
        elif watched is self.items and (typing or event.key() == Qt.Key.Key_Backspace):
            self.search.setFocus()
            QApplication.sendEvent(self.search, event)
        else:
            return False
        return True


def _folded(text: str) -> str:
    """Without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
