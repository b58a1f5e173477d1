"""Values as points on a line: numbers, moments, times of day and single characters."""

import re
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Literal

Line = Literal["number", "moment", "time", "character"]
Point = int | Fraction

DAY = 86_400  # moments and times are counted in seconds
FIRST_MOMENT, LAST_MOMENT = DAY, (date.max.toordinal() + 1) * DAY - 1
MAX_DIGITS = 400  # beyond the range of a double, and still cheap to compute with

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d)(?:\.0+)?)?\s*([ap]m)?Z?", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]\s*(.+))?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})(?:[T ]\s*(.+))?")


def point(line: Line, text: str) -> Point | None:
    """Where a text lies on a line, or None if it is no such value."""
    match line:
        case "number":
            return _number(text)
        case "moment":
            return _moment(text)
        case "time":
            return _time(text)
    return ord(text) if len(text) == 1 else None


def _number(text: str) -> Point | None:
    if len(text) > MAX_DIGITS or not _NUMBER.fullmatch(text):
        return None
    return int(text) if text.isdecimal() else Fraction(text)


def _time(text: str) -> int | None:
    if not (found := _TIME.fullmatch(text)):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found[4].lower() == "pm")
    return hour * 3600 + minute * 60 + second if hour < 24 and max(minute, second) < 60 else None


def _moment(text: str) -> int | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day, clock = found.groups()
    elif found := _YEAR_LAST.fullmatch(text):
        # Model files write slashes month first, in .NET's invariant culture.
        month, mark, day, year, clock = found.groups()
        if int(month) > 12 or (mark != "/" and int(day) <= 12):
            month, day = day, month
    else:
        return None
    seconds = _time(clock) if clock else 0
    try:
        midnight = date(int(year), int(month), int(day)).toordinal() * DAY
    except ValueError:
        return None
    return None if seconds is None else midnight + seconds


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
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def spell_moment(seconds: int, with_time: bool) -> str:
    day = (datetime.min + timedelta(days=seconds // DAY - 1)).date().isoformat()
    return f"{day} {spell_time(seconds % DAY)}" if with_time else day
