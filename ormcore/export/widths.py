"""Text measured in the columns of a terminal."""

from unicodedata import category, east_asian_width

_ZERO_WIDTH = ("Mn", "Me", "Cf")
_CONTROL = ("Cc", "Zl", "Zp")


def one_line(text: str) -> str:
    """The text with a space for each line break, tab or terminal command character."""
    if text.isprintable():
        return text
    return "".join(" " if category(each) in _CONTROL else each for each in text)


def width_of(text: str) -> int:
    """The columns that a text takes: two for a wide character, none for a combining one.

    >>> width_of("顧客"), width_of("e\u0301")
    (4, 1)
    """
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    joins_syllable = "\u1160" <= character <= "\u11ff"  # Hangul vowels and final consonants
    if joins_syllable or category(character) in _ZERO_WIDTH:
        return 0
    return 2 if east_asian_width(character) in ("W", "F") else 1


def padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def clipped(text: str, width: int) -> str:
    """As much of a text as fits one line of that width."""
    text = one_line(text)[:width]
    while width_of(text) > width:
        text = text[:-1]
    return text
