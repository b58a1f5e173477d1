"""Where the window's exports go. The user is asked before one replaces their own work."""

import os
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ormcore.atomic import WriteError
from ormcore.formats.overwrite import OverwriteError, write_exports
from ormgrid.files.current import CurrentFile
from ormgrid.shell.prompts import Role, ask, choose_to_save
from ormgrid.shell.window import MainWindow


def choose_export_path(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    """A file for an export. The chooser does not ask about replacing it, as `save_export` does."""
    return choose_to_save(parent, title, suggestion, kind, confirm=False)


def save_export(
    window: MainWindow, files: Mapping[Path, bytes], parent: QWidget | None = None
) -> bool:
    """Writes all the files of an export, unless the user declines. Raises `WriteError`."""
    document, current = window.workspace.document, window.findChild(CurrentFile)
    opened = current.origin.path if current else None
    for path in files:
        if opened and os.path.exists(opened) and os.path.exists(path) and path.samefile(opened):
            raise WriteError(path, "it is the open document; choose another name")
    try:
        write_exports(files, document)
    except OverwriteError as error:
        if not _agrees(parent or window, error.causes):
            return False
        write_exports(files, document, force=True)
    return True


def _agrees(parent: QWidget, causes: Mapping[Path, str]) -> bool:
    first, *others = causes
    choices = {"Cancel": Role.RejectRole, "Replace": Role.DestructiveRole}
    if others:
        question = f"Replace {len(causes)} files in {first.parent.name}?"
        why = "They are not what ormgrid last wrote there, so they may hold your own work."
    else:
        question = f"Replace {first.name}?"
        why = "It is not what ormgrid last wrote there, so it may hold your own work."
    names = [path.name for path in causes] if others else []
    return ask(parent, question, why, choices, names, escape="Cancel") == "Replace"
