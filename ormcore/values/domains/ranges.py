"""The values that the ranges of one value constraint allow within a data type."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from math import inf

from ormcore.caching import cached_property
from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import canonical, data_type_at, max_length, span_of
from ormcore.values.domains.points import Line, point
from ormcore.values.domains.spans import (
    Interval,
    IntervalIndex,
    Span,
    TextSpan,
    overlap,
    total_size,
)
from ormcore.values.literals import UnreadableValue, is_single, read_ranges, with_lists_split
from ormcore.values.notation.dates import DAY
from ormcore.values.notation.numbers import MAX_DIGITS

Piece = str | Interval
"""A listed value, or an interval of values."""

_LINES: tuple[Line, ...] = ("number", "moment", "time")
_REMEMBERED = 1024


class AllowedValues:
    """The values that one constraint allows: all of them, if it cannot be read."""

    def __init__(
        self, data_type: DataType, pieces: Iterable[Piece], why_unreadable: str = ""
    ) -> None:
        self.data_type, self.why_unreadable = data_type, why_unreadable
        self.pieces = tuple(dict.fromkeys(pieces))  # in the constraint's own order
        self.listed = {identity(data_type, p) for p in self.pieces if isinstance(p, str)}
        self.intervals = IntervalIndex(p for p in self.pieces if not isinstance(p, str))

    def __contains__(self, value: str) -> bool:
        if self.why_unreadable or value in self.listed or value in self.intervals:
            return True
        return bool(self.listed) and identity(self.data_type, value) in self.listed

    def intersection(self, other: "AllowedValues") -> "AllowedValues":
        """The values that both allow, or more where their intervals lie on different lines."""
        shared: list[Piece] = []
        for piece in self.pieces:
            if isinstance(piece, str):
                shared += [piece] * (piece in other)
            else:
                shared += (overlap(piece, near) for near in other.intervals.near(piece))
        shared += (p for p in other.pieces if isinstance(p, str) and p in self.intervals)
        return AllowedValues(
            self.data_type, (p for p in shared if isinstance(p, str) or p.size != 0)
        )

    @cached_property
    def size(self) -> int | None:
        """The number of values, or more; None if there is no end."""
        size = total_size(piece for piece in self.pieces if not isinstance(piece, str))
        return None if size is None else size + sum(v not in self.intervals for v in self.listed)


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
    if not span_of(data_type) and (excluded := all_but(ranges)):
        below, above = TextSpan(high=excluded, high_open=True), TextSpan(excluded, low_open=True)
        return AllowedValues(data_type, (above, below))  # letters too, though it be a number
    try:
        canonical_ranges = read_ranges(data_type, with_lists_split(data_type, ranges))
        read = [_piece(data_type, bounds) for bounds in canonical_ranges]
    except UnreadableValue as cause:
        return AllowedValues(data_type, (), str(cause))
    fitting = (p for p in read if (canonical(data_type, p) if isinstance(p, str) else p.size != 0))
    return AllowedValues(data_type, fitting)


def all_but(ranges: tuple[ValueRange, ...]) -> str | None:
    """The one value that the ranges leave out, if they are "below it, or above it"."""
    if len(ranges) != 2:
        return None
    value = ranges[0].high or ranges[1].high
    around = {ValueRange(high=value, high_open=True), ValueRange(low=value, low_open=True)}
    return value if set(ranges) == around else None


def canonical_ranges(
    schema: Schema, subject: str, ranges: tuple[ValueRange, ...]
) -> tuple[ValueRange, ...]:
    """Ranges of the values of a role or a type, in one order and spelling, merged where they meet.

    For whole numbers, "3, 02, above 3 and below 6" becomes 2..5.
    """
    data_type = data_type_at(schema, subject) if schema.player.get(subject, subject) else DataType()
    allowed, whole = allowed_values(data_type, ranges), span_of(data_type)
    spelt: list[ValueRange] = []
    if whole and allowed.pieces:
        with suppress(OverflowError):  # there is no day after 9999-12-31
            spelt = [_spelt(whole, span) for span in _merged(whole, allowed.pieces)]
    elif allowed.pieces and not all_but(ranges):
        read = read_ranges(data_type, with_lists_split(data_type, ranges))
        listed = (value for value in allowed.listed if value not in allowed.intervals)
        spelt = [ValueRange(low=value, high=value) for value in listed]
        spelt += [bounds for bounds in read if not is_single(bounds)]
    return tuple(sorted(set(spelt or ranges), key=repr))


def _merged(whole: Span, parts: Iterable[Piece]) -> list[Span]:
    """The fewest spans that hold some pieces of a line; none if a piece is not on it."""
    spans = []
    for piece in parts:
        if isinstance(piece, str) and (at := point(whole.line, piece)) is not None:
            piece = Span(whole.line, at, at, whole.step)
        if not isinstance(piece, Span) or piece.line != whole.line:
            return []
        spans.append(_closed(piece))
    merged: list[Span] = []
    for span in sorted(spans, key=lambda s: (-inf if s.low is None else s.low, s.low_open)):
        if not merged or _is_apart(merged[-1], span):
            merged.append(span)
            continue
        ends = (merged[-1], span)
        upper = max(ends, key=lambda s: (inf if s.high is None else s.high, not s.high_open))
        merged[-1] = replace(merged[-1], high=upper.high, high_open=upper.high_open)
    return merged


def _is_apart(lower: Span, upper: Span) -> bool:
    if lower.high is None or upper.low is None:
        return False
    gap = upper.low - lower.high
    return gap > (lower.step or 0) or (gap == 0 and lower.high_open and upper.low_open)


def _closed(span: Span) -> Span:
    """A span that ends at its first and last points, if it has such."""
    if not span.step:
        return span
    low, high = (None if n is None else n * span.step for n in span.multiples(span.step))
    return Span(span.line, low, high, span.step)


def _spelt(whole: Span, span: Span) -> ValueRange:
    """A span as a range, without an end that the data type has anyway."""
    limits, ends = _closed(whole), ValueRange()
    if span.low is not None and (span.low, span.low_open) != (limits.low, limits.low_open):
        ends = ends.but(low=whole.spell(span.low), low_open=span.low_open)
    if span.high is not None and (span.high, span.high_open) != (limits.high, limits.high_open):
        ends = ends.but(high=whole.spell(span.high), high_open=span.high_open)
    return ends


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
