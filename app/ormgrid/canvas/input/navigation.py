"""Where the arrow keys lead."""

from PySide6.QtCore import Qt

from ormgrid.canvas.painting.layout import StripLayout
from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.scene import GridScene

Key = Qt.Key
MOVES = (
    Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down,
    Key.Key_Home, Key.Key_End, Key.Key_PageUp, Key.Key_PageDown,
)  # fmt: skip


def first_part(layout: StripLayout) -> TablePart:
    """The first cell of a strip, or its first title if it has no rows."""
    return layout.cell(layout.strip.rows[0], 0) if layout.strip.rows else layout.titles[0][0]


def neighbour(scene: GridScene, part: TablePart, key: int) -> TablePart:
    """The part that one of `MOVES` leads to. Past either side of a strip lies the next one."""
    layouts = [item.layout for item in scene.item.values()]
    table = list(scene.item).index(part.strip)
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
    if not 0 <= table + step < len(layouts):
        return part
    onward = layouts[table + step]
    if onward.table is layouts[table].table and part.row in onward.top:
        return onward.cell(part.row, onward.strip.leaves[0 if step > 0 else -1])
    return first_part(onward)


def _above_or_below(part: TablePart, lines: list[list[TablePart]]) -> TablePart:
    """The nearest part in the first line that has one there. Titles and words can have gaps."""
    x = part.rect.left() + 1
    for line in lines:
        over = [other for other in line if other.column and _is_over(other, part)]
        if over or line[0].kind not in ("title", "count", "sharing"):
            return min(over or line, key=lambda other: abs(other.rect.left() - x))
    return part


def _is_over(other: TablePart, part: TablePart) -> bool:
    return other.leaf <= part.leaf < other.leaf + len(other.column.leaves if other.column else ())


def _lines(layout: StripLayout) -> list[list[TablePart]]:
    """Bars, dots and the buttons beside them; the titles with their words; the rows; the footer."""
    top = [part for part in layout.controls if part.column is None]
    words = [[p for p in layout.controls if p.kind == kind] for kind in ("count", "sharing")]
    rows = [[layout.cell(row, leaf) for leaf in layout.strip.leaves] for row in layout.strip.rows]
    footer = [layout.cell(*place) for place in layout.footer]
    lines = (top, layout.titles[0], *words, *layout.titles[1:], *rows, footer)
    return [line for line in lines if line]
