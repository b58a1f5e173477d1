"""The File menu, and what the window opens with."""

from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QAction, QIcon, QKeySequence

from ormcore.errors import OrmgridError
from ormcore.formats.document.bundled import bundled_models, bundled_scripts, bundled_spreadsheets
from ormcore.resource_files import resource_path
from ormgrid.files.crashes import CrashReporter
from ormgrid.files.current import CurrentFile
from ormgrid.files.first_file import FirstFile
from ormgrid.files.journal import Journal
from ormgrid.files.opening import (
    FileDrops,
    choose_and_open,
    choose_and_open_folder,
    choose_and_open_server,
    new,
    open_file,
    open_recent,
    opening_failed,
    show_file,
)
from ormgrid.files.origin import OpenedFile
from ormgrid.files.recovery import offer_recovery
from ormgrid.files.reloading import reload
from ormgrid.files.saving import may_leave, save, save_as
from ormgrid.files.settings import fill_recent_menu, restore_window_state, store_window_state
from ormgrid.files.source_watch import SourceWatch
from ormgrid.interrupts import on_interrupt
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.window import MainWindow

Key = QKeySequence.StandardKey
Part = TypeVar("Part", bound=QObject)
_HIDDEN_MS = 500  # how long the window waits for its first file before it shows itself empty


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


def open_at_start(window: MainWindow, first: FirstFile) -> None:
    """Shows the window with its first file, or empty if that takes long. Then offers recovery."""
    current, journal = _part(window, CurrentFile), _part(window, Journal)
    CrashReporter(current, journal)
    on_interrupt(journal.write_now)
    restore_window_state(window)

    def finish(outcome: OpenedFile | OrmgridError) -> None:
        try:
            if isinstance(outcome, OpenedFile):
                show_file(current, outcome)
        finally:
            window.show()
        if isinstance(outcome, OrmgridError):
            opening_failed(current, first.location, outcome)
        QTimer.singleShot(0, window, partial(offer_recovery, current, journal))

    def show_empty() -> None:
        window.show()
        show_progress(window, first.job, f"Opening {first.name}", delay_ms=0)

    first.setParent(window)
    current.reading.progressed.connect(first.job.cancel)  # another file is wanted instead
    timer = QTimer(window, singleShot=True, interval=_HIDDEN_MS)
    timer.timeout.connect(show_empty)
    first.ended.connect(timer.stop)
    first.ended.connect(after_dialogs(window, finish))
    timer.start()


def _part(window: MainWindow, kind: type[Part]) -> Part:
    [part] = window.findChildren(kind)
    return part


def _add_opening(current: CurrentFile, journal: Journal) -> None:
    window, menu = current.window, current.window.menus["File"]
    window.command("File", "&New", partial(new, current), Key.New)
    window.command("File", "&Open…", partial(choose_and_open, current), Key.Open, "Open")
    window.command("File", "Open &Folder…", partial(choose_and_open_folder, current))
    window.command("File", "Open Ser&ver…", partial(choose_and_open_server, current))
    recent = menu.addMenu("Open &Recent")
    recent.aboutToShow.connect(partial(fill_recent_menu, recent, partial(open_recent, current)))
    examples = menu.addMenu("Examp&les")
    for path in [*bundled_models(), *bundled_scripts(), *bundled_spreadsheets()]:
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
    copying = window.command("File", "&Back to NORMA…", partial(_to_norma, current, True))
    window.command("File", "E&xport to NORMA…", partial(_to_norma, current, False))
    window.menus["File"].addSeparator()

    def enable() -> None:
        source = window.workspace.document.source
        reloading.setEnabled(source is not None)
        copying.setEnabled(source is not None and source.format == "norma")

    window.workspace.document_changed.connect(enable)
    enable()


def _to_norma(current: CurrentFile, only_as_copy: bool) -> None:
    from ormgrid.files.norma_copy import save_norma_copy

    save_norma_copy(current, only_as_copy)


def _add_quit(window: MainWindow) -> None:
    window.menus["File"].addSeparator()
    action = window.command("File", "&Quit", window.close, "Ctrl+Q")
    action.setMenuRole(QAction.MenuRole.QuitRole)
    action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)  # from a side window too


def _may_close(current: CurrentFile, journal: Journal) -> bool:
    if not may_leave(current):
        return False
    journal.discard()
    store_window_state(current.window)
    return True
