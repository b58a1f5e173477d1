"""Adds the diagram panel to the window."""

from ormgrid.diagram.panel import DiagramPanel
from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    """Adds the panel to a window."""
    window.add_panel("Diagram", DiagramPanel(window))
