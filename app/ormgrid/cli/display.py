"""Connects to the display, or says in one message why the window cannot open."""

import os
import sys

from ormcore.errors import OrmgridError
from ormgrid.cli.console import tell

_ADVICE = "'ormgrid --help' lists the commands that need no display."


def connect_to_display(failure_status: int) -> None:
    """Starts Qt, which would abort the process with a page of messages if it failed."""
    stated = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, stated)):
        raise OrmgridError(f"There is no display to open the window on. {_ADVICE}")
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    messages: list[str] = []

    def listen(kind: QtMsgType, context: object, message: str) -> None:
        messages.append(" ".join(message.split()).rstrip("."))
        if kind == QtMsgType.QtFatalMsg:
            tell(f"The window cannot open: {messages[0]}. {_ADVICE}")
            os._exit(failure_status)  # Qt aborts once this returns

    if QApplication.instance() is None:
        qInstallMessageHandler(listen)
        QApplication(sys.argv[:1])
        qInstallMessageHandler(None)
        for message in messages:
            tell(message)
