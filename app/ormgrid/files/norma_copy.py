"""Saving for NORMA: a copy of the imported .orm file with the edits made here, or a new file."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ormcore.data.in_use import may_look_at
from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import unused_path
from ormgrid.files.current import CurrentFile
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.files.norma_work import norma_file
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import Role, ask, tell
from ormgrid.worker.job import Call

if TYPE_CHECKING:
    from ormcore.formats.norma.write_back import WriteBack


def save_norma_copy(current: CurrentFile, only_as_copy: bool = True) -> None:
    """Has the worker make the file, then asks where to write it."""
    title = "Back to NORMA" if only_as_copy else "Export to NORMA"
    save = after_dialogs(current.window, partial(_save, current, title))
    work = Call(norma_file, current.workspace.document, only_as_copy)
    current.reading.start(work, save, partial(_report, current))
    show_progress(current.window, current.reading, title)


def _save(current: CurrentFile, title: str, written: "WriteBack") -> None:
    if written.left_out and not _accepts_losses(current, written):
        return
    suggestion = _suggestion(current, written.is_copy)
    if path := choose_export_path(current.window, title, suggestion, "NORMA models"):
        try:
            if save_export(current.window, {path: written.data}):
                count = len(written.carried)
                changes = f" with {count} change{'s' * (count != 1)}" if written.is_copy else ""
                current.workspace.message.emit(f"Saved {path.name}{changes}.")
        except OrmgridError as error:
            _report(current, error)


def _suggestion(current: CurrentFile, is_copy: bool) -> Path:
    source = current.workspace.document.source
    if source and is_copy:
        return unused_path(Path(source.path).with_name(f"{Path(source.path).stem}-edited.orm"))
    is_file = source and may_look_at(source.path, current.named) and Path(source.path).exists()
    opened = current.origin.path or Path(source.path if source and is_file else "model")
    return unused_path(opened.with_suffix(".orm"))


def _report(current: CurrentFile, error: OrmgridError) -> None:
    tell(current.window, "No file for NORMA was saved.", str(error))


def _accepts_losses(current: CurrentFile, written: "WriteBack") -> bool:
    choice = ask(
        current.window,
        "The copy cannot carry all your edits."
        if written.is_copy
        else "A NORMA file cannot carry everything.",
        "These stay in the ormgrid document only:",
        {"Save Without Them…": Role.AcceptRole, "Cancel": Role.RejectRole},
        written.left_out,
    )
    return choice != "Cancel"
