"""The commands of the SQL menu. The work is done in the worker process."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from ormcore.document import Dialect, Document
from ormcore.errors import OrmgridError
from ormcore.formats.sql.testdata.output import DataSet, csv_files, csv_warnings
from ormcore.relational.dialects import TITLES
from ormgrid.files.exporting import save_export
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import last_folder, tell
from ormgrid.shell.window import MainWindow
from ormgrid.sql.script_dialog import ScriptDialog
from ormgrid.sql.work import make_test_data, migration_texts, read_as
from ormgrid.worker.job import Call, Job


def show_migration(window: MainWindow, job: Job) -> None:
    document = window.workspace.document

    def show(forms: tuple[str, str, str]) -> None:
        summary, script, online = forms
        dialog = ScriptDialog(window, document, "Migration", summary, script)
        if online:
            label = "&Online: do not lock a busy table (NOT VALID, CONCURRENTLY)"
            dialog.offer_other_form(label, online)
        dialog.open()

    work = Call(migration_texts, document)
    job.start(work, after_dialogs(window, show))
    show_progress(window, job, "Writing the migration")


def show_test_data(window: MainWindow, job: Job) -> None:
    document = window.workspace.document

    def show(data: DataSet) -> None:
        rows, tables = sum(len(table.rows) for table in data.tables), len(data.tables)
        summary = f"{rows:,} rows in {tables} table{'s' * (tables != 1)}, for an empty database."
        summary += " Read the notes at the top first." * bool(data.warnings)
        dialog = ScriptDialog(window, document, "Test Data", summary, data.script)
        dialog.add_button("Save as CSV &Files…", lambda: _save_csv(window, dialog, data))
        dialog.open()

    work = Call(make_test_data, document)
    job.start(work, after_dialogs(window, show))
    show_progress(window, job, "Making test data")


def _save_csv(window: MainWindow, dialog: ScriptDialog, data: DataSet) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(
        dialog, "Folder for the CSV Files", str(last_folder())
    )
    if not chosen:
        return None
    folder = Path(chosen)
    if not save_export(window, csv_files(data, folder), dialog):
        return None
    if warnings := csv_warnings(data):
        tell(dialog, "The files were saved.", "Before you load them into a database:", warnings)
    return folder


def read_again(window: MainWindow, job: Job, dialect: Dialect) -> None:
    """Reads the script in a dialect that the user names, as one undo step."""
    workspace, before = window.workspace, window.workspace.document
    if before.source is None:
        return
    path, title = Path(before.source.path), TITLES[dialect]

    def apply(outcome: tuple[Document, list[str]]) -> None:
        if workspace.document is not before:  # the user has worked on meanwhile
            read_again(window, job, dialect)
            return
        workspace.apply(f"Read as {title}", outcome[0])
        workspace.message.emit(f"Read {path.name} as {title}.")
        if outcome[1]:
            tell(window, f"Read {path.name} as {title}.", "These could not be kept:", outcome[1])

    def report(error: OrmgridError) -> None:
        tell(window, f"{path.name} could not be read as {title}.", str(error))

    work = Call(read_as, before, path, dialect)
    job.start(work, after_dialogs(window, apply), report)
    show_progress(window, job, f"Reading {path.name}")
