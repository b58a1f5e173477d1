"""Adds the canvas, the list of types and their commands to the window."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton

from ormgrid.canvas.commands.grid_menu import GridMenu
from ormgrid.canvas.page import GridPage
from ormgrid.canvas.scene import MARGIN
from ormgrid.canvas.viewport import ZOOM_STEP
from ormgrid.canvas.widgets.type_list import TypeList
from ormgrid.shell.window import MainWindow

Key = QKeySequence.StandardKey


def install(window: MainWindow) -> None:
    """Adds the feature to a window."""
    page = GridPage(window)
    window.setCentralWidget(page)
    types = TypeList(window.workspace, window.attempt)
    dock = window.add_dock("Types", types, "left")
    GridMenu(window, page, types)

    def search() -> None:
        dock.show()
        types.list.search.setFocus()
        types.list.search.selectAll()

    window.command("Edit", "&Find in Schema", search, Key.Find)
    focus_grid = partial(page.view.setFocus, Qt.FocusReason.TabFocusReason)
    window.command("View", "Go to &Grid", focus_grid, "Ctrl+G")
    window.menus["View"].addActions([*page.legend.switches.values(), page.legend.real_rows.action])
    _add_zooming(window, page)
    _fold_panels_on_opening(window, page)
    page.view.setFocus()


def _fold_panels_on_opening(window: MainWindow, page: GridPage) -> None:
    """Gives the first grid of each document the height that it needs, once it has its rows."""
    workspace, view, opening = window.workspace, page.view, False
    timer = QTimer(page, singleShot=True, interval=0)

    def opened() -> None:
        nonlocal opening
        opening = True
        timer.start()

    def make_room() -> None:
        nonlocal opening
        if opening:
            opening = workspace.stale
            window.make_room(view.tables.sceneRect().height() - MARGIN - view.height())

    timer.timeout.connect(make_room)
    workspace.document_loaded.connect(opened)
    workspace.grid_changed.connect(timer.start)


def _add_zooming(window: MainWindow, page: GridPage) -> None:
    view, command = page.view, partial(window.command, "View")
    closer = command("Zoom &In", partial(view.zoom_by, ZOOM_STEP))
    closer.setShortcuts([*QKeySequence.keyBindings(Key.ZoomIn), QKeySequence("Ctrl+=")])
    further = command("Zoom &Out", partial(view.zoom_by, 1 / ZOOM_STEP), Key.ZoomOut)
    actual = command("&Actual Size", lambda: view.zoom_by(1 / view.zoom), "Ctrl+0")
    fit = command("&Fit All Tables", view.fit, "Ctrl+9")
    window.menus["View"].addSeparator()
    for action, text in ((further, "−"), (actual, "100%"), (closer, "+"), (fit, "Fit")):
        button = _zoom_button(action, text)
        page.corner.addWidget(button)
        if action is actual:
            view.zoomed.connect(lambda zoom, shown=button: shown.setText(f"{zoom:.0%}"))


def _zoom_button(action: QAction, text: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setObjectName("zoom")
    button.setAccessibleName(action.iconText())
    button.setToolTip(action.iconText())
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(action.trigger)
    return button
