"""Shows a script, to read, copy or save."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.document.sources import namesake
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.shell.plain import plain_label
from ormgrid.shell.prompts import last_folder, tell
from ormgrid.shell.window import MainWindow


class ScriptDialog(QDialog):
    """A read-only script with a line about it. Saving it closes the dialog."""

    def __init__(
        self, window: MainWindow, document: Document, title: str, summary: str, script: str
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._script = window, document, script
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(860, window.width()), min(600, window.height()))
        self.summary = plain_label()
        self.summary.setText(summary)
        self.summary.setWordWrap(True)
        self.editor = QPlainTextEdit(script, readOnly=True)
        self.editor.setAccessibleName(title)
        self.editor.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._buttons.rejected.connect(self.reject)
        self.add_button("Cop&y", self._copy)
        self.add_button("&Save…", self._save)
        self._layout = QVBoxLayout(self)
        self._middle = QHBoxLayout()
        self._middle.addWidget(self.editor)
        self._layout.addWidget(self.summary)
        self._layout.addLayout(self._middle, stretch=1)
        self._layout.addWidget(self._buttons)
        self.summary.setVisible(bool(summary))

    @property
    def stem(self) -> str:
        """What the names of its files start with."""
        return namesake(self._document).stem

    def show_script(self, summary: str, script: str | None) -> None:
        """Shows another script at the same place. While there is none, nothing can be saved."""
        self.summary.setText(summary)
        self.summary.show()
        for button in self._buttons.buttons():
            is_action = self._buttons.buttonRole(button) == QDialogButtonBox.ButtonRole.ActionRole
            button.setEnabled(script is not None or not is_action)
        self.editor.setEnabled(script is not None)
        if script is not None:
            self._script, at = script, self.editor.verticalScrollBar().value()
            self.editor.setPlainText(script)
            self.editor.verticalScrollBar().setValue(at)

    def add_beside(self, widget: QWidget) -> None:
        self._middle.insertWidget(0, widget)

    def add_button(self, text: str, run: Callable[[], Path | None]) -> QPushButton:
        """Adds a button. `run` returns the path that it has written to, if any."""

        def clicked() -> None:
            try:
                path = run()
            except OrmgridError as error:
                tell(self, "Nothing was saved.", str(error))
                return
            if path:
                self._window.workspace.message.emit(f"Saved to {path}")
                self.accept()

        button = self._buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
        button.clicked.connect(clicked)
        return button

    def offer_other_form(self, text: str, script: str) -> None:
        """Adds a check box that puts another script in the place of the first."""
        first = self._script

        def switch(checked: bool) -> None:
            self._script = script if checked else first
            self.editor.setPlainText(self._script)

        box = QCheckBox(text)
        box.toggled.connect(switch)
        self._layout.insertWidget(self._layout.indexOf(self._buttons), box)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._script)
        self._window.workspace.message.emit("Copied the script.")

    def _save(self) -> Path | None:
        title = self.windowTitle()
        name = f"{self.stem}-{title.lower().replace(' ', '-')}.sql"
        path = choose_export_path(self, f"Save {title}", last_folder() / name, "SQL scripts")
        saved = path and save_export(self._window, {path: self._script.encode()}, self)
        return path if saved else None
