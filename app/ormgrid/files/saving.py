"""Save and Save As. Each says whether the document is now safe on disk."""

import hashlib
import os
from pathlib import Path

from ormcore.atomic import WriteError
from ormcore.data.in_use import may_look_at
from ormcore.formats.document.bundled import is_bundled
from ormcore.formats.document.sources import digest_of
from ormcore.formats.document.stored import SUFFIX
from ormgrid.files.current import CurrentFile
from ormgrid.files.origin import Origin
from ormgrid.files.settings import add_recent
from ormgrid.shell.panes import finish_typing
from ormgrid.shell.prompts import Role, ask, choose_to_save, last_folder


def save(current: CurrentFile) -> bool:
    """Writes the document to its file, or asks for one if it has none."""
    finish_typing()
    path = current.origin.path
    if path is None:
        return save_as(current)
    if os.path.exists(path) and digest_of(path) != current.origin.digest:
        return _save_over_changes(current, path)
    return _write(current, path)


def save_as(current: CurrentFile) -> bool:
    finish_typing()
    path = choose_to_save(current.window, "Save As", _suggestion(current), "ormgrid documents")
    return path is not None and _write(current, path)


def may_leave(current: CurrentFile) -> bool:
    """Whether the document may go, once the user has saved or discarded any changes."""
    finish_typing()
    if not current.modified:
        return True
    question, explanation, verb = _save_question(current)
    choices = {verb: Role.AcceptRole, "Discard": Role.DestructiveRole, "Cancel": Role.RejectRole}
    choice = ask(current.window, question, explanation, choices)
    return save(current) if choice == verb else choice == "Discard"


def _save_question(current: CurrentFile) -> tuple[str, str, str]:
    """The question, its explanation and its button, which say what Save would write."""
    name, lost = current.origin.name, "Your changes are lost if you do not save."
    if current.origin.path:
        return f"Save the changes to {name}?", lost, "Save"
    if current.origin == Origin():
        return "Save your work as an ormgrid document?", lost, "Save As…"
    explanation = (
        f"{name} itself stays as it is. Your edits, grids and answers go into a file of their "
        f"own, such as {_suggestion(current).name}. {lost}"
    )
    return f"Save your work on {name} as an ormgrid document?", explanation, "Save As…"


def _suggestion(current: CurrentFile) -> Path:
    source = current.workspace.document.source
    is_near = source and may_look_at(source.path, current.named)
    is_own = source and is_near and not is_bundled(Path(source.path))
    folder = Path(source.path).parent if source and is_own else last_folder()
    return current.origin.path or folder / (Path(current.origin.name).stem + SUFFIX)


def _save_over_changes(current: CurrentFile, path: Path) -> bool:
    choice = ask(
        current.window,
        f"{path.name} has changed on disk since you opened or saved it.",
        "Save under another name to keep both versions. Overwriting loses the one on disk.",
        {"Save As…": Role.AcceptRole, "Overwrite": Role.DestructiveRole, "Cancel": Role.RejectRole},
    )
    if choice == "Save As…":
        return save_as(current)
    return choice == "Overwrite" and _write(current, path)


def _write(current: CurrentFile, path: Path) -> bool:
    from ormcore.formats.document.writer import save_document

    current.about_to_save.emit()
    try:
        data = save_document(current.workspace.document, path)
    except WriteError as error:
        choices = {"Save As…": Role.AcceptRole, "Cancel": Role.RejectRole}
        choice = ask(current.window, "The document was not saved.", str(error), choices)
        return choice == "Save As…" and save_as(current)
    current.saved_as(path, hashlib.sha256(data).hexdigest())
    add_recent(path)
    current.workspace.message.emit(f"Saved {path.name}.")
    return True
