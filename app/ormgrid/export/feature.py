"""Adds the commands that export the grid on show."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from ormgrid.export.formats import FORMATS
from ormgrid.shell.widgets import open_on_press
from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    """Adds the feature to a window."""
    menu = QMenu("&Export Grid", window)
    actions = [
        window.command(menu, f"{kind.title}…", partial(_export, window, name))
        for name, kind in FORMATS.items()
    ]
    actions[0].setShortcut(QKeySequence("Ctrl+Shift+E"))
    insert_before_last_group(window.menus["File"], menu)
    button = QToolButton()
    button.setText("Export")
    button.setMenu(menu)
    open_on_press(button, menu)
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    window.toolbar.addWidget(button)

    def enable() -> None:
        controls: list[QAction | QToolButton] = [menu.menuAction(), button, *actions]
        for control in controls:
            control.setEnabled(window.workspace.spec is not None)

    window.workspace.document_changed.connect(enable)
    enable()


def insert_before_last_group(menu: QMenu, submenu: QMenu) -> None:
    """Quit stays at the end of the File menu."""
    separators = [action for action in menu.actions() if action.isSeparator()]
    if separators:
        menu.insertMenu(separators[-1], submenu)
    else:
        menu.addMenu(submenu)


def _export(window: MainWindow, format_name: str) -> None:
    from ormgrid.export.command import export_grid

    export_grid(window, format_name)
