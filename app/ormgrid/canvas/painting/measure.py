"""How much room the parts of a table need."""

from collections.abc import Mapping
from itertools import accumulate

from ormcore.tables.model import Cell, Column, Group, Table
from ormgrid.canvas.painting.fonts import LINE_HEIGHT, block_width, elided, text_width, wrapped
from ormgrid.canvas.painting.marks import BOX_HEIGHT, LANE, lanes, marks_width
from ormgrid.canvas.painting.parts import Button

PAD = 13  # beside each text: the room in which arrows run
ROW = 26
BUTTON = 18
NOTE_GAP = 7
_LEAST, _WIDEST_VALUE, _WIDEST_NOTE, _WIDEST_TITLE, _WIDEST_READING = 76, 260, 190, 230, 300

Externals = Mapping[str, tuple[str, ...]]
"""For each role, the external uniqueness constraints on it that can be opened as tables."""


def cell_texts(cell: Cell) -> tuple[str, str]:
    # Instances of a type with a long name differ only in the number at the end.
    text = elided(cell.text, "value", _WIDEST_VALUE, keep_end=True)
    return text, elided(cell.note, "small", _WIDEST_NOTE)


def title_lines(column: Column) -> tuple[str, ...]:
    return wrapped(column.title, "title", _WIDEST_TITLE)


def reference_lines(column: Column) -> tuple[str, ...]:
    room = max(block_width(title_lines(column), "title") + BUTTON, 150)
    return wrapped(column.reference, "small", max(room, _share(column.reference, 2)))


def reading_lines(group: Group, room: int = 0) -> tuple[str, ...]:
    """A reading on one line if it is short or has the room, and else on two if it can."""
    return wrapped(group.reading, "reading", max(room, 100, _share(group.reading, 2)))


def _share(text: str, lines: int) -> int:
    """A width at which a text takes about so many lines, with no word broken."""
    longest = max((text_width(word, "reading") for word in text.split()), default=0)
    return min(text_width(text, "reading") // lines + longest // 2 + 14, _WIDEST_READING)


def title_buttons(column: Column) -> list[Button]:
    """From right to left."""
    offered: dict[Button, bool] = {
        "extend": column.can_extend,
        "explode": column.can_explode,
        "collapse": bool(column.parts),
    }
    return [kind for kind, shown in offered.items() if shown]


def strip_buttons(group: Group, externals: Externals) -> list[tuple[Button, str]]:
    """From right to left, each with its constraint."""
    if group.fact and group.columns[0].node is None:
        return [("close", group.fact)]
    opened = dict.fromkeys(each for box in group.boxes for each in externals.get(box.role, ()))
    buttons: list[tuple[Button, str]] = [("external", each) for each in opened]
    return buttons if group.hidden_objects is None else [("objects", ""), *buttons]


def strip_controls_width(group: Group, externals: Externals) -> int:
    """The width of a group's top strip that its reading cannot use."""
    return PAD + marks_width(group) + 4 + BUTTON * len(strip_buttons(group, externals)) + 7


def strip_height(group: Group, reading: tuple[str, ...]) -> int:
    marks = max(len(lanes(group)), 2) * LANE + BOX_HEIGHT
    return max(marks, len(reading) * LINE_HEIGHT["reading"]) + 6


def level_heights(columns: tuple[Column, ...]) -> list[int]:
    """The height of each line of titles: the columns, their parts, and so on."""
    if not columns:
        return []
    tallest = max(
        len(title_lines(each)) * LINE_HEIGHT["title"]
        + max(len(reference_lines(each)), 1) * LINE_HEIGHT["small"]
        for each in columns
    )
    return [tallest + 7, *level_heights(tuple(p for each in columns for p in each.parts))]


def leaf_edges(table: Table, externals: Externals) -> list[int]:
    """The x of each line between leaves, with the two outer ones."""
    widths = [
        max([_LEAST, *(_cell_width(row[leaf]) for row in table.rows)])
        for leaf in range(len(table.leaves))
    ]
    leaf = 0
    for group in table.groups:
        first = leaf
        for column in group.columns:
            leaf = _fit_titles(widths, column, leaf)
        reading = block_width(reading_lines(group), "reading")
        _widen(widths, range(first, leaf), strip_controls_width(group, externals) + reading)
    return [0, *accumulate(widths)]


def _cell_width(cell: Cell) -> int:
    text, note = cell_texts(cell)
    noted = NOTE_GAP + text_width(note, "small") if note else 0
    return text_width(text, "value") + noted + 2 * PAD


def _fit_titles(widths: list[int], column: Column, first: int) -> int:
    """Widens a column's leaves until its titles fit, and returns the leaf after them."""
    leaf = first
    for part in column.parts:
        leaf = _fit_titles(widths, part, leaf)
    leaves = range(first, max(leaf, first + 1))
    title = block_width(title_lines(column), "title") + BUTTON * len(title_buttons(column))
    reference = block_width(reference_lines(column), "small") + BUTTON * column.can_remove
    _widen(widths, leaves, max(title, reference) + PAD + 9)
    return leaves.stop


def _widen(widths: list[int], leaves: range, needed: int) -> None:
    lacking = max(needed - sum(widths[leaf] for leaf in leaves), 0)
    for leaf in leaves:
        widths[leaf] += -(-lacking // len(leaves))
