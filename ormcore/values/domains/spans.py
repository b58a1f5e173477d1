"""Intervals of values, which can be intersected and counted without being listed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from math import inf

from ormcore.values.domains.points import Line, point, spell_moment, spell_number, spell_time
from ormcore.values.notation.dates import DAY
from ormcore.values.notation.numbers import Point


@dataclass(frozen=True, slots=True)
class Span:
    """The multiples of `step` between two points on a line; all points if there is no step."""

    line: Line
    low: Point | None = None
    high: Point | None = None
    step: Point | None = 1
    low_open: bool = False
    high_open: bool = False
    places: int = 0  # a number is written with at least so many digits after the point
    width: int | None = None  # where digits are text: the zero padding, since 007 is not 7

    def __contains__(self, value: str) -> bool:
        at = point(self.line, value)
        return (
            at is not None and self.covers(at) and (self.width is None or value == self.spell(at))
        )

    def covers(self, at: Point) -> bool:
        """Whether a point is one of the span's."""
        above = self.low is None or at > self.low or (at == self.low and not self.low_open)
        below = self.high is None or at < self.high or (at == self.high and not self.high_open)
        return above and below and not (self.step and at % self.step)

    def spell(self, at: Point) -> str:
        """The value at a point, in canonical form."""
        match self.line:
            case "number":
                return spell_number(at, self.places, self.width or 0)
            case "moment":
                return spell_moment(int(at), with_time=self.step != DAY)
            case "time":
                return spell_time(int(at))
        return chr(int(at))

    def multiples(self, step: Point) -> tuple[int | None, int | None]:
        """The first and last n for which n × step lies between the ends; None for no end."""
        first = last = None
        if self.low is not None:
            first = self.low // step + 1 if self.low_open else -(-self.low // step)
        if self.high is not None:
            last = -(-self.high // step) - 1 if self.high_open else self.high // step
        return first, last

    @property
    def size(self) -> int | None:
        if self.low is None or self.high is None:
            return None
        if self.step is None:
            return None if self.low < self.high else int(self.covers(self.low))
        first, last = self.multiples(self.step)
        return max(0, (last or 0) - (first or 0) + 1)

    def intersection(self, other: "Span") -> "Span":
        """What two spans of one line share. Of two steps, one always divides the other."""
        lower = max(self, other, key=lambda s: (-inf if s.low is None else s.low, s.low_open))
        upper = min(self, other, key=lambda s: (inf if s.high is None else s.high, not s.high_open))
        return replace(
            self,
            low=lower.low,
            low_open=lower.low_open,
            high=upper.high,
            high_open=upper.high_open,
            step=max(self.step or 0, other.step or 0) or None,
            width=other.width if self.width is None else self.width,
        )


@dataclass(frozen=True, slots=True)
class TextSpan:
    """The texts that sort between two others."""

    low: str | None = None
    high: str | None = None
    low_open: bool = False
    high_open: bool = False

    def __contains__(self, value: str) -> bool:
        above = self.low is None or value > self.low or (value == self.low and not self.low_open)
        below = self.high is None or value < self.high
        return above and (below or (value == self.high and not self.high_open))

    @property
    def size(self) -> int | None:
        if self.low is None or self.high is None or self.low < self.high:
            return None
        return int(self.low in self)

    def intersection(self, other: "TextSpan") -> "TextSpan":
        """The texts in both spans."""
        lower = max(self, other, key=lambda s: (s.low or "", s.low_open))
        upper = min(self, other, key=lambda s: (s.high is None, s.high or "", not s.high_open))
        return TextSpan(lower.low, upper.high, lower.low_open, upper.high_open)


Interval = Span | TextSpan


def overlap(first: Interval, second: Interval) -> Interval:
    """What two intervals share; the smaller of them where they are of different sorts."""
    if isinstance(first, Span) and isinstance(second, Span) and first.line == second.line:
        return first.intersection(second)
    if isinstance(first, TextSpan) and isinstance(second, TextSpan):
        return first.intersection(second)
    return min(first, second, key=lambda interval: inf if interval.size is None else interval.size)


def total_size(intervals: Iterable[Interval]) -> int | None:
    """The number of values in all the intervals, where overlaps of one sort count once."""
    total = 0
    runs: list[tuple[str, int, int]] = []
    for interval in intervals:
        if (size := interval.size) is None:
            return None
        if isinstance(interval, Span) and interval.step:
            first = interval.multiples(interval.step)[0] or 0
            runs.append((f"{interval.line} {interval.step} {interval.width}", first, first + size))
        else:
            total += size
    for _, group in groupby(sorted(runs), key=lambda run: run[0]):
        reached = None
        for _, start, stop in group:
            start = start if reached is None else max(start, reached)
            reached = max(start, stop)
            total += reached - start
    return total
