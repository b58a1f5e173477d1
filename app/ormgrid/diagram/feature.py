"""Adds the diagram panel to the window, and the commands that export it."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ormgrid.diagram.panel import DiagramPanel
from ormgrid.export.feature import insert_before_last_group
from ormgrid.export.formats import FORMATS, PICTURES
from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    """Adds the panel to a window."""
    menu = QMenu("Export Dia&gram", window)
    panel = DiagramPanel(window, menu)
    window.add_panel("Diagram", panel)
    for whole, what in ((False, "This diagram"), (True, "Whole schema")):
        menu.addSeparator()
        for name in PICTURES:
            text = f"{what} as {FORMATS[name].title}…"
            window.command(menu, text, partial(panel.export, name, whole))
    insert_before_last_group(window.menus["File"], menu)
