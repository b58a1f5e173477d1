"""A read-only table whose last column is prose, and whose rows can be opened."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from ormgrid.shell.theme import colours

Index = QModelIndex | QPersistentModelIndex
Data = Qt.ItemDataRole
Tone = Literal["bad", "warning", "muted", "text"]
_TOP = QModelIndex()
_NAME_SHARE = 0.2  # of the width, for the column that names the subject


@dataclass(frozen=True)
class Entry:
    mark: str
    tone: Tone
    title: str
    tell: Callable[[], str]  # asked only for the rows that come into view
    subject: str
    examine: Callable[[], Sequence[str]]

    @cached_property
    def prose(self) -> str:
        return self.tell()


class _Entries(QAbstractTableModel):
    def __init__(self, headings: Sequence[str], parent: QTableView) -> None:
        super().__init__(parent)
        self.headings = headings
        self.entries: Sequence[Entry] = ()

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.headings)

    def headerData(
        self, section: int, along: Qt.Orientation, role: int = Data.DisplayRole
    ) -> object:
        named = role == Data.DisplayRole and along == Qt.Orientation.Horizontal
        return self.headings[section] if named else None

    def data(self, index: Index, role: int = Data.DisplayRole) -> object:
        entry, column = self.entries[index.row()], index.column()
        if role == Data.DisplayRole:
            return entry.prose if column == 2 else (entry.mark, entry.title)[column]
        if role == Data.ForegroundRole and column == 0:
            return getattr(colours(), entry.tone)
        if role == Data.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
        return None


class Listing(QTableView):
    opened = Signal(object)  # the Entry that was clicked, or entered from the keyboard

    def __init__(self, name: str, headings: Sequence[str], widest_mark: str) -> None:
        super().__init__()
        self._entries = _Entries(headings, self)
        self._placeholder = ""
        self._fitted: set[int] = set()
        self.setModel(self._entries)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.resizeSection(0, self.fontMetrics().horizontalAdvance(widest_mark) + 16)
        self.clicked.connect(self._open)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    @property
    def entries(self) -> Sequence[Entry]:
        return self._entries.entries

    def show_entries(self, entries: Sequence[Entry], placeholder: str) -> None:
        """Keeps the place, so that mending one problem does not lose the next."""
        scrolled, row = self.verticalScrollBar().value(), self.currentIndex().row()
        self._entries.beginResetModel()
        self._entries.entries, self._placeholder = entries, placeholder
        self._entries.endResetModel()
        self.horizontalHeader().setVisible(bool(entries))
        self.setAccessibleDescription("" if entries else placeholder)
        self._refit()
        if row >= 0 and entries:
            self.selectRow(min(row, len(entries) - 1))
        self.verticalScrollBar().setValue(scrolled)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.horizontalHeader().resizeSection(1, round(self.width() * _NAME_SHARE))
        super().resizeEvent(event)
        self._refit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._open(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.entries:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self._placeholder)

    def _open(self, index: QModelIndex) -> None:
        if index.isValid():
            self.opened.emit(self.entries[index.row()])

    def _refit(self) -> None:
        self._fitted.clear()
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Only the rows in view are measured: a large schema has thousands."""
        row = max(self.rowAt(0), 0)
        while row < len(self.entries) and self.rowViewportPosition(row) < self.viewport().height():
            if row not in self._fitted:
                self._fitted.add(row)
                self.setRowHeight(row, self.sizeHintForRow(row) + 6)
            row += 1
