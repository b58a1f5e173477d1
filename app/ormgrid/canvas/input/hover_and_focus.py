"""What the pointer and the keyboard are on."""

from PySide6.QtCore import QObject, QPointF, Signal

from ormgrid.canvas.painting.layout import TableLayout
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.scene import GridScene


class HoverAndFocus(QObject):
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
        ranged = start and part and start.kind == part.kind == "cell" and start.table == part.table
        self.focused, self.anchor, self.by_keyboard = part, start if ranged else None, by_keyboard
        if by_keyboard:
            self.hovered = None
        self.focus_moved.emit()
        self.changed.emit()

    def selected_cells(self) -> tuple[range, range] | None:
        """The rows and the leaves, in the focused table."""
        if self.focused is None or self.focused.kind != "cell":
            return None
        ends = (self.focused, self.anchor or self.focused)
        rows, leaves = sorted(end.row for end in ends), sorted(end.leaf for end in ends)
        return range(rows[0], rows[1] + 1), range(leaves[0], leaves[1] + 1)

    def restore_focus(self) -> None:
        """Keeps the focus on the same thing after the tables have changed, or else near it."""
        self.hovered = self.anchor = None
        item = self._scene.item.get(self.focused.table) if self.focused else None
        self.focused = _counterpart(item.layout, self.focused) if item and self.focused else None
        self.focus_moved.emit()


def _counterpart(layout: TableLayout, part: TablePart) -> TablePart | None:
    titles = [title for line in layout.titles for title in line]
    title = next((each for each in titles if each.subject == part.subject), None)
    if part.kind == "cell":
        return layout.nearest_cell(
            QPointF((title or part).rect.left() + 1, layout.cell_rect(part.row, 0).center().y())
        )
    same = (
        each
        for each in layout.header_parts()
        if (each.kind, each.subject) == (part.kind, part.subject)
        and set(each.roles) == set(part.roles)
    )
    nearest = min(layout.titles[0], key=lambda each: abs(each.leaf - part.leaf))
    return next(same, None) or title or nearest
