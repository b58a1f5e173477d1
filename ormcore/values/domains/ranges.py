"""What the ranges of a value constraint mean for a data type.

The modeller's word wins: a listed value, or a range of another sort than the data type, counts
even though the data type has no such value.
"""

import re
from dataclasses import replace
from functools import lru_cache

from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical, max_length, span_of
from ormcore.values.domains.points import DAY, MAX_DIGITS, Line, point
from ormcore.values.domains.spans import Span, Stretch, TextSpan

Piece = str | Stretch
_LINES: tuple[Line, ...] = ("number", "moment", "time", "character")


@lru_cache(maxsize=1024)
def pieces(data_type: DataType, ranges: tuple[ValueRange, ...]) -> tuple[Piece, ...]:
    """The listed values and the stretches of a constraint, in its own order."""
    return tuple(_piece(data_type, each) for each in ranges)


def identity(data_type: DataType, value: str) -> str:
    """The same text for all spellings of a value."""
    return canonical(data_type, value) or value


def _piece(data_type: DataType, bounds: ValueRange) -> Piece:
    if bounds.low is not None and bounds.low == bounds.high:
        if bounds.low_open or bounds.high_open:
            return TextSpan(bounds.low, bounds.high, low_open=True)
        # A listed date or key keeps the spelling by which the modeller knows it.
        verbatim = data_type.kind in ("date", "time", "datetime", "uuid")
        return bounds.low if verbatim else identity(data_type, bounds.low)
    whole = span_of(data_type)
    if whole and (stated := _on_line(whole.line, _with_years_as_dates(whole, bounds))):
        return whole.meet(stated)
    for line in _LINES:
        if (bounds.low or bounds.high) and (stated := _on_line(line, bounds)):
            return _as_written(stated, bounds, max_length(data_type))
    return TextSpan(bounds.low or None, bounds.high or None, bounds.low_open, bounds.high_open)


def _on_line(line: Line, bounds: ValueRange) -> Span | None:
    low, high = (point(line, each) if each else None for each in (bounds.low, bounds.high))
    if (bounds.low and low is None) or (bounds.high and high is None):
        return None
    if line == "character" and None in (low, high):
        return None
    return Span(line, low, high, None, bounds.low_open, bounds.high_open)


def _with_years_as_dates(whole: Span, bounds: ValueRange) -> ValueRange:
    def dated(bound: str | None, end_of_year: bool) -> str | None:
        if whole.line != "moment" or not re.fullmatch(r"\d{4}", bound or ""):
            return bound
        return f"{bound}-12-31 23:59:59" if end_of_year else f"{bound}-01-01"

    low, high = dated(bounds.low, bounds.low_open), dated(bounds.high, not bounds.high_open)
    return bounds.but(low=low, high=high)


def _as_written(span: Span, bounds: ValueRange, length: int | None) -> Span:
    """A range that no data type gives a step: 1..5 has five values, and 1.0..5.0 has all."""
    written = f"{bounds.low or ''} {bounds.high or ''}"
    if span.line == "moment":
        return replace(span, step=1 if ":" in written else DAY)
    if span.line == "time":
        return span.meet(Span("time", 0, DAY - 1))
    if span.line == "character":
        return replace(span, step=1)
    if re.search("[.eE]", written):
        return span
    padded = bounds.low if bounds.low and re.fullmatch(r"0\d+", bounds.low) else ""
    span = replace(span, step=1, width=len(padded))
    if length and len(padded) <= length < MAX_DIGITS:
        return span.meet(Span("number", 1 - 10 ** (length - 1), 10**length - 1))
    return span
