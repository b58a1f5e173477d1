"""Shows the tables that a model maps to, while the user chooses the dialect and the subtypes."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ormcore.errors import OrmgridError
from ormcore.formats.sql.created import Creation, sqlite_database
from ormcore.relational.dialects import TITLES, usual_dialect
from ormcore.relational.rmap.grouping import separable
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.shell.prompts import last_folder
from ormgrid.shell.window import MainWindow
from ormgrid.sql.script_dialog import ScriptDialog
from ormgrid.sql.work import make_tables
from ormgrid.worker.job import Call, Job

_ID = Qt.ItemDataRole.UserRole


class TablesDialog(ScriptDialog):
    """The script for a new database. The choice of subtypes is an edit of the document."""

    def __init__(self, window: MainWindow, with_rows: bool) -> None:
        document = window.workspace.document
        super().__init__(window, document, "Database", "", "")
        self._job = Job(self)
        self.finished.connect(self._job.cancel)
        self.resize(min(1020, window.width()), min(660, window.height()))
        self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.dialects, self.rows = QComboBox(), QCheckBox("With &test data")
        self.rows.setChecked(with_rows)
        for dialect, title in TITLES.items():
            self.dialects.addItem(title, dialect)
        self.dialects.setCurrentIndex(self.dialects.findData(usual_dialect(document)))
        self.subtypes = QListWidget()
        for subtype in separable(document.schema):
            item = QListWidgetItem(subtype.name, self.subtypes)
            item.setData(_ID, subtype.id)
            is_separate = subtype.id in document.separate
            item.setCheckState(Qt.CheckState.Checked if is_separate else Qt.CheckState.Unchecked)
        self.add_beside(self._choices())
        self._as_file = self.add_button("Save as SQLite &File…", self._save_database)
        self.dialects.currentIndexChanged.connect(self._refresh)
        self.rows.toggled.connect(self._refresh)
        self.subtypes.itemChanged.connect(self._choose_subtype)
        self._refresh()

    def _choices(self) -> QWidget:
        panel, label = QWidget(), QLabel("&Database:")
        label.setBuddy(self.dialects)
        layout = QVBoxLayout(panel)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (label, self.dialects, self.rows):
            layout.addWidget(widget)
        if self.subtypes.count():
            label = QLabel("S&ubtypes with their own table:")
            label.setBuddy(self.subtypes)
            layout.addSpacing(8)
            layout.addWidget(label)
            layout.addWidget(self.subtypes)
        else:
            layout.addStretch()
        panel.setFixedWidth(max(label.sizeHint().width(), self.dialects.sizeHint().width()) + 8)
        return panel

    def _choose_subtype(self, item: QListWidgetItem) -> None:
        workspace, is_separate = self._window.workspace, item.checkState() == Qt.CheckState.Checked
        others = tuple(key for key in workspace.document.separate if key != item.data(_ID))
        separate = (*others, item.data(_ID)) if is_separate else others
        step = f"{'Separate' if is_separate else 'Absorb'} {item.text()}"
        workspace.apply(step, replace(workspace.document, separate=separate))
        self._refresh()

    def _refresh(self) -> None:
        """Until the new script is there, the old one cannot be saved in its place."""

        def show(creation: Creation) -> None:
            self.show_script(" ".join([creation.summary, *creation.notes[:1]]), creation.script)

        def report(error: OrmgridError) -> None:
            self.show_script(str(error), None)

        dialect, document = self.dialects.currentData(), self._window.workspace.document
        self._as_file.setVisible(dialect == "sqlite")
        self.show_script("Working out the tables…", None)
        self._job.start(Call(make_tables, document, dialect, self.rows.isChecked()), show, report)

    def _save_database(self) -> Path | None:
        name = last_folder() / f"{self.stem}.sqlite"
        path = choose_export_path(self, "Save SQLite Database", name, "SQLite databases")
        saved = path and save_export(self._window, {path: sqlite_database(self._script)}, self)
        return path if saved else None
