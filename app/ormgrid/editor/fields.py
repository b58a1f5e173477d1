"""The inspector's fields. Each shows a value, and reports only what the user changes."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPushButton, QToolButton

from ormgrid.shell.plain import tip_text

UNLIMITED = 2**31 - 1  # by default, Qt would cut a long list of values short at 32,767 characters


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
