"""The three things that a drag on a table can do."""

from typing import Protocol

from PySide6.QtCore import QLineF, QPointF

from ormcore.tables.headers import moved
from ormgrid.canvas.commands.commands import Commands
from ormgrid.canvas.painting.parts import TablePart


class Drag(Protocol):
    def move(self, point: QPointF) -> None: ...
    def drop(self) -> None: ...


class CellDrag:
    """Selects a block of cells."""

    def __init__(self, commands: Commands, part: TablePart) -> None:
        self._view, self._item = commands.view, commands.view.tables.item[part.table]

    def move(self, point: QPointF) -> None:
        cell = self._item.layout.nearest_cell(point - self._item.pos())
        if cell != self._view.pointer.focused:
            self._view.pointer.focus(cell, by_keyboard=False, selecting=True)

    def drop(self) -> None:
        """The selection stays."""


class TableDrag:
    def __init__(self, commands: Commands, part: TablePart, start: QPointF) -> None:
        self._commands, self._item = commands, commands.view.tables.item[part.table]
        self._hold = start - self._item.pos()

    def move(self, point: QPointF) -> None:
        self._item.setZValue(1)
        self._item.setPos(QPointF((point - self._hold).toPoint()))

    def drop(self) -> None:
        self._commands.pin_tables(self._item.layout.table.id)


class ColumnDrag:
    """Moves a column, with a marker where it would land."""

    def __init__(self, commands: Commands, part: TablePart) -> None:
        self._commands, self._item = commands, commands.view.tables.item[part.table]
        table = self._item.layout.table
        self._column = table.columns[table.column_at(part.leaf)]
        self._gaps = self._landings(part)
        self._gap: int | None = None

    def _landings(self, part: TablePart) -> list[int]:
        """The gaps within its own fact type, and those between the others."""
        gaps: list[int] = []
        at = 0
        for group in self._item.layout.table.groups:
            end = at + len(group.columns)
            gaps += range(at + 1, end + 1) if group is part.group else [end]
            at = end
        return gaps

    def _x(self, gap: int) -> float:
        layout = self._item.layout
        return self._item.x() + layout.edges[layout.table.spans[gap - 1].stop] + 0.5

    def move(self, point: QPointF) -> None:
        self._gap = min(self._gaps, key=lambda gap: abs(self._x(gap) - point.x()))
        x, frame, view = self._x(self._gap), self._item.frame, self._commands.view
        view.drop_marker = QLineF(x, frame.top() - 6, x, frame.bottom() + 4)
        view.viewport().update()

    def drop(self) -> None:
        if self._gap is not None and self._column.node is not None:
            table = self._item.layout.table
            order = moved(table.groups, self._column.node, self._gap)
            self._commands.reorder(table, self._column, order)


def drag_from(commands: Commands, part: TablePart, start: QPointF) -> Drag:
    """A header that cannot change its place in the table takes the table with it."""
    if part.kind == "cell":
        return CellDrag(commands, part)
    table = commands.view.tables.item[part.table].layout.table
    if part.group.fact and part.group.columns[0].node is not None and len(table.columns) > 2:
        return ColumnDrag(commands, part)
    return TableDrag(commands, part, start)
