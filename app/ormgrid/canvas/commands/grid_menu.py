"""The menu entries and toolbar controls that act on a whole grid."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolButton

from ormcore.errors import EditError
from ormcore.forest.relevance import order_by_relevance
from ormgrid.canvas.commands.column_menu import ColumnMenu
from ormgrid.canvas.commands.tab_edits import kept_grid
from ormgrid.canvas.page import GridPage
from ormgrid.canvas.widgets.bars import GridStatus, SizeControl
from ormgrid.canvas.widgets.type_list import TypeList
from ormgrid.shell.widgets import open_on_press
from ormgrid.shell.window import MainWindow

_DEPTHS = (1, 2, 3, 4)


class GridMenu(QObject):
    """Fills the Grid menu and the toolbar, and enables their entries."""

    def __init__(self, window: MainWindow, page: GridPage, types: TypeList) -> None:
        super().__init__(window)
        self._window, self._page, self._types = window, page, types
        self._workspace, self._commands = window.workspace, page.view.commands
        self._need_grid: list[QAction] = []
        self._need_examples: list[QAction] = []
        self._new = window.command("Grid", "&New Grid", self._new_grid, "Ctrl+T", "New grid")
        self._add_tabs()
        window.menus["Grid"].addSeparator()
        column_menu = ColumnMenu(window, page.view)
        window.menus["Grid"].addSeparator()
        column_menu.addMenu(self._add_spider())
        self._add_arranging()
        self._add_size()
        self._add_status()
        window.toolbar.addSeparator()
        for signal in (page.view.shown.grid_changed, self._workspace.document_changed):
            signal.connect(self._refresh)
        self._workspace.current_changed.connect(self._refresh)
        self._refresh()

    def _add_tabs(self) -> None:
        tabs, workspace, command = self._page.tabs, self._workspace, self._window.command
        menu = self._window.menus["Grid"].addMenu("T&abs")

        def move(step: int) -> None:
            tabs.move_grid(workspace.current, workspace.current + step)

        entries: list[tuple[str, Callable[[], None], str]] = [
            ("&Rename Grid…", lambda: tabs.rename(workspace.current), "Shift+F2"),
            ("&Close Grid", lambda: tabs.close_grid(workspace.current), "Ctrl+W"),
            ("&Next Grid", partial(tabs.turn_by, 1), "Ctrl+PgDown"),
            ("&Previous Grid", partial(tabs.turn_by, -1), "Ctrl+PgUp"),
            ("Move Grid R&ight", partial(move, 1), "Ctrl+Shift+PgDown"),
            ("Move Grid &Left", partial(move, -1), "Ctrl+Shift+PgUp"),
        ]
        self._need_grid += [command(menu, *entry) for entry in entries]

    def _add_spider(self) -> QMenu:
        menu = self._window.menus["Grid"].addMenu("&Spider")
        for depth in _DEPTHS:
            run = partial(self._commands.on_own_tables, partial(self._commands.spider, depth))
            self._need_grid.append(
                self._window.command(menu, f"Spider to Depth &{depth}", run, f"Ctrl+{depth}")
            )
        action = menu.menuAction()
        action.setIconText("Spider ▾")
        action.setToolTip("Grow the grid from the focused column, or else from its root")
        self._need_grid.append(action)
        self._window.toolbar.addAction(action)
        button = self._window.toolbar.widgetForAction(action)
        if isinstance(button, QToolButton):
            button.setAccessibleName("Spider")
            open_on_press(button, menu)
        return menu

    def _add_arranging(self) -> None:
        command = partial(self._window.command, "Grid")
        self._need_grid += [
            command("Open External &Uniqueness…", self._offer_externals, "Ctrl+U"),
            command("&Order by Relevance", self._order, "Ctrl+Shift+L", "Order by relevance"),
            command("&Tidy Tables", self._commands.tidy, "Ctrl+L", "Tidy"),
        ]

    def _add_size(self) -> None:
        size = SizeControl(self._workspace)
        self._window.toolbar.addWidget(size)
        self._need_grid += [
            self._window.command("Grid", "More Exam&ples", size.stepUp, "Ctrl+]"),
            self._window.command("Grid", "&Fewer Examples", size.stepDown, "Ctrl+["),
        ]

    def _add_status(self) -> None:
        self._window.menus["Grid"].addSeparator()
        action = self._window.command("Grid", "&What Is Left Out…", self._list_omissions, "F8")
        self._need_examples.append(action)
        status = GridStatus(self._page.view.shown)
        status.clicked.connect(action.trigger)
        self._page.real_rows.details.clicked.connect(action.trigger)
        self._window.statusBar().addPermanentWidget(status)
        solving = self._page.solving
        self._retry = self._window.command("Grid", "", solving.cancel_or_retry, "Ctrl+.")
        self._page.view.shown.progressed.connect(self._refresh)

    def _refresh(self) -> None:
        workspace, shown = self._workspace, self._page.view.shown
        self._new.setEnabled(bool(workspace.schema.object_types))
        for action in self._need_grid:
            action.setEnabled(workspace.spec is not None)
        for action in self._need_examples:
            action.setEnabled(shown.grid is not None and not shown.stale)
        halted = shown.stale and not shown.filling.running
        self._retry.setText("Retr&y Finding Examples" if halted else "&Cancel Finding Examples")
        self._retry.setEnabled(shown.stale)

    def _new_grid(self) -> None:
        workspace = self._workspace
        spec = kept_grid(
            workspace.document, self._types.current_type() or next(iter(workspace.schema.types))
        )
        workspace.add_grid(f"New grid {spec.name}", spec)

    def _order(self) -> None:
        spec = self._commands.spec
        tree = order_by_relevance(self._workspace.schema, spec.tree)
        self._workspace.edit_grid("Order by relevance", spec.but(tree=tree))

    def _offer_externals(self) -> None:
        from ormgrid.canvas.commands.choices import external_choices
        from ormgrid.canvas.widgets.picker import Picker

        grid, view = self._workspace.grid, self._page.view
        choices = external_choices(grid.examples.view) if grid else []
        if not choices:
            raise EditError("No external uniqueness constraint is in view.")
        picker = Picker(view, "Open as a table", choices, self._commands.open_derived)
        picker.open_at(view.mapToGlobal(view.rect().topLeft()))

    def _list_omissions(self) -> None:
        from ormgrid.canvas.widgets.omissions import Omissions

        shown = next(
            (window for window in self._window.findChildren(Omissions) if window.isVisible()), None
        )
        dialog = shown or Omissions(self._window, self._page.view.shown)
        dialog.show()
        dialog.activateWindow()
