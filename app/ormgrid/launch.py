"""Starts the application."""

import gc
import sys
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication

from ormgrid.files.first_file import FirstFile, last_file
from ormgrid.worker.client import worker

if TYPE_CHECKING:
    from ormcore.document import Dialect
    from ormcore.formats.locations import ModelLocation


def launch(path: "ModelLocation | None", dialect: "Dialect | None" = None) -> int:
    """Shows the window, on a file or else the last one, and returns its exit status."""
    _leave_sources_unread()
    running = QApplication.instance()
    app = running if isinstance(running, QApplication) else QApplication(sys.argv[:1])
    app.setOrganizationName("ormgrid")
    app.setApplicationName("ormgrid")
    app.setDesktopFileName("ormgrid")
    # The worker reads it while the rest is imported and built.
    first = FirstFile(path or last_file(), dialect)

    from ormgrid.assembly import build_window
    from ormgrid.files.feature import open_at_start
    from ormgrid.shell.palette import follow_system

    follow_system(app)
    window = build_window()
    open_at_start(window, first)
    gc.freeze()  # or each full collection would walk all that start-up made, and drop frames
    gc.enable()
    try:
        return app.exec()
    finally:
        worker().stop()


def _leave_sources_unread() -> None:
    """Stops PySide from reading the source of every module that is imported.

    That takes a twelfth of the start, and serves only `from __feature__ import`, which is not used.
    """
    if hook := sys.modules.get("shibokensupport.feature"):
        vars(hook)["_mod_uses_pyside"] = lambda module: False
