"""Opens a file that is dropped on the window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget


class FileDrops(QObject):
    """Takes a single local file that is dropped anywhere on a window."""

    def __init__(self, window: QWidget, open_file: Callable[[Path], object]) -> None:
        super().__init__(window)
        self._open_file = open_file
        window.setAcceptDrops(True)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and isinstance(watched, QWidget):
            # The native window sees a drop before the diagram or a text field can take it.
            watched.windowHandle().installEventFilter(self)
        if not isinstance(event, QDropEvent):
            return False
        urls = event.mimeData().urls()
        if len(urls) != 1 or not urls[0].isLocalFile():
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file would be deleted
        event.accept()
        if event.type() == QEvent.Type.Drop:  # the file manager waits until this returns
            QTimer.singleShot(0, self, partial(self._open_file, Path(urls[0].toLocalFile())))
        return True
