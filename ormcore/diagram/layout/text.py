"""Texts, broken into lines and measured in the font that will draw them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import Literal
from unicodedata import east_asian_width

ColourRole = Literal["text", "accent", "constraint", "deontic", "muted", "line"]
"""What a mark is drawn with. The window turns it into a light or a dark colour."""

MAX_WIDTH = 150
MAX_LINES = 4


@dataclass(frozen=True, slots=True)
class Line:
    """One measured line of text."""

    text: str
    width: float
    height: float
    bold: bool = False
    colour: ColourRole = "text"


TextBlock = tuple[Line, ...]


def size_of(caption: TextBlock) -> tuple[float, float]:
    """The width and height of a block of text."""
    return max((line.width for line in caption), default=0), sum(line.height for line in caption)


@dataclass(frozen=True, slots=True)
class TextWrapper:
    """Breaks texts into measured lines."""

    measure: Callable[[str, bool], float]  # the width of a text, bold or not
    line_height: float
    most_lines: int = MAX_LINES

    def caption(
        self,
        text: str,
        bold: bool = False,
        colour: ColourRole = "text",
        most_lines: int = 0,
    ) -> TextBlock:
        """The text in lines of about `MAX_WIDTH`, cut short after the larger `most_lines`."""
        rest, lines = " ".join(text.split()), list[str]()
        while rest and len(lines) < max(most_lines, self.most_lines):
            end = self._break_in(rest, bold)
            lines.append(rest[:end].rstrip())
            rest = rest[end:].lstrip()
        if rest:
            lines[-1] = lines[-1][:-1] + "…"
        return tuple(
            Line(line, self.measure(line, bold), self.line_height, bold, colour) for line in lines
        )

    def _break_in(self, text: str, bold: bool) -> int:
        """Where the first line ends: between readings, at a space, at a capital, or anywhere."""
        full = min(len(text), MAX_WIDTH // 2)
        while full > 1 and (width := self.measure(text[:full], bold)) > MAX_WIDTH:
            full = max(min(full - 1, int(full * MAX_WIDTH / width) + 1), 1)
        if len(text) - full <= 2:  # a little too wide is better than a line that is only "…"
            return len(text)
        places = range(full, 1, -1)
        slashes = (at for at in places if text[at - 2 : at + 1] == " / ")
        spaces = (at for at in places if text[at] == " ")
        humps = (at for at in places if text[at].isupper() or text[at - 1] == "_")
        return next(chain(slashes, spaces, humps), full)


def _rough_width(text: str, bold: bool) -> float:
    return sum(13 if east_asian_width(char) in "WF" else 7 + bold for char in text)


ROUGH_WRAPPER = TextWrapper(_rough_width, 16)
"""For a diagram that another program will paint, in a font that is not known."""
