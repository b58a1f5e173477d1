"""Message boxes and file choosers. Whatever they show is plain text."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

Role = QMessageBox.ButtonRole
_LISTED = 12  # more lines than this push the buttons off a small screen
_FOLDER = "files/folder"
_OTHER_SUFFIXES = {".sqlite": (".db", ".sqlite3"), ".html": (".htm",)}  # of the same format
_UNFIT_FOR_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]')


def ask(
    parent: QWidget,
    question: str,
    explanation: str,
    choices: dict[str, Role],
    items: Sequence[str] = (),
    escape: str | None = None,
) -> str:
    """The choice that the user makes. The first is the default; Escape is `escape`, or the last."""
    box = QMessageBox(QMessageBox.Icon.Warning, "ormgrid", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    listed = "\n".join(f"• {item}" for item in items[:_LISTED])
    if len(items) > _LISTED:
        listed += f"\n… and {len(items) - _LISTED} more, under Show Details."
        box.setDetailedText("\n".join(items))
    box.setText("\n\n".join(part for part in (question, explanation, listed) if part))
    buttons = [box.addButton(text, role) for text, role in choices.items()]
    box.setDefaultButton(buttons[0])
    way_out = list(choices).index(escape) if escape else -1
    box.setEscapeButton(buttons[way_out])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return list(choices)[buttons.index(clicked) if clicked in buttons else way_out]


def tell(parent: QWidget, headline: str, explanation: str, items: Sequence[str] = ()) -> None:
    """Shows a message with an OK button."""
    ask(parent, headline, explanation, {"OK": Role.AcceptRole}, items)


def last_folder() -> Path:
    """Where the user last chose a file."""
    folder = Path(str(QSettings().value(_FOLDER, "")))
    return folder if folder.is_absolute() and os.path.isdir(folder) else Path.cwd()


def suggested_path(name: str, suffix: str) -> Path:
    """A file in the last folder, named as nearly after a user's text as file systems allow."""
    stem = _UNFIT_FOR_FILE_NAMES.sub("_", name)[:60].strip(". ") or "Untitled"
    return last_folder() / f"{stem}{suffix}"


def choose_several(parent: QWidget, title: str, filters: Sequence[str]) -> list[Path]:
    """The existing files that the user chooses."""
    dialog = QFileDialog(parent, title, str(last_folder()))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilters(filters)
    return _all_chosen(dialog)


def choose_to_open(parent: QWidget, title: str, filters: Sequence[str]) -> Path | None:
    """The existing file that the user chooses, or None."""
    dialog = QFileDialog(parent, title, str(last_folder()))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters(filters)
    return _chosen(dialog)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    """The existing folder that the user chooses, or None."""
    dialog = QFileDialog(parent, title, str(last_folder()))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)


def choose_to_save(
    parent: QWidget, title: str, suggestion: Path, kind: str, confirm: bool = True
) -> Path | None:
    """A file with the suggestion's suffix. With `confirm`, the user has agreed to replace it."""
    dialog = QFileDialog(parent, title, str(suggestion.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not confirm)
    suffixes = (suggestion.suffix.lower(), *_OTHER_SUFFIXES.get(suggestion.suffix, ()))
    dialog.setNameFilter(f"{kind} (*{' *'.join(suffixes)})")
    dialog.setDefaultSuffix(suggestion.suffix[1:])
    dialog.selectFile(suggestion.name)
    path = _chosen(dialog)
    if path is None or path.suffix.lower() in suffixes:
        return path
    path = path.with_name(path.name + suggestion.suffix)  # the dialog has not asked about this one
    if not (confirm and os.path.exists(path)):
        return path
    choices = {"Replace": Role.DestructiveRole, "Cancel": Role.RejectRole}
    choice = ask(parent, f"{path.name} exists. Replace it?", "", choices)
    return path if choice == "Replace" else None


def _chosen(dialog: QFileDialog) -> Path | None:
    return next(iter(_all_chosen(dialog)), None)


def _all_chosen(dialog: QFileDialog) -> list[Path]:
    files = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if files:
        QSettings().setValue(_FOLDER, str(files[0].parent))
    return files
