"""The values that the ranges of one value constraint allow within a data type."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical, max_length, span_of
from ormcore.values.domains.points import Line, point
from ormcore.values.domains.spans import Interval, Span, TextSpan
from ormcore.values.literals import UnreadableValue, is_single, read_ranges
from ormcore.values.notation.dates import DAY
from ormcore.values.notation.numbers import MAX_DIGITS

Piece = str | Interval
"""A listed value, or an interval of values."""

_LINES: tuple[Line, ...] = ("number", "moment", "time")
_REMEMBERED = 1024


@dataclass(frozen=True, eq=False)
class AllowedValues:
    """The values that one constraint allows: all of them, if it cannot be read."""

    data_type: DataType
    pieces: tuple[Piece, ...]  # in the constraint's own order
    why_unreadable: str = ""

    @cached_property
    def listed(self) -> frozenset[str]:
        values = (piece for piece in self.pieces if isinstance(piece, str))
        return frozenset(identity(self.data_type, value) for value in values)

    @cached_property
    def intervals(self) -> tuple[Interval, ...]:
        return tuple(piece for piece in self.pieces if not isinstance(piece, str))

    def __contains__(self, value: str) -> bool:
        if self.why_unreadable or value in self.listed:
            return True
        if any(value in interval for interval in self.intervals):
            return True
        return bool(self.listed) and identity(self.data_type, value) in self.listed


# Hashing a long list for each value would take quadratic time, so a tuple is first sought by
# its identity. The entry holds the tuple, which keeps that identity from being reused.
_by_identity: dict[tuple[int, DataType], tuple[tuple[ValueRange, ...], AllowedValues]] = {}


def allowed_values(data_type: DataType, ranges: Sequence[ValueRange]) -> AllowedValues:
    """The values of a data type that lie in some ranges."""
    ranges = tuple(ranges)
    entry = _by_identity.get((id(ranges), data_type))
    if entry is None:
        if len(_by_identity) >= _REMEMBERED:
            _by_identity.clear()
        entry = _by_identity[id(ranges), data_type] = ranges, _read(data_type, ranges)
    return entry[1]


def pieces(data_type: DataType, ranges: Sequence[ValueRange]) -> tuple[Piece, ...]:
    """The listed values and the intervals of a constraint, in its own order."""
    return allowed_values(data_type, ranges).pieces


def identity(data_type: DataType, value: str) -> str:
    """The same text for all spellings of a value."""
    return canonical(data_type, value) or value


@lru_cache(maxsize=_REMEMBERED)
def _read(data_type: DataType, ranges: tuple[ValueRange, ...]) -> AllowedValues:
    try:
        read = [_piece(data_type, bounds) for bounds in read_ranges(data_type, ranges)]
    except UnreadableValue as cause:
        return AllowedValues(data_type, (), str(cause))
    fitting = (p for p in read if not isinstance(p, str) or canonical(data_type, p) is not None)
    return AllowedValues(data_type, tuple(fitting))


def _piece(data_type: DataType, bounds: ValueRange) -> Piece:
    if is_single(bounds):
        return bounds.low or ""
    whole, length = span_of(data_type), max_length(data_type)
    if whole and (stated := _on_line(whole.line, bounds)):
        return whole.intersection(stated)
    if length == 1 and bounds.low and bounds.high and (stated := _on_line("character", bounds)):
        return replace(stated, step=1)
    for line in _LINES if bounds.low or bounds.high else ():
        if stated := _on_line(line, bounds):
            return _as_written(stated, bounds, length)
    return TextSpan(bounds.low or None, bounds.high or None, bounds.low_open, bounds.high_open)


def _on_line(line: Line, bounds: ValueRange) -> Span | None:
    low, high = (point(line, end) if end else None for end in (bounds.low, bounds.high))
    if (bounds.low and low is None) or (bounds.high and high is None):
        return None
    return Span(line, low, high, None, bounds.low_open, bounds.high_open)


def _as_written(span: Span, bounds: ValueRange, length: int | None) -> Span:
    """A range that no data type gives a step: 1..5 has five values, and 1.0..5.0 has all."""
    written = f"{bounds.low or ''} {bounds.high or ''}"
    if span.line == "moment":
        return replace(span, step=1 if ":" in written else DAY)
    if span.line == "time":
        return span.intersection(Span("time", 0, DAY - 1))
    if re.search("[.eE]", written):
        return span
    padded = bounds.low if bounds.low and re.fullmatch(r"0\d+", bounds.low) else ""
    span = replace(span, step=1, width=len(padded))
    if length and len(padded) <= length < MAX_DIGITS:
        return span.intersection(Span("number", 1 - 10 ** (length - 1), 10**length - 1))
    return span
