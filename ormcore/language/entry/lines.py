"""Splits a text into its sentences, each with its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ormcore.errors import EditError, ParseError

_LINE = re.compile(r"[^\n\r\v\f\x85\u2028\u2029]*(\r\n|.|$)", re.DOTALL)
_BULLET = re.compile(r"\s*(?:[-*•–]|\d+[.)])\s")
_WHOLE = re.compile(r"\s*(Note\b.*:|The source file states)")
_QUOTED_OR_STOP = re.compile(
    r"“.*”|(?<!\w)'[^']*'"
    r"|(\.\s)(?=\s*(?:Each|Every|For each|If|No|It is|The|There|An? [A-Z]\w*(?= [a-z])) )"
)


class Line(NamedTuple):
    """A line, or one of several sentences on a line."""

    number: int
    margin: int  # where its line starts in the whole text
    start: int
    text: str
    indented: bool = False

    def mistake(self, refusal: EditError, named: bool = True) -> ParseError:
        """A refusal with its place in the whole text. `named` gives the number of the line."""
        if not isinstance(refusal, ParseError):
            place = f"Line {self.number}" if named else "Not entered"
            return ParseError(str(refusal), self.start, self.start + len(self.text), place)
        low, high = self.start + refusal.start, self.start + refusal.end
        lead = f"Line {self.number}, column" if named else "Column"
        return ParseError(refusal.cause, low, high, f"{lead} {low - self.margin + 1}")


def lines_of(text: str) -> Iterator[Line]:
    """The sentences of a text, without bullets, blank lines and comments, which start with #."""
    for number, line in enumerate(_LINE.finditer(text), start=1):
        if line[0].lstrip().startswith("#"):
            continue
        bullet = _BULLET.match(text, *line.span())
        start = bullet.end() if bullet else line.start()
        marks = () if _WHOLE.match(line[0]) else _QUOTED_OR_STOP.finditer(text, start, line.end())
        for end in [*(mark.end() for mark in marks if mark[1]), line.end()]:
            if words := (part := text[start:end]).strip():
                begins = start + len(part) - len(part.lstrip())
                yield Line(number, line.start(), begins, words, line[0][0].isspace())
            start = end
