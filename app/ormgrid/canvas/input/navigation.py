"""Where the arrow keys lead."""

from PySide6.QtCore import Qt

from ormgrid.canvas.painting.layout import TableLayout
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.scene import GridScene

Key = Qt.Key
MOVES = (
    Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down,
    Key.Key_Home, Key.Key_End, Key.Key_PageUp, Key.Key_PageDown,
)  # fmt: skip


def first_part(layout: TableLayout) -> TablePart:
    return layout.cell(0, 0) if layout.table.rows else layout.titles[0][0]


def neighbour(scene: GridScene, part: TablePart, key: int) -> TablePart:
    """The part that one of `MOVES` leads to. Past either side of a table lies the next one."""
    layouts = [item.layout for item in scene.item.values()]
    table = list(scene.item).index(part.table)
    if key in (Key.Key_PageUp, Key.Key_PageDown):
        return first_part(layouts[(table + (1 if key == Key.Key_PageDown else -1)) % len(layouts)])
    lines = _lines(layouts[table])
    place = ((n, line.index(part)) for n, line in enumerate(lines) if part in line)
    row, at = next(place, (0, 0))
    if key in (Key.Key_Up, Key.Key_Down):
        return _above_or_below(part, lines[:row][::-1] if key == Key.Key_Up else lines[row + 1 :])
    if key in (Key.Key_Home, Key.Key_End):
        return lines[row][0 if key == Key.Key_Home else -1]
    step = 1 if key == Key.Key_Right else -1
    if 0 <= at + step < len(lines[row]):
        return lines[row][at + step]
    return first_part(layouts[table + step]) if 0 <= table + step < len(layouts) else part


def _above_or_below(part: TablePart, lines: list[list[TablePart]]) -> TablePart:
    """A line of parts has gaps over the columns that are not exploded: those are passed by."""
    x = part.rect.left() + 1
    for line in lines:
        over = [each for each in line if each.rect.left() <= x < each.rect.right()]
        if over or line[0].kind != "title":
            return min(over or line, key=lambda each: abs(each.rect.left() - x))
    return part


def _lines(layout: TableLayout) -> list[list[TablePart]]:
    """Bars, dots and the buttons beside them; the titles; the rows."""
    top = [
        part
        for strip in layout.strips
        for part in layout.controls
        if part.column is None and part.group is strip.group
    ]
    leaves = range(len(layout.table.leaves))
    rows = [[layout.cell(row, leaf) for leaf in leaves] for row in range(len(layout.table.rows))]
    return [line for line in (top, *layout.titles, *rows) if line]
