"""The File menu, and what the window opens with."""

from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QAction, QIcon, QKeySequence

from ormcore.errors import OrmgridError
from ormcore.formats.document.bundled import bundled_models
from ormcore.resource_files import resource_path
from ormgrid.files.crashes import CrashReporter
from ormgrid.files.current import CurrentFile
from ormgrid.files.drops import FileDrops
from ormgrid.files.journal import Journal
from ormgrid.files.norma_copy import save_norma_copy
from ormgrid.files.opening import choose_and_open, new, open_file, read, report_unreadable
from ormgrid.files.recent import fill_recent_menu
from ormgrid.files.recovery import offer_recovery
from ormgrid.files.saving import may_leave, save, save_as
from ormgrid.files.source_watch import SourceWatch, reload
from ormgrid.files.window_state import restore_window_state, store_window_state
from ormgrid.shell.window import MainWindow

Key = QKeySequence.StandardKey
Part = TypeVar("Part", bound=QObject)


def install(window: MainWindow) -> None:
    current = CurrentFile(window)
    journal = Journal(current)
    SourceWatch(current)
    FileDrops(window, partial(open_file, current))
    window.setWindowIcon(QIcon(str(resource_path("icons", "ormgrid.svg"))))
    window.close_guards.append(partial(_may_close, current, journal))
    _add_opening(current, journal)
    _add_saving(current)
    _add_source_commands(current)
    QTimer.singleShot(0, window, partial(_add_quit, window))  # below the other features' entries


def open_at_start(window: MainWindow, path: Path | None) -> None:
    """Shows a file, or else the first example. Dialogs wait until the window is up."""
    current, journal = _part(window, CurrentFile), _part(window, Journal)
    reporter, path = CrashReporter(current, journal), path or bundled_models()[0]
    restore_window_state(window)
    try:
        current.replace(*read(path))
    except OrmgridError as error:
        QTimer.singleShot(0, window, partial(_report_then_recover, current, journal, path, error))
        return
    except Exception as error:  # no event loop runs yet, so Qt cannot pass it on
        reporter.catch(type(error), error, error.__traceback__)
    QTimer.singleShot(0, window, partial(offer_recovery, current, journal))


def _report_then_recover(
    current: CurrentFile, journal: Journal, path: Path, error: OrmgridError
) -> None:
    report_unreadable(current, path, error)
    offer_recovery(current, journal)


def _part(window: MainWindow, kind: type[Part]) -> Part:
    [part] = window.findChildren(kind)
    return part


def _add_opening(current: CurrentFile, journal: Journal) -> None:
    window, menu = current.window, current.window.menus["File"]
    window.command("File", "&New", partial(new, current), Key.New)
    window.command("File", "&Open…", partial(choose_and_open, current), Key.Open, "Open")
    recent = menu.addMenu("Open &Recent")
    recent.aboutToShow.connect(partial(fill_recent_menu, recent, partial(open_file, current)))
    examples = menu.addMenu("Examp&les")
    for path in bundled_models():
        examples.addAction(path.stem, partial(open_file, current, path))

    def recover() -> None:
        if not offer_recovery(current, journal):
            window.workspace.message.emit("There is no unsaved work to recover.")

    window.command("File", "Recover &Unsaved Work…", recover)
    menu.addSeparator()


def _add_saving(current: CurrentFile) -> None:
    window = current.window
    window.command("File", "&Save", partial(save, current), Key.Save, "Save")
    window.command("File", "Save &As…", partial(save_as, current), "Ctrl+Shift+S")
    window.menus["File"].addSeparator()


def _add_source_commands(current: CurrentFile) -> None:
    window = current.window
    reloading = window.command("File", "Reloa&d Source", partial(reload, current))
    copying = window.command("File", "&Back to NORMA…", partial(save_norma_copy, current))
    window.menus["File"].addSeparator()

    def enable() -> None:
        source = window.workspace.document.source
        reloading.setEnabled(source is not None)
        copying.setEnabled(source is not None and source.format == "norma")

    window.workspace.document_changed.connect(enable)
    enable()


def _add_quit(window: MainWindow) -> None:
    window.menus["File"].addSeparator()
    window.command("File", "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)


def _may_close(current: CurrentFile, journal: Journal) -> bool:
    if not may_leave(current):
        return False
    journal.discard()
    store_window_state(current.window)
    return True
