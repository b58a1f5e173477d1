"""A read-only table of entries, each of which can be opened, and may offer a fix."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QPushButton, QTableView, QVBoxLayout, QWidget

from ormgrid.analysis.work import Entry
from ormgrid.shell.plain import menu_text
from ormgrid.shell.theme import colours

Index = QModelIndex | QPersistentModelIndex
Data = Qt.ItemDataRole
_TOP = QModelIndex()
_NAME_SHARE = 0.2  # of the width, for the column that names the subject
_TEXT = 2  # the column of prose


class _EntryModel(QAbstractTableModel):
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
            return (entry.label, entry.title, entry.text)[column]
        if role == Data.ForegroundRole and column == 0:
            return getattr(colours(), entry.tone)
        if role == Data.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
        return None


class EntryTable(QTableView):
    """Rows of wrapped text, with a button under each problem that has a fix, or rows to show."""

    opened = Signal(object)  # the Entry that was clicked, or entered from the keyboard
    pressed_under = Signal(object)  # the Entry whose button was pressed

    def __init__(self, name: str, headings: Sequence[str], widest_label: str) -> None:
        super().__init__()
        self._model = _EntryModel(headings, self)
        self._placeholder = ""
        self._fitted: set[int] = set()
        self.setModel(self._model)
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
        header.resizeSection(0, self.fontMetrics().horizontalAdvance(widest_label) + 16)
        self.clicked.connect(self._open)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    @property
    def entries(self) -> Sequence[Entry]:
        return self._model.entries

    def show_entries(self, entries: Sequence[Entry], placeholder: str) -> None:
        """Replaces the rows. It keeps the place, so that fixing one does not lose the next."""
        if entries and entries is self.entries:
            return
        scrolled, row = self.verticalScrollBar().value(), self.currentIndex().row()
        self._model.beginResetModel()
        self._model.entries, self._placeholder = entries, placeholder
        self._model.endResetModel()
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
        """Sets the heights of the rows in view only, since a large schema has thousands."""
        row = max(self.rowAt(0), 0)
        while row < len(self.entries) and self.rowViewportPosition(row) < self.viewport().height():
            if row not in self._fitted:
                self._fitted.add(row)
                height = self.sizeHintForRow(row) + 6
                self.setRowHeight(row, height + self._add_button(row))
            row += 1

    def _add_button(self, row: int) -> int:
        """Gives a row its button, and returns the height that this takes."""
        index, entry = self._model.index(row, _TEXT), self.entries[row]
        if not entry.offer:
            return 0
        if not self.indexWidget(index):
            cell, button = QWidget(), QPushButton(menu_text(entry.offer))
            button.clicked.connect(lambda: self.pressed_under.emit(entry))
            layout = QVBoxLayout(cell)
            layout.setContentsMargins(3, 0, 0, 5)
            layout.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
            self.setIndexWidget(index, cell)
        return self.indexWidget(index).sizeHint().height()
