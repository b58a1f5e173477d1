"""The real rows that break a rule. They are only shown, and copied if the user asks."""

import csv
import io

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ormcore.data.checking import Verdict
from ormcore.data.searches import Excerpt
from ormcore.export.widths import visible
from ormgrid.shell.plain import plain_label
from ormgrid.shell.theme import colours

_WIDEST_COLUMN = 320


class RowsDialog(QDialog):
    """A modeless dialog with a table for each of a verdict's excerpts."""

    def __init__(self, parent: QWidget, message: str, verdict: Verdict) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Rows That Break a Rule")
        self.tables = [_RowsTable(excerpt) for excerpt in verdict.excerpts]
        shown = sum(len(excerpt.rows) for excerpt in verdict.excerpts)
        is_cut = verdict.counts is not None and shown < verdict.counts.against
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(message + f" Here are {shown:,} of them." * is_cut))
        for excerpt, table in zip(verdict.excerpts, self.tables, strict=True):
            if self.tables[1:]:
                layout.addWidget(plain_label(excerpt.table))
            layout.addWidget(table, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout.addWidget(buttons)
        self.resize(600, min(170 + 70 * len(self.tables) + 30 * shown, 520))


class _RowsTable(QTableWidget):
    def __init__(self, excerpt: Excerpt) -> None:
        super().__init__(len(excerpt.rows), len(excerpt.columns))
        self._rows = excerpt.rows
        self.setAccessibleName(f"Rows of {excerpt.table}")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.ContiguousSelection)
        self.setTabKeyNavigation(False)
        self.setHorizontalHeaderLabels(excerpt.columns)
        self.verticalHeader().hide()
        for at, row in enumerate(excerpt.rows):
            for column, value in enumerate(row):
                self.setItem(at, column, item := QTableWidgetItem(visible(value)))
                if value is None:
                    item.setForeground(colours().muted)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.resizeColumnsToContents()
        for column in range(self.columnCount()):
            header.resizeSection(column, min(header.sectionSize(column) + 24, _WIDEST_COLUMN))
        header.setStretchLastSection(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt would copy one cell only."""
        if event.matches(QKeySequence.StandardKey.Copy) and self.selectedRanges():
            area, text = self.selectedRanges()[0], io.StringIO()
            rows = self._rows[area.topRow() : area.bottomRow() + 1]
            cells = (row[area.leftColumn() : area.rightColumn() + 1] for row in rows)
            csv.writer(text, "excel-tab", lineterminator="\n").writerows(cells)
            QApplication.clipboard().setText(text.getvalue().removesuffix("\n"))
        else:
            super().keyPressEvent(event)
