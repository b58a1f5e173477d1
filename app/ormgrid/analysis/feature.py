"""Adds this package's commands and panels to the window."""

from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    pass
