"""The three things that a drag on a table can do."""

from typing import NamedTuple, Protocol

from PySide6.QtCore import QLineF, QPointF

from ormcore.diagram.geometry import Rect
from ormcore.tables.headers.moves import movable_nodes, moved
from ormgrid.canvas.commands.commands import Commands
from ormgrid.canvas.painting.parts import TablePart


class Drag(Protocol):
    """A drag under way. Points are in the scene."""

    def move(self, point: QPointF) -> None: ...
    def drop(self) -> None: ...


class CellDrag:
    """Selects a block of cells."""

    def __init__(self, commands: Commands, part: TablePart) -> None:
        self._view, self._item = commands.view, commands.view.tables.item[part.strip]

    def move(self, point: QPointF) -> None:
        cell = self._item.layout.nearest_cell(point - self._item.pos())
        if cell != self._view.pointer.focused:
            self._view.pointer.focus(cell, by_keyboard=False, selecting=True)

    def drop(self) -> None:
        """The selection stays."""


class TableDrag:
    """Moves a strip of a table."""

    def __init__(self, commands: Commands, part: TablePart, start: QPointF) -> None:
        self._commands, self._strip = commands, part.strip
        self._hold = start - commands.view.tables.item[part.strip].pos()

    def move(self, point: QPointF) -> None:
        self._commands.view.tables.move_strip(self._strip, QPointF((point - self._hold).toPoint()))

    def drop(self) -> None:
        self._commands.pin_tables(self._strip)


class _Landing(NamedTuple):
    gap: int  # the place in the table of the column after it
    x: float
    frame: Rect  # of its strip


class ColumnDrag:
    """Moves a column within its strip or to another, with a marker where it would land."""

    def __init__(self, commands: Commands, part: TablePart) -> None:
        self._commands, self._table = commands, commands.view.tables.table_of(part)
        self._column = self._table.columns[self._table.column_at(part.leaf)]
        self._landings = self._find_landings(part)
        self._gap: int | None = None

    def _find_landings(self, part: TablePart) -> list[_Landing]:
        """The gaps within its own fact type, and those round the others."""
        scene, table = self._commands.view.tables, self._table
        landings: list[_Landing] = []
        for strip in scene.strips[scene.cell_of(part).table]:
            layout, frame = scene.item[strip.id].layout, scene.frames[strip.id]
            for place, group in zip(strip.places, strip.groups, strict=True):
                span = table.group_spans[place]
                own = [s for s in table.spans if s.start in span] if group is part.group else [span]
                for leaves in own if group.fact else ():
                    first, last = leaves[0], leaves[-1]
                    landings += [
                        _Landing(table.column_at(first), frame.left + layout.left[first], frame),
                        _Landing(table.column_at(last) + 1, frame.left + layout.right[last], frame),
                    ]
        return landings

    def move(self, point: QPointF) -> None:
        def distance(landing: _Landing) -> tuple[float, float]:
            above, below = landing.frame.top - point.y(), point.y() - landing.frame.bottom
            return max(above, below, 0), abs(landing.x - point.x())

        self._gap, x, frame = min(self._landings, key=distance)
        view = self._commands.view
        view.drop_marker = QLineF(x + 0.5, frame.top - 6, x + 0.5, frame.bottom + 4)
        view.viewport().update()

    def drop(self) -> None:
        if self._gap is not None and self._column.node is not None:
            order = moved(self._table, self._column.node, self._gap)
            self._commands.reorder(self._table, self._column, order)


def drag_from(commands: Commands, part: TablePart, start: QPointF) -> Drag:
    """The drag that starts on a part. A header that cannot change its place moves its strip."""
    if part.kind == "cell":
        return CellDrag(commands, part)
    table = commands.view.tables.table_of(part)
    if part.group.fact and not table.derived and len(movable_nodes(table)) > 1:
        return ColumnDrag(commands, part)
    return TableDrag(commands, part, start)
