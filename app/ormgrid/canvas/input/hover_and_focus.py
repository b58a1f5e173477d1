"""What the pointer and the keyboard are on."""

from PySide6.QtCore import QObject, QPointF, Signal

from ormgrid.canvas.painting.layout import StripLayout
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.scene import GridScene


class HoverAndFocus(QObject):
    """The part under the mouse, the part with the focus, and the cells that are selected."""

    changed = Signal()
    focus_moved = Signal()

    def __init__(self, scene: GridScene, parent: QObject) -> None:
        super().__init__(parent)
        self._scene = scene
        self.hovered: TablePart | None = None
        self.focused: TablePart | None = None
        self.anchor: TablePart | None = None  # the cell at which a selection of several began
        self.by_keyboard = False

    def hover(self, part: TablePart | None) -> None:
        if part != self.hovered:
            self.hovered = part
            self.changed.emit()

    def focus(self, part: TablePart | None, by_keyboard: bool, selecting: bool = False) -> None:
        start = (self.anchor or self.focused) if selecting else None
        ranged = start and part and start.kind == part.kind == "cell" and start.strip == part.strip
        self.focused, self.anchor, self.by_keyboard = part, start if ranged else None, by_keyboard
        if by_keyboard:
            self.hovered = None
        self.focus_moved.emit()
        self.changed.emit()

    def selected_cells(self) -> tuple[list[int], list[int]] | None:
        """The rows and the leaves, of the selection, which lies in one strip."""
        if self.focused is None or self.focused.kind != "cell":
            return None
        ends = (self.focused, self.anchor or self.focused)
        rows, leaves = sorted(end.row for end in ends), sorted(end.leaf for end in ends)
        strip = self._scene.item[self.focused.strip].layout.strip
        return (
            [row for row in strip.rows if rows[0] <= row <= rows[1]] or rows[:1],
            [leaf for leaf in strip.leaves if leaves[0] <= leaf <= leaves[1]],
        )

    def restore_focus(self) -> None:
        """Keeps the focus on the same thing after the tables have changed, or else near it."""
        self.hovered = self.anchor = None
        if part := self.focused:
            table = part.strip.partition("+")[0]
            layouts = [i.layout for i in self._scene.item.values() if i.layout.table.id == table]
            layouts.sort(
                key=lambda layout: (not _title(layout, part), layout.strip.id != part.strip)
            )
            self.focused = _counterpart(layouts[0], part) if layouts else None
        self.focus_moved.emit()


def _title(layout: StripLayout, part: TablePart) -> TablePart | None:
    """The title or the reading in a strip that a part belongs under."""
    headers = (*(title for line in layout.titles for title in line), *layout.readings)
    return next((header for header in headers if header.subject == part.subject), None)


def _counterpart(layout: StripLayout, part: TablePart) -> TablePart | None:
    title = _title(layout, part)
    if part.kind == "cell":
        y = layout.top.get(part.row, part.rect.top())
        return layout.nearest_cell(QPointF((title or part).rect.left() + 1, y + 1))
    same = (
        other
        for other in layout.header_parts()
        if (other.kind, other.subject) == (part.kind, part.subject)
        and set(other.roles) == set(part.roles)
    )
    nearest = min(layout.titles[0], key=lambda other: abs(other.leaf - part.leaf))
    return next(same, None) or (title if title and title.column else nearest)
