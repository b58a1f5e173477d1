"""Text measured in the columns of a terminal."""

import re
from unicodedata import category

_NARROW = re.compile("[ -~¡-¬®-ɏ—•…·✓═]*")
_CONTROL = ("Cc", "Zl", "Zp")


def one_line(text: str) -> str:
    """The text with a space for each line break, tab or terminal command character."""
    if text.isprintable():
        return text
    return "".join(" " if category(char) in _CONTROL else char for char in text)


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
