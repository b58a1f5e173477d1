"""Believable dates and times. They are fixed, so that examples do not change from day to day."""

from collections.abc import Iterator
from itertools import cycle

from ormcore.values.domains.points import DAY, Line, Point, point, spell_moment
from ormcore.values.domains.spans import Span
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.enumeration import sweep
from ormcore.values.invented.themes import Theme, themes

_RUN = 20


def moments(clues: Clues, span: Span) -> Iterator[str]:
    """All the dates or times of a span, the believable ones first."""
    usual = themes()["date"]
    occasion = clues.occasion or usual
    times = _points("time", occasion if "times" in occasion else usual, "times")
    if span.line == "time":
        wanted = times
    elif span.step == DAY:
        wanted = _days(occasion)
    elif "times" in occasion:  # one day, so that an end comes after each start but not long after
        wanted = [day + time for day in _days(usual)[:2] for time in times]
    else:
        wanted = [day + time for day, time in zip(_days(occasion), cycle(times))]
    yield from (span.spell(at) for at in wanted if span.covers(at))
    yield from sweep(span, wanted[0])


def years(occasion: Theme) -> list[str]:
    return [spell_moment(int(day), with_time=False)[:4] for day in _days(occasion)]


def _days(occasion: Theme) -> list[Point]:
    """A theme gives its first two dates, and the rest keep that pace."""
    first, second = _points("moment", occasion, "dates")
    return [first + n * (second - first) for n in range(_RUN)]


def _points(line: Line, theme: Theme, form: str) -> list[Point]:
    return [point(line, each) or 0 for each in theme.values(form)]
