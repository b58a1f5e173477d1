"""Values as points on a line: numbers, moments, times of day and single characters."""

from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal

from ormcore.values.notation.dates import DAY, moment_readings, time_of_day
from ormcore.values.notation.numbers import Point, plain_number

Line = Literal["number", "moment", "time", "character"]

FIRST_MOMENT, LAST_MOMENT = DAY, (datetime.max.toordinal() + 1) * DAY - 1


@lru_cache(maxsize=8192)  # each click places the same few values again
def point(line: Line, text: str) -> Point | None:
    """Where a text lies on a line; None if it is no such value, or could be two."""
    match line:
        case "number":
            return plain_number(text)
        case "moment":
            return _moment(text)
        case "time":
            return time_of_day(text)
    return ord(text) if len(text) == 1 else None


def _moment(text: str) -> Point | None:
    if len(text) in (10, 16) and text[4] == text[7] == "-" and text[13:14] in ":":
        with suppress(ValueError):  # the canonical forms need no pattern
            moment = datetime.fromisoformat(text)
            return moment.toordinal() * DAY + moment.hour * 3600 + moment.minute * 60
    points = set(moment_readings(text).values())
    return points.pop() if len(points) == 1 and max(points) <= LAST_MOMENT else None


def decimals(number: Point) -> int:
    """How many digits a number needs after the point."""
    places, denominator = 0, number.denominator
    while denominator > 1:
        places += 1
        denominator //= 10 if denominator % 10 == 0 else 5 if denominator % 5 == 0 else 2
    return places


def spell_number(number: Point, places: int = 0, width: int = 0) -> str:
    """A number with at least `places` digits after the point and `width` before it."""
    places = max(places, decimals(number))
    whole, part = divmod(int(abs(number) * 10**places), 10**places)
    text = f"{'-' * (number < 0)}{str(whole).zfill(width)}"
    return f"{text}.{str(part).zfill(places)}" if places else text


def spell_time(seconds: int) -> str:
    """A time of day as 14:30, with the seconds only if it has any."""
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def spell_moment(seconds: int, with_time: bool) -> str:
    """A moment as 2026-03-02, or as 2026-03-02 14:30."""
    day = (datetime.min + timedelta(days=seconds // DAY - 1)).date().isoformat()
    return f"{day} {spell_time(seconds % DAY)}" if with_time else day
