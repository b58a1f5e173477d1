"""What is kept from one run to the next: the data folder, recent files and the window's layout."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths
from PySide6.QtWidgets import QMainWindow, QMenu

if TYPE_CHECKING:
    from ormcore.formats.locations import ModelLocation


def data_folder() -> Path:
    """The folder for journals and the error log."""
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(shared, "ormgrid")


_KEY = "files/recent"
_KEPT = 9


def recent_files() -> list[Path | str]:
    """The recent files and folders, and the URLs of servers, newest first."""
    stored = QSettings().value(_KEY) or []  # an INI file gives a list of one as its bare item
    entries = map(str, stored if isinstance(stored, list) else [stored])
    return [entry if "://" in entry else Path(entry) for entry in entries]


def add_recent(location: "ModelLocation") -> None:
    entries = dict.fromkeys(map(str, [location, *recent_files()]))  # a URL's text has no password
    QSettings().setValue(_KEY, list(entries)[:_KEPT])


def fill_recent_menu(menu: QMenu, open_file: Callable[[Path | str], object]) -> None:
    menu.clear()
    paths = recent_files()
    for number, path in enumerate(paths, start=1):
        text = f"{path.name} — {path.parent}" if isinstance(path, Path) else path
        menu.addAction(f"&{number}  {text.replace('&', '&&')}", partial(open_file, path))
    menu.addSeparator()
    menu.addAction("&Clear List", lambda: QSettings().remove(_KEY)).setEnabled(bool(paths))


def store_window_state(window: QMainWindow) -> None:
    settings = QSettings()
    settings.setValue("window/geometry", window.saveGeometry())
    settings.setValue("window/docks", window.saveState())


def restore_window_state(window: QMainWindow) -> None:
    settings = QSettings()
    if isinstance(geometry := settings.value("window/geometry"), QByteArray):
        window.restoreGeometry(geometry)
    if isinstance(docks := settings.value("window/docks"), QByteArray):
        window.restoreState(docks)
