"""What can be done to a column, a mark or a table. Each change is one named undo step."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPoint

from ormcore.document import GridSpec
from ormcore.errors import EditError
from ormcore.forest import steps
from ormcore.forest.spider import spider
from ormcore.schema.model import Schema
from ormcore.tables.headers.moves import movable_nodes, moved
from ormcore.tables.model import Column, Table
from ormgrid.canvas.commands import tab_edits
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.painting.parts import TablePart

_NUDGE = 40
_PASSIVE = ("cell", "title", "reading")


class Commands:
    """The commands of the canvas, for the mouse, the keyboard and the menus alike."""

    def __init__(self, view: GridDisplay) -> None:
        self.view, self.workspace = view, view.workspace

    @property
    def spec(self) -> GridSpec:
        if self.workspace.spec is None:
            raise EditError("No grid is open.")
        return self.workspace.spec

    def on_own_tables(self, command: Callable[[], object]) -> None:
        """Runs a menu command, after withdrawing a preview that stands in for the grid."""
        self.workspace.show_preview(None)
        command()

    def target(self) -> TablePart | None:
        """What a menu command acts on: the focus, or else the root."""
        if not self.view.tables.item:
            return None
        root = next(iter(self.view.tables.item.values())).layout.titles[0][0]
        return self.view.pointer.focused or root

    def button(self, kind: str) -> TablePart | None:
        """The header button of this kind that belongs to the target, or to a column above it."""
        if (part := self.target()) is None:
            return None
        near = [
            control
            for control in self.view.tables.item[part.strip].layout.controls
            if control.kind == kind and control.group is part.group
        ]
        column = part.column or part.group.columns[0]
        own = [control for control in near if control.column is None or control.column is column]
        above = [c for c in near if c.column and column.leaves[0] in c.column.leaves]
        return next(iter(own or above[::-1]), None)

    def activate(self, part: TablePart) -> None:
        """Does what a click on a button or a mark does, or Enter on any part."""
        if part.kind == "cell":
            self.edit_cell(part)
        elif part.kind == "external":
            self.open_derived([part.constraint])
        else:
            from ormgrid.canvas.commands.header_clicks import click

            click(self.view, part, self.below(part))

    def prepare(self, part: TablePart | None) -> None:
        """Has the grid that a click on a part would lead to filled in the meantime."""

        def likely() -> tuple[Schema, GridSpec] | None:
            from ormgrid.canvas.commands.header_clicks import likely_grid

            return likely_grid(self.workspace, part) if part and part.strip in scene.item else None

        scene = self.view.tables
        self.workspace.prepare(likely if part and part.kind not in _PASSIVE else None)

    def below(self, part: TablePart) -> QPoint:
        """Where on the screen a list that belongs to a part opens."""
        rect = self.view.from_scene(self.view.tables.rect_of(part))
        return self.view.viewport().mapToGlobal(rect.bottomLeft().toPoint())

    def edit_cell(self, part: TablePart, typed: str = "") -> None:
        from ormgrid.canvas.input.cell_editor import edit_cell

        edit_cell(self.view, part, typed)

    def spider(self, depth: int) -> None:
        if column := self._tree_column():
            tree = spider(self.workspace.schema, self.spec.tree, column.node or 0, depth)
            if tree == self.spec.tree:
                self.workspace.message.emit(f"There is nothing more to add from {column.title}.")
            else:
                step = f"Spider from {column.title}"
                self.workspace.edit_grid(step, tab_edits.with_tree(self.spec, tree))

    def reroot(self) -> None:
        part = self.target()
        if part and (column := part.column or part.group.columns[0]).node is not None:
            document = self.workspace.document
            spec = tab_edits.rerooted(document, self.spec, column.node)
            self.workspace.edit_grid(f"Re-root on {column.title}", spec)

    def reorder(self, table: Table, column: Column, nodes: Sequence[int]) -> None:
        tree = steps.reorder(self.workspace.schema, self.spec.tree, nodes)
        if list(nodes) != movable_nodes(table):
            self.workspace.edit_grid(f"Move {column.title}", self.spec.but(tree=tree))

    def shift_column(self, step: int) -> None:
        """Moves the focused column to the next place, left or right, that it can take."""
        part, column = self.target(), self._tree_column()
        if part is None or column is None or column.node is None:
            return
        table = self.view.tables.table_of(part)
        at, now = table.columns.index(column), movable_nodes(table)
        gaps = range(at + 2, len(table.columns) + 1) if step > 0 else range(at - 1, 0, -1)
        orders = (moved(table, column.node, gap) for gap in gaps)
        if order := next((changed for changed in orders if changed != now), None):
            self.reorder(table, column, order)

    def nudge_table(self, across: int, down: int) -> None:
        if part := self.target():
            self.view.tables.item[part.strip].moveBy(across * _NUDGE, down * _NUDGE)
            self.view.set_busy(True)
            self.pin_tables(part.strip)
            self.view.set_busy(False)
            self.view.reveal(self.view.tables.item[part.strip].frame)

    def pin_tables(self, moved_strip: str) -> None:
        placements = self.view.tables.placements(moved_strip)
        self.workspace.edit_grid("Move table", self.spec.but(placements=placements))
        self.view.redraw()

    def tidy(self) -> None:
        self.workspace.edit_grid("Tidy tables", self.spec.but(placements=()))
        self.view.reset_layout()

    def open_derived(self, constraints: Sequence[str]) -> None:
        derived = tuple(dict.fromkeys([*self.spec.derived, *constraints]))
        self.workspace.edit_grid("Open external uniqueness", self.spec.but(derived=derived))
        if item := self.view.tables.item.get(constraints[0]):
            self.view.reveal(item.frame)

    def _tree_column(self) -> Column | None:
        """The whole column that the target is in, unless its table is a derived one."""
        if (part := self.target()) is None:
            return None
        table = self.view.tables.table_of(part)
        column = table.columns[table.column_at(part.leaf)] if part.column else part.group.columns[0]
        return None if column.node is None else column
