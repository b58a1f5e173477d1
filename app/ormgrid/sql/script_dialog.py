"""Shows a script, to read, copy or save."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import write_export
from ormgrid.shell.plain import plain_label
from ormgrid.shell.prompts import choose_to_save, last_folder, tell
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
        layout = QVBoxLayout(self)
        for widget in (self.summary, self.editor, self._buttons):
            layout.addWidget(widget)
        self.summary.setVisible(bool(summary))

    def add_button(self, text: str, run: Callable[[], Path | None]) -> None:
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

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._script)
        self._window.workspace.message.emit("Copied the script.")

    def _save(self) -> Path | None:
        source, title = self._document.source, self.windowTitle()
        name = f"{Path(source.path).stem if source else ''}-{title.lower().replace(' ', '-')}.sql"
        if path := choose_to_save(self, f"Save {title}", last_folder() / name, "SQL scripts"):
            write_export(path, self._script.encode(), self._document)
        return path
