"""The menu entries that act on the focus in the grid, and the canvas's own menu of them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.view import GridView
from ormgrid.shell.window import MainWindow, Shortcut

_BUTTONS = (
    ("extend", "&Extend…", "Ctrl+E"),
    ("explode", "E&xplode", "Alt+Down"),
    ("collapse", "Co&llapse", "Alt+Up"),
    ("objects", "Show O&bjects as a Column", "Ctrl+Shift+O"),
    ("remove", "Re&move Column", "Del"),
)
_DIRECTIONS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}


class ColumnMenu(QMenu):
    """The context menu of the canvas. Its entries stand in the menu bar too."""

    def __init__(self, window: MainWindow, view: GridView) -> None:
        super().__init__(window)
        self._window, self._view, self._commands = window, view, view.commands
        self._conditions: list[tuple[QAction, Callable[[], object]]] = []
        self._add_cell_entries()
        self.addSeparator()
        for kind, text, key in _BUTTONS:
            self._add("Grid", text, partial(self._press, kind), key, partial(self._button, kind))
        self._add(
            "Grid", "Make This the &Root", view.commands.reroot, "Ctrl+Shift+R", self._rootable
        )
        self._add_moves()
        view.menu_wanted.connect(self._open)
        for signal in (view.pointer.focus_moved, window.workspace.document_changed):
            signal.connect(self._enable)
        self._enable()

    def _add_cell_entries(self) -> None:
        key, target = QKeySequence.StandardKey, self._commands.target
        self._add("Edit", "&Copy", self._copy, key.Copy, target)
        self._add("Edit", "Select &Table", self._select_table, key.SelectAll, target)
        self._add("Edit", "&Edit Cell", self._edit, "F2", self._cell)
        self._window.menus["Edit"].addSeparator()

    def _add_moves(self) -> None:
        moves = self._window.menus["Grid"].addMenu("Mo&ve")
        self.addMenu(moves)
        for name, step in (("Left", -1), ("Right", 1)):
            shift = partial(self._commands.shift_column, step)
            self._add(moves, f"Column {name}", shift, f"Alt+{name}", self._movable)
        for name, (across, down) in _DIRECTIONS.items():
            nudge = partial(self._commands.nudge_table, across, down)
            self._add(moves, f"Table {name}", nudge, f"Alt+Shift+{name}", self._commands.target)

    def _add(
        self,
        menu: str | QMenu,
        text: str,
        run: Callable[[], object],
        key: Shortcut,
        condition: Callable[[], object],
    ) -> None:
        """Keys without Ctrl, and those of the clipboard, mean other things in other panes."""
        action = self._window.command(menu, text, partial(self._commands.on_own_tables, run), key)
        if not (isinstance(key, str) and key.startswith("Ctrl")):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self._view.addAction(action)
        if isinstance(menu, str):
            self.addAction(action)
        self._conditions.append((action, condition))

    def _enable(self) -> None:
        for action, condition in self._conditions:
            action.setEnabled(bool(condition()))

    def _open(self, place: QPoint) -> None:
        self._view.pointer.hover(None)
        self.popup(place)

    def _button(self, kind: str) -> TablePart | None:
        closing = self._commands.button("close") if kind == "remove" else None
        return closing or self._commands.button(kind)

    def _press(self, kind: str) -> None:
        if button := self._button(kind):
            self._commands.activate(button)

    def _cell(self) -> TablePart | None:
        part = self._commands.target()
        return part if part and part.kind == "cell" else None

    def _movable(self) -> bool:
        part = self._commands.target()
        return bool(part and part.group.fact and part.group.columns[0].node is not None)

    def _rootable(self) -> bool:
        part, workspace = self._commands.target(), self._view.workspace
        if part is None or workspace.spec is None:
            return False
        column = part.column or part.group.columns[0]
        elsewhere = column.node not in (None, workspace.spec.tree.root.id)
        return elsewhere and column.type in workspace.schema.types

    def _edit(self) -> None:
        if part := self._cell():
            self._commands.edit_cell(part)

    def _copy(self) -> None:
        from ormgrid.canvas.commands.clipboard import copy

        if part := self._commands.target():
            copy(self._view, part)

    def _select_table(self) -> None:
        from ormgrid.canvas.commands.clipboard import select_table

        if part := self._commands.target():
            select_table(self._view, part)
