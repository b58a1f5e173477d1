"""Back to NORMA: a copy of the imported .orm file with the edits made here."""

from pathlib import Path

from ormcore.atomic import write_atomically
from ormcore.errors import OrmgridError
from ormcore.formats.document.writer import refuse_protected
from ormgrid.files.current import CurrentFile
from ormgrid.shell.prompts import Role, ask, choose_to_save, tell


def save_norma_copy(current: CurrentFile) -> None:
    try:
        _save(current)
    except OrmgridError as error:
        tell(current.window, "No copy for NORMA was saved.", str(error))


def _save(current: CurrentFile) -> None:
    from ormcore.formats.norma.write_back import write_back

    document = current.workspace.document
    if document.source is None:
        return
    copy = write_back(document)
    if copy.left_out and not _accepts_losses(current, copy.left_out):
        return
    source = Path(document.source.path)
    suggestion = source.with_name(f"{source.stem}-edited.orm")
    if path := choose_to_save(current.window, "Back to NORMA", suggestion, "NORMA models"):
        refuse_protected(document, path)
        write_atomically(path, copy.data)
        count = f"{len(copy.carried)} change{'' if len(copy.carried) == 1 else 's'}"
        current.workspace.message.emit(f"Saved {path.name} with {count}.")


def _accepts_losses(current: CurrentFile, left_out: tuple[str, ...]) -> bool:
    choice = ask(
        current.window,
        "The copy cannot carry all your edits.",
        "It takes changes to uniqueness, mandatory and ring constraints, and to independence. "
        "These stay in the ormgrid document only:",
        {"Save Without Them…": Role.AcceptRole, "Cancel": Role.RejectRole},
        left_out,
    )
    return choice != "Cancel"
