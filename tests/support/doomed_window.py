"""The real application, for a test to kill: `doomed_window.py edit|save FILE DATA_FOLDER`."""

import os
import sys
import threading
from itertools import count
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication

from ormgrid.files.journal import journal_folder
from ormgrid.launch import launch
from ormgrid.shell.window import MainWindow
from support.documents import rename_grid
from support.window import action


def the_window():
    return next(each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))


def keep_editing(edits=count(1)):  # noqa: B008 (the calls share one counter)
    rename_grid(the_window(), f"edit {next(edits)}")
    if any(journal_folder().glob("*.ormgrid")):
        print("ready", flush=True)
    QTimer.singleShot(20, keep_editing)


def hang_in_saving():
    def stall(descriptor, sync=os.fsync):
        if threading.current_thread() is not threading.main_thread():  # the journal's
            return sync(descriptor)
        os.ftruncate(descriptor, 100)
        print("ready", flush=True)
        threading.Event().wait()

    os.fsync = stall
    rename_grid(the_window(), "edit 1")
    action(the_window(), "Save").trigger()


if __name__ == "__main__":
    doing, file, data = sys.argv[1:]
    QStandardPaths.writableLocation = lambda kind: data
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, data)
    app = QApplication([])
    QTimer.singleShot(0, keep_editing if doing == "edit" else hang_in_saving)
    launch(Path(file))
