"""The files that were last opened or saved."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QMenu

_KEY = "files/recent"
_KEPT = 9


def recent_files() -> list[Path]:
    """The recent files, newest first."""
    stored = QSettings().value(_KEY) or []  # an INI file gives a list of one as its bare item
    return [Path(str(entry)) for entry in (stored if isinstance(stored, list) else [stored])]


def add_recent(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    QSettings().setValue(_KEY, list(map(str, paths))[:_KEPT])


def fill_recent_menu(menu: QMenu, open_file: Callable[[Path], object]) -> None:
    menu.clear()
    paths = recent_files()
    for number, path in enumerate(paths, start=1):
        text = f"{path.name} — {path.parent}".replace("&", "&&")
        menu.addAction(f"&{number}  {text}", partial(open_file, path))
    menu.addSeparator()
    menu.addAction("&Clear List", lambda: QSettings().remove(_KEY)).setEnabled(bool(paths))
