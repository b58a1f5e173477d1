"""The field that holds a type's examples, one a line, and takes tables from elsewhere."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Signal
from PySide6.QtGui import QTextCursor, QTextFormat
from PySide6.QtWidgets import QInputDialog, QPlainTextEdit, QTextEdit

from ormcore.errors import InputError
from ormcore.schema.elements import DataType
from ormcore.values.entry.pasted import ValueColumn, Wanted, find_columns, read_column
from ormgrid.shell.theme import colours, faded

_PASTED = "The pasted text"


class ValueList(QPlainTextEdit):
    """The examples of one type, one on each line."""

    refused = Signal(str)
    noted = Signal(list)  # what a paste or a file had that is not in the lines as it was written

    def __init__(self) -> None:
        super().__init__()
        self.wanted = Wanted(DataType(), ())
        self.setTabChangesFocus(True)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setAccessibleName("Examples, one on each line")
        self.setPlaceholderText("One on each line. Type them, or paste a column.")

    @property
    def lines(self) -> list[str]:
        return self.toPlainText().split("\n")

    def load(self, path: Path) -> None:
        """Replaces the lines with a column of a CSV file."""
        from ormcore.data.examples import columns_of_file  # it loads DuckDB

        try:
            values = self._values(columns_of_file(path, self.wanted), path.name)
        except InputError as error:
            self.refused.emit(str(error))
            return
        if values:
            self.selectAll()
            self.insertPlainText("\n".join(values))
            self.moveCursor(QTextCursor.MoveOperation.Start)

    def insertFromMimeData(self, source: QMimeData) -> None:
        files = [url.toLocalFile() for url in source.urls() if url.isLocalFile()]
        if files:
            self.load(Path(files[0]))
            return
        try:
            values = self._values(find_columns(source.text(), _PASTED, self.wanted), _PASTED)
        except InputError as error:
            self.refused.emit(str(error))
            return
        cursor = self.textCursor()
        if len(values) > 1:  # whole lines, which must not run into their neighbours
            cursor.removeSelectedText()
            if not cursor.atBlockStart():
                cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock)
            values = [""] * (not cursor.atBlockStart()) + values + [""] * (not cursor.atBlockEnd())
            self.setTextCursor(cursor)
        if values:
            self.insertPlainText("\n".join(values))

    def mark(self, line: int | None) -> None:
        """Tints the line that a message is about."""
        marks = []
        if line is not None:
            mark = QTextEdit.ExtraSelection()
            mark.cursor = QTextCursor(self.document().findBlockByNumber(line - 1))
            mark.format.setBackground(faded(colours(self.palette()).bad, 0.2))
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
            marks.append(mark)
        self.setExtraSelections(marks)

    def _values(self, columns: list[ValueColumn], file: str) -> list[str]:
        if not columns:
            raise InputError(file, "it holds no values.")
        chosen = columns[0] if len(columns) == 1 else self._choose(columns)
        if chosen is None:
            return []
        values, notes = read_column(chosen, file, self.wanted.data_type)
        if notes:
            self.noted.emit([f"{file}:", *map(str, notes)])
        return values

    def _choose(self, columns: list[ValueColumn]) -> ValueColumn | None:
        names = [f"{at}: {column.title[:60]}" for at, column in enumerate(columns, 1)]
        question = "Which column holds the values?"
        name, accepted = QInputDialog.getItem(self, "Example values", question, names, 0, False)
        return columns[names.index(name)] if accepted else None
