"""Finding the few intervals among thousands that a value or another interval may touch."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from math import inf
from typing import Any

from ormcore.values.domains.points import Line, point
from ormcore.values.domains.spans import Interval, Span

_LAST_TEXT = "\U0010ffff"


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
