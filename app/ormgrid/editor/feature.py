"""Adds the entry field, the inspector, the Verbalisation panel and the Schema menu."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QTabWidget

from ormgrid.editor.entry_field import EntryField
from ormgrid.editor.schema_menu import add_schema_menu
from ormgrid.editor.widgets.panes import LazyPanel, Page
from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    """Adds the editing tools to a window."""
    entry = EntryField(window)
    bar = window.addToolBar("Fact type entry")
    bar.setObjectName("entry")
    bar.setMovable(False)
    bar.addWidget(entry)
    window.add_panel("Verbalisation", LazyPanel(window.workspace, lambda: _verbalisation(window)))
    inspector = LazyPanel(window.workspace, lambda: _inspector(window))
    dock = window.add_dock("Inspector", inspector, "right")
    dock.hide()
    dock.toggleViewAction().triggered.connect(lambda on: _bring_up(window, dock) if on else None)

    def inspect() -> None:
        _bring_up(window, dock)
        inspector.take_focus()

    add_schema_menu(window, entry, inspect)
    window.command("Schema", "E&xport as Sentences…", lambda: _export(window))


def _export(window: MainWindow) -> None:
    from ormgrid.editor.text_export import export_sentences

    export_sentences(window)


def _verbalisation(window: MainWindow) -> Page:
    from ormgrid.editor.verbalisation import Verbalisation

    return Verbalisation(window.workspace)


def _inspector(window: MainWindow) -> Page:
    from ormgrid.editor.inspector.panel import Inspector

    return Inspector(window.workspace)


def _bring_up(window: MainWindow, dock: QDockWidget) -> None:
    """The inspector shares the right side as a tab: half of its height would be too little."""
    right = Qt.DockWidgetArea.RightDockWidgetArea
    window.setTabPosition(right, QTabWidget.TabPosition.North)
    for other in window.findChildren(QDockWidget):
        beside = other is not dock and window.dockWidgetArea(other) == right
        if beside and other not in window.tabifiedDockWidgets(dock):
            window.tabifyDockWidget(other, dock)
    dock.show()
    dock.raise_()
