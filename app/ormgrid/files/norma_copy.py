"""Back to NORMA: a copy of the imported .orm file with the edits made here."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ormcore.errors import OrmgridError
from ormcore.formats.overwrite import unused_path
from ormgrid.files.current import CurrentFile
from ormgrid.files.exporting import choose_export_path, save_export
from ormgrid.files.work import norma_copy
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import Role, ask, tell
from ormgrid.worker.job import Call

if TYPE_CHECKING:
    from ormcore.formats.norma.write_back import WriteBack


def save_norma_copy(current: CurrentFile) -> None:
    """Has the worker edit a copy, then asks where to write it."""
    document = current.workspace.document
    if document.source:
        save = partial(_save, current, Path(document.source.path))
        work = Call(norma_copy, document)
        current.reading.start(work, after_dialogs(current.window, save), partial(_report, current))
        show_progress(current.window, current.reading, "Back to NORMA")


def _save(current: CurrentFile, source: Path, copy: "WriteBack") -> None:
    if copy.left_out and not _accepts_losses(current, copy.left_out):
        return
    suggestion = unused_path(source.with_name(f"{source.stem}-edited.orm"))
    if path := choose_export_path(current.window, "Back to NORMA", suggestion, "NORMA models"):
        try:
            if save_export(current.window, {path: copy.data}):
                count = f"{len(copy.carried)} change{'' if len(copy.carried) == 1 else 's'}"
                current.workspace.message.emit(f"Saved {path.name} with {count}.")
        except OrmgridError as error:
            _report(current, error)


def _report(current: CurrentFile, error: OrmgridError) -> None:
    tell(current.window, "No copy for NORMA was saved.", str(error))


def _accepts_losses(current: CurrentFile, left_out: tuple[str, ...]) -> bool:
    choice = ask(
        current.window,
        "The copy cannot carry all your edits.",
        "These stay in the ormgrid document only:",
        {"Save Without Them…": Role.AcceptRole, "Cancel": Role.RejectRole},
        left_out,
    )
    return choice != "Cancel"
