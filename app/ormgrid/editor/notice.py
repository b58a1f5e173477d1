"""A line of plain text that says how things stand, or why a change is refused."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QWidget

from ormgrid.shell.theme import colours


class Notice(QLabel):
    """A wrapping plain-text label, which shows a refusal in the error colour."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.refusing = False

    def say(self, text: str, refusing: bool = False) -> None:
        self.refusing = refusing
        self.setText(f"⚠ {text}" if refusing else text)
        self.setAccessibleDescription(text)
        self._colour()

    def _colour(self) -> None:
        palette = QPalette()
        if self.refusing:
            palette.setColor(QPalette.ColorRole.WindowText, colours().bad)
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self._colour()
        super().changeEvent(event)
