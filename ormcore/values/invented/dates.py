"""Believable dates and times. They are fixed, so that examples do not change from day to day."""

from collections.abc import Iterator
from functools import cache
from itertools import cycle

from ormcore.values.domains.points import FIRST_MOMENT, LAST_MOMENT, Line, point, spell_moment
from ormcore.values.domains.spans import Span
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.enumeration import sweep
from ormcore.values.invented.themes import Theme, themes
from ormcore.values.notation.dates import DAY

_RUN = 20
_DAYS_APART = 29 * DAY  # between the dates of two roles; no multiple of a theme's pace
_TIME_APART = 7 * 60


def moments(clues: Clues, span: Span) -> Iterator[str]:
    """All the dates or times of a span, the believable ones first."""
    usual = themes()["date"]
    occasion = clues.occasion or usual
    listed = _points("time", occasion if "times" in occasion else usual, "times")
    times = [time + clues.turn * _TIME_APART for time in listed]
    if span.line == "time":
        wanted = times
    elif span.step == DAY:
        wanted = _days(occasion, span, clues.turn)
    elif "times" in occasion:  # one day, so that an end comes after each start but not long after
        wanted = [day + time for day in _days(usual, span, 0)[:2] for time in times]
    else:
        wanted = [day + time for day, time in zip(_days(occasion, span, 0), cycle(times))]
    yield from (span.spell(at) for at in wanted if span.covers(at) and at <= LAST_MOMENT)
    yield from sweep(span, wanted[0])


def years(occasion: Theme) -> list[int]:
    """The years of an occasion's dates."""
    days = _days(occasion, Span("moment"), 0)
    return [int(spell_moment(day, with_time=False)[:4]) for day in days]


def _days(occasion: Theme, span: Span, turn: int) -> list[int]:
    """A theme's first two dates and more at that pace, moved into the span if need be."""
    first, second = _points("moment", occasion, "dates")
    pace, offset = second - first, turn * _DAYS_APART
    low, high = int(span.low or FIRST_MOMENT), int(span.high or LAST_MOMENT)
    if not low <= first + offset <= high - 4 * pace:
        days = (high - low) // DAY
        pace, offset = min(pace, max(days // 12, 1) * DAY), turn * DAY
        first = low + DAY if first < low else max(high - 8 * pace, low)
    return [(first + offset + n * pace) // DAY * DAY for n in range(_RUN)]


@cache
def _points(line: Line, theme: Theme, form: str) -> list[int]:
    return [int(point(line, text) or 0) for text in theme.values(form)]
