"""Puts the window together from its features, in the order of their menu entries."""

from ormgrid.analysis import feature as analysis
from ormgrid.canvas import feature as canvas
from ormgrid.diagram import feature as diagram
from ormgrid.editor import feature as editor
from ormgrid.export import feature as export
from ormgrid.files import feature as files
from ormgrid.review import feature as review
from ormgrid.shell import feature as shell
from ormgrid.shell.window import MainWindow
from ormgrid.values import feature as values


def build_window() -> MainWindow:
    window = MainWindow()
    for feature in (files, shell, canvas, export, diagram, analysis, editor, values, review):
        feature.install(window)
    return window
