"""The fonts of a table, with the measuring and wrapping of text in them."""

from functools import cache, lru_cache
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF, QGuiApplication

Face = Literal["value", "title", "reading", "small"]
LINE_HEIGHT: dict[Face, int] = {"value": 17, "title": 17, "reading": 14, "small": 14}
MAX_LINES = 5  # what is longer is cut short; its tooltip has all of it


@cache
def font(face: Face) -> QFont:
    """The font of a face: in pixels and unhinted, so that text keeps its width at any zoom."""
    made = QFont(QGuiApplication.font())
    made.setPixelSize(13 if face in ("value", "title") else 11)
    made.setBold(face == "title")
    made.setItalic(face == "reading")
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


@cache
def _metrics(face: Face) -> QFontMetricsF:
    return QFontMetricsF(font(face))


@lru_cache(maxsize=20_000)
def text_width(text: str, face: Face) -> int:
    """The width of a text in whole pixels."""
    return int(_metrics(face).horizontalAdvance(text) + 0.99)


@lru_cache(maxsize=20_000)
def elided(text: str, face: Face, width: int, keep_end: bool = False) -> str:
    """The text on one line, with an ellipsis if it is wider than that."""
    mode = Qt.TextElideMode.ElideMiddle if keep_end else Qt.TextElideMode.ElideRight
    return _metrics(face).elidedText(" ".join(text.split()), mode, width)


@lru_cache(maxsize=5_000)
def wrapped(text: str, face: Face, width: int, most: int = MAX_LINES) -> tuple[str, ...]:
    """The text in lines no wider than that. A word is broken only if it fills a line alone."""
    rest = " ".join(text.split())
    lines: list[str] = []
    while text_width(rest, face) > width and len(lines) < most - 1:
        cut = _line_end(rest, face, width)
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip()
    return (*lines, elided(rest, face, width)) if rest else tuple(lines)


def _line_end(text: str, face: Face, width: int) -> int:
    """Where the first line ends: after the last word that fits, or else within the first."""
    end = 0
    while (space := text.find(" ", end + 1)) > 0 and text_width(text[:space], face) <= width:
        end = space
    return end or max(len(elided(text, face, width)) - 1, 1)


def block_width(lines: tuple[str, ...], face: Face) -> int:
    """The width of the widest line."""
    return max((text_width(line, face) for line in lines), default=0)
