"""Export as Sentences: the schema as a text file that opens again."""

from functools import partial
from typing import TYPE_CHECKING

from ormcore.errors import OrmgridError
from ormcore.formats.document.sources import is_source_of, namesake
from ormcore.formats.overwrite import unused_path
from ormgrid.editor.work import sentences_of
from ormgrid.files.current import CurrentFile
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import Role, ask, tell
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
    from ormcore.formats.sentences.writer import Written

_TITLE = "Export as Sentences"


def export_sentences(window: MainWindow) -> None:
    """Has the worker write the text, then asks where it goes."""
    job, save = Job(window), after_dialogs(window, partial(_save, window))
    job.start(Call(sentences_of, window.workspace.schema), save, partial(_report, window))
    show_progress(window, job, _TITLE)


def _save(window: MainWindow, written: "Written") -> None:
    choices = {"Export Without Them…": Role.AcceptRole, "Cancel": Role.RejectRole}
    question, lead = "The text cannot carry everything.", "These stay in the document only:"
    if written.left_out and ask(window, question, lead, choices, written.left_out) == "Cancel":
        return
    current = window.findChild(CurrentFile)
    opened = (current and current.origin.path) or namesake(window.workspace.document)
    suggestion = opened.with_suffix(".txt")
    if is_source_of(window.workspace.document, suggestion):
        suggestion = unused_path(suggestion)
    if path := choose_export_path(window, _TITLE, suggestion, "Sentences"):
        try:
            if save_export(window, {path: written.text.encode()}):
                window.workspace.message.emit(f"Exported {path.name}.")
        except OrmgridError as error:
            _report(window, error)


def _report(window: MainWindow, error: OrmgridError) -> None:
    tell(window, "The sentences were not exported.", str(error))
