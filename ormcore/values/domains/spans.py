"""Intervals of values, which can be intersected, counted and searched without being listed."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from math import inf
from typing import Any

from ormcore.values.domains.points import Line, point, spell_moment, spell_number, spell_time
from ormcore.values.notation.dates import DAY
from ormcore.values.notation.numbers import Point

_LAST_TEXT = "\U0010ffff"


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


class IntervalIndex:
    """Intervals sorted by their lower ends, apart for each line. None is the line of texts."""

    def __init__(self, intervals: Iterable[Interval]) -> None:
        self._sorted: dict[Line | None, list[Interval]] = {}
        for interval in intervals:
            self._sorted.setdefault(_line(interval), []).append(interval)
        self._lows, self._reach = {}, {}
        for line, members in self._sorted.items():
            members.sort(key=lambda interval: _ends(interval)[0])
            self._lows[line] = [_ends(interval)[0] for interval in members]
            self._reach[line] = list(accumulate((_ends(interval)[1] for interval in members), max))

    def __contains__(self, value: str) -> bool:
        for line in self._sorted:
            at = point(line, value) if line else value
            if at is not None and any(value in near for near in self._between(line, at, at)):
                return True
        return False

    def near(self, interval: Interval) -> list[Interval]:
        """The intervals that may share a value with another: all those on other lines, too."""
        own = _line(interval)
        found = list(self._between(own, *_ends(interval)))[::-1] if own in self._sorted else []
        return found + [
            other for line in self._sorted if line != own for other in self._sorted[line]
        ]

    def _between(self, line: Line | None, low: Any, high: Any) -> Iterator[Interval]:
        place = bisect_right(self._lows[line], high) - 1
        while place >= 0 and self._reach[line][place] >= low:
            yield self._sorted[line][place]
            place -= 1


def _line(interval: Interval) -> Line | None:
    return interval.line if isinstance(interval, Span) else None


def _ends(interval: Interval) -> tuple[Any, Any]:
    least, most = (-inf, inf) if isinstance(interval, Span) else ("", _LAST_TEXT)
    low, high = interval.low, interval.high
    return least if low is None else low, most if high is None else high
