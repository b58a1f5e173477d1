"""Puts the window together from its features, in the order of their menu entries."""

from ormgrid.analysis import feature as analysis
from ormgrid.canvas import feature as canvas
from ormgrid.compare import feature as compare
from ormgrid.data import feature as data
from ormgrid.diagram import feature as diagram
from ormgrid.editor import feature as editor
from ormgrid.exchange import feature as exchange
from ormgrid.export import feature as export
from ormgrid.files import feature as files
from ormgrid.review import feature as review
from ormgrid.sheets import feature as sheets
from ormgrid.shell import feature as shell
from ormgrid.shell.window import MainWindow
from ormgrid.sql import feature as sql
from ormgrid.values import feature as values

FEATURES = (
    files,
    compare,
    shell,
    canvas,
    export,
    sql,
    data,
    diagram,
    analysis,
    editor,
    sheets,
    values,
    review,
    exchange,
)


def build_window() -> MainWindow:
    """The main window with every feature installed."""
    window = MainWindow()
    for feature in FEATURES:
        feature.install(window)
    return window
