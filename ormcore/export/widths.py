"""Text measured in the columns of a terminal."""

import re
import textwrap
from collections.abc import Iterable
from unicodedata import category

_NARROW = re.compile("[ -~¡-¬®-ɏ—•…·✓═]*")
_CONTROL = ("Cc", "Zl", "Zp")
_WIDEST = 100  # of a paragraph


def one_line(text: str) -> str:
    """The text with a space for each line break, tab or terminal command character."""
    if text.isprintable():
        return text
    return "".join(" " if category(char) in _CONTROL else char for char in text)


def visible(cell: str | None) -> str:
    """A real value for a reader. Quotes show an empty text, and spaces around one."""
    return "—" if cell is None else cell if cell and cell == cell.strip() else f"'{cell}'"


def width_of(text: str) -> int:
    """The columns that a text takes: two for a wide character, none for a combining one.

    >>> width_of("顧客"), width_of("e\u0301")
    (4, 1)
    """
    if text.isascii() or _NARROW.fullmatch(text):
        return len(text)
    from wcwidth import wcswidth  # its tables take long to load

    return wcswidth(one_line(text))


def padded(text: str, width: int) -> str:
    """The text with spaces after it, up to a width."""
    return text + " " * (width - width_of(text))


def clipped(text: str, width: int) -> str:
    """As much of a text as fits one line of that width."""
    text = one_line(text)[:width]
    while width_of(text) > width:
        text = text[:-1]
    return text


def aligned(rows: Iterable[Iterable[str]]) -> list[str]:
    """A line for each row, with its cells padded into columns."""
    cells = [list(map(one_line, row)) for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(padded, row, widths)) for row in cells]


def wrapped(text: str, lead: str, width: int | None) -> str:
    """A paragraph after a lead. Without a terminal's width it is one line, as a pipe wants it."""
    if width is None:
        return lead + one_line(text)
    columns, indent = max(min(width, _WIDEST) - 1, 20), " " * len(lead)
    return textwrap.fill(one_line(text), columns, initial_indent=lead, subsequent_indent=indent)
