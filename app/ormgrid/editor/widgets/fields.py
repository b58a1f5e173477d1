"""The fields of the forms. Each shows a value, and reports only what the user changes."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QRegularExpressionValidator, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QToolButton,
    QWidget,
)

from ormcore.language.object_types import DATA_NAMES
from ormcore.schema.elements import DataType
from ormgrid.shell.plain import tip_text

UNLIMITED = 2**31 - 1  # by default, Qt would cut a long list of values short at 32,767 characters
_NUMBERS = ("integer", "counter", "decimal", "money", "float")


class TextField(QLineEdit):
    """A line edit that commits on Enter or on leaving, and takes the change back on Escape."""

    def __init__(self, name: str, commit: Callable[[str], object], hint: str = "") -> None:
        super().__init__(placeholderText=hint, maxLength=UNLIMITED)
        self.setAccessibleName(name)
        self._commit, self._value = commit, ""
        self.editingFinished.connect(self._finish)

    def show_value(self, value: str) -> None:
        """A change elsewhere leaves alone what is being typed here."""
        if value != self._value or not (self.hasFocus() and self.isModified()):
            self._value = value
            self._restore()

    def _restore(self) -> None:
        if self.text() != self._value:
            self.setText(self._value)
            self.setCursorPosition(0)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)  # a prompt takes the focus, which would finish a second time
            if self.text() != self._value:
                self._commit(self.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._restore()
        super().keyPressEvent(event)


class TextArea(QPlainTextEdit):
    """A `TextField` of several lines. Shift+Enter starts a new one."""

    def __init__(self, name: str, commit: Callable[[str], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setFixedHeight(self.fontMetrics().lineSpacing() * 4)
        self._commit, self._value = commit, ""

    def show_value(self, value: str) -> None:
        if value != self._value or not (self.hasFocus() and self.document().isModified()):
            self._value = value
            self.setPlainText(value)

    def _finish(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._commit(self.toPlainText())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if event.key() == Qt.Key.Key_Escape:
            self.setPlainText(self._value)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not shifted:
            self._finish()
        else:
            super().keyPressEvent(event)


class ChoiceBox(QComboBox):
    """A combo box of keyed options that commits the user's choice."""

    def __init__(self, name: str, commit: Callable[[str], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self._options: list[tuple[str, str]] = []
        self.activated.connect(lambda: commit(self.currentData()))

    def show_options(self, options: Iterable[tuple[str, str]], current: str) -> None:
        """Each option is a key and its text."""
        if (listed := list(options)) != self._options:
            self._options = listed
            self.clear()
            for key, text in listed:
                self.addItem(text, key)
        self.setCurrentIndex(max(self.findData(current), 0))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not edit the schema


def check_box(text: str, tip: str, commit: Callable[[bool], object]) -> QCheckBox:
    """A check box that commits the user's clicks."""
    box = QCheckBox(text)
    box.setToolTip(tip_text(tip))
    box.clicked.connect(lambda: commit(box.isChecked()))
    return box


def button(text: str, run: Callable[[], object]) -> QPushButton:
    """A push button that Enter does not trigger by default."""
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: run())
    return made


def small_button(text: str, name: str, run: Callable[[], object]) -> QToolButton:
    """A flat button for the end of a row, with `name` as its tooltip."""
    made = QToolButton(autoRaise=True)
    made.setText(text)
    made.setAccessibleName(name)
    made.setToolTip(tip_text(name))
    made.clicked.connect(lambda: run())
    return made


class DataTypeField(QWidget):
    """A choice of data kind, with its length, decimals and sign where they apply."""

    def __init__(self, commit: Callable[[DataType], object]) -> None:
        super().__init__()
        self._value = DataType()

        def change(**fields: object) -> None:
            commit(self._value.but(**fields))

        def choose(kind: str) -> None:
            if kind != self._value.kind:
                commit(DataType().but(kind=kind))

        self._kind = ChoiceBox("Data type", choose)
        self._length = TextField("Length", lambda n: change(length=int(n or 0) or None), "any")
        self._scale = TextField("Decimals", lambda n: change(scale=int(n) if n else None), "any")
        self._unsigned = check_box("Not negative", "0 or more", lambda on: change(unsigned=on))
        self._yes_no = check_box("Y and N", "Not true and false", lambda on: change(yes_no=on))
        for field in (self._length, self._scale):
            field.setValidator(QRegularExpressionValidator("[0-9]{0,6}", field))
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.addRow(self._kind)
        self._rows.addRow("Length", self._length)
        self._rows.addRow("Decimals", self._scale)
        self._rows.addRow(self._unsigned)
        self._rows.addRow(self._yes_no)

    def show_value(self, value: DataType) -> None:
        self._value = value
        self._kind.show_options(DATA_NAMES.items(), value.kind)
        self._length.show_value(str(value.length or ""))
        self._scale.show_value("" if value.scale is None else str(value.scale))
        self._unsigned.setChecked(value.unsigned)
        self._yes_no.setChecked(value.yes_no)
        self._rows.setRowVisible(self._yes_no, value.kind == "boolean")
        self._rows.setRowVisible(self._length, value.kind in ("text", "decimal", "money"))
        self._rows.setRowVisible(self._scale, value.kind in ("decimal", "money"))
        self._rows.setRowVisible(self._unsigned, value.kind in _NUMBERS)
