"""Keeps the window's size, place and panels from one run to the next."""

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow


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
