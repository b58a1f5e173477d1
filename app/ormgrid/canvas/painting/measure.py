"""How much room the parts of a table need."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

from ormcore.tables.model import Aids, Cell, Column, Group, Table
from ormgrid.canvas.painting.fonts import (
    LINE_HEIGHT,
    Face,
    block_width,
    elided,
    text_width,
    wrapped,
)
from ormgrid.canvas.painting.marks import BOX_HEIGHT, LANE, lanes, marks_width
from ormgrid.canvas.painting.parts import Button, Cardinality

PAD = 13  # beside each text: the room in which arrows run
ROW = 25
BUTTON = 18
NOTE_GAP = 9
_LONGEST_TEXT = 150  # characters; more would not fit two lines anyway
_LEAST, _WIDEST_VALUE, _WIDEST_NOTE, _WIDEST_WORDS = 70, 260, 170, 135
_WIDEST_ID = 66
_WIDEST_TITLE, _SHORT_TITLE, _WIDEST_READING, _SHORT_READING = 230, 150, 300, 56

Externals = Mapping[str, tuple[str, ...]]
"""For each role, the external uniqueness constraints on it that can be opened as tables."""


class Remark(NamedTuple):
    """The lines of one small text under a title."""

    kind: Literal["reference", "warning"] | Cardinality
    lines: tuple[str, ...]


@lru_cache(maxsize=5_000)
def cell_texts(cell: Cell) -> tuple[str, str]:
    """The main text of a cell and the small one beside it, cut short if they are long."""
    # Instances of a type with a long name differ only in the letter at the end.
    text = elided(cell.name or cell.text, "value", _WIDEST_VALUE, keep_end=True)
    short_id = cell.short_id and elided(
        cell.short_id, "small", _WIDEST_ID
    )  # a real one may be long
    small = " · ".join(filter(None, (short_id, cell.note)))
    return text, small and elided(small, "small", _WIDEST_NOTE)


def title_lines(column: Column) -> tuple[str, ...]:
    """A title on one line if it is short, and else on two if it can."""
    halved = min(_two_line_width(column.title, "title"), _WIDEST_TITLE)
    return wrapped(column.title, "title", max(_SHORT_TITLE, halved))


@lru_cache(maxsize=2_000)
def remarks(column: Column, aids: Aids) -> tuple[Remark, ...]:
    """What stands under a title. Words take the place of the reference, unless that is a unit."""
    worded = aids.words and bool(column.count)
    room = max(
        block_width(title_lines(column), "title") + BUTTON,
        90,
        _two_line_width(column.reference, "small"),
    )
    reference = wrapped(column.reference, "small", room)
    if column.subtypes:
        reference = wrapped(
            elided(column.reference, "small", 2 * _WIDEST_WORDS), "small", _WIDEST_WORDS
        )
    elif worded and not column.reference.endswith(":)"):
        reference = ()
    found = (
        Remark("count", wrapped(column.count * worded, "small", _WIDEST_WORDS)),
        Remark("sharing", wrapped(column.sharing * worded, "small", _WIDEST_WORDS)),
        Remark("reference", reference),
        Remark("warning", wrapped(column.warning, "small", _WIDEST_WORDS)),
    )
    return tuple(remark for remark in found if remark.lines)


def reading_lines(group: Group, room: int = 0) -> tuple[str, ...]:
    """A reading on one line if it is short or has the room, and else on two if it can."""
    return wrapped(
        group.reading,
        "reading",
        max(room, _SHORT_READING, _two_line_width(group.reading, "reading")),
    )


@lru_cache(maxsize=5_000)
def _two_line_width(text: str, face: Face) -> int:
    """The least width at which a text takes two lines, with no word broken."""
    words = text[:_LONGEST_TEXT].split()
    halves = ((words[:at], words[at:]) for at in range(len(words)))
    widths = (max(text_width(" ".join(half), face) for half in pair) for pair in halves)
    return min(min(widths, default=0), _WIDEST_READING)


def title_buttons(column: Column) -> list[Button]:
    """The buttons beside a title, from right to left."""
    offered: dict[Button, bool] = {
        "extend": column.can_extend,
        "explode": column.can_explode,
        "collapse": bool(column.parts),
    }
    return [kind for kind, shown in offered.items() if shown]


def reading_buttons(group: Group, externals: Externals) -> list[tuple[Button, str]]:
    """The buttons beside a reading, from right to left, each with its constraint."""
    if group.fact and group.columns[0].node is None:
        return [("close", group.fact)]
    opened = dict.fromkeys(key for box in group.boxes for key in externals.get(box.role, ()))
    buttons: list[tuple[Button, str]] = [("external", key) for key in opened]
    return buttons if group.hidden_objects is None else [("objects", ""), *buttons]


def beside_reading(group: Group, externals: Externals) -> int:
    """The width of a group's top line that its reading cannot use."""
    return PAD + marks_width(group) + BUTTON * len(reading_buttons(group, externals)) + 6


def reading_height(group: Group, reading: tuple[str, ...]) -> int:
    """The height of a group's top line, with its role boxes and bars."""
    marks = max(len(lanes(group)) if len(group.boxes) > 2 else 0, 2) * LANE + BOX_HEIGHT
    return max(marks, max(len(reading), 2) * LINE_HEIGHT["reading"]) + 4


def level_heights(columns: tuple[Column, ...], aids: Aids) -> list[int]:
    """The height of each line of titles: the columns, their parts, and so on."""
    if not columns:
        return []
    tallest = max(
        len(title_lines(column)) * LINE_HEIGHT["title"]
        + max(sum(len(remark.lines) for remark in remarks(column, aids)), 1) * LINE_HEIGHT["small"]
        for column in columns
    )
    return [tallest + 7, *level_heights(tuple(p for column in columns for p in column.parts), aids)]


def leaf_widths(table: Table, externals: Externals, aids: Aids) -> list[int]:
    """The width of each leaf of a table."""
    rows = [table.rows[row] for band in table.bands if band.key is not None for row in band.rows]
    widths = [
        max([_LEAST, *(_cell_width(row[leaf]) for row in rows if row[leaf].text)])
        for leaf in range(len(table.leaves))
    ]
    for column, span in zip(table.columns, table.spans, strict=True):
        _fit_titles(widths, column, span.start, aids)
    for group, span in zip(table.groups, table.group_spans, strict=True):
        reading = block_width(reading_lines(group), "reading")
        _widen(widths, span, beside_reading(group, externals) + reading)
    widths[0] = max(widths[0], text_width("continued", "small") + 2 * PAD)
    return widths


def _cell_width(cell: Cell) -> int:
    text, note = cell_texts(cell)
    noted = NOTE_GAP + text_width(note, "small") if note else 0
    return text_width(text, "value") + noted + 2 * PAD


def _fit_titles(widths: list[int], column: Column, first: int, aids: Aids) -> None:
    """Widens a column's leaves until its titles fit."""
    leaf = first
    for part in column.parts:
        _fit_titles(widths, part, leaf, aids)
        leaf += len(part.leaves)
    needed = [block_width(title_lines(column), "title") + BUTTON * len(title_buttons(column))]
    for at, remark in enumerate(remarks(column, aids)):
        needed.append(block_width(remark.lines, "small") + BUTTON * (column.can_remove and at == 0))
    _widen(widths, range(first, first + len(column.leaves)), max(needed) + PAD + 7)


def _widen(widths: list[int], leaves: range, needed: int) -> None:
    lacking = max(needed - sum(widths[leaf] for leaf in leaves), 0)
    for leaf in leaves:
        widths[leaf] += -(-lacking // len(leaves))
