"""Starts the application."""

import gc
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from ormgrid.assembly import build_window
from ormgrid.files.feature import open_at_start
from ormgrid.shell.palette import follow_system

_TURN_SECONDS = 0.0005  # how long the window waits for a thread that computes, at each call into Qt


def launch(path: Path | None) -> int:
    """Shows the window, on a file if one is given, and returns the exit status once it closes."""
    running = QApplication.instance()
    app = running if isinstance(running, QApplication) else QApplication(sys.argv[:1])
    app.setOrganizationName("ormgrid")
    app.setApplicationName("ormgrid")
    app.setDesktopFileName("ormgrid")
    follow_system(app)
    window = build_window()
    open_at_start(window, path)
    window.show()
    gc.freeze()  # or each full collection would walk all that start-up made, and drop frames
    sys.setswitchinterval(_TURN_SECONDS)
    return app.exec()
