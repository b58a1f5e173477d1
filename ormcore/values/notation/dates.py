"""Dates and times in the forms that .NET's parser and ISO 8601 know, as numbers of seconds."""

import re
import unicodedata
from datetime import date
from fractions import Fraction

from ormcore.values.notation.numbers import Point, ascii_digits

DAY = 86_400
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day first", "month first", "year first"

_LONGEST = 80  # characters
# In English, German, Dutch, French, Spanish, Italian, Portuguese and the Nordic languages.
_MONTHS = (
    "january januari janner janvier enero gennaio janeiro",
    "february februari fevrier febrero febbraio fevereiro",
    "march marz maerz mrz maart mrt mars marts marzo marco",
    "april aprile avril abril",
    "may mai mei mayo maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augusti augustus aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_WEEKDAY = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-z]+(?:tag|dag|di)|mittwoch|dimanche)\b[,. ]*"
)
_CLOCK = (
    r"(?:^|(?<=\d)t|[ ,]+)(?:at )?(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?|(?= ?[ap]\.? ?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r" ?(?:z|utc|gmt|uhr)? ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?$"
)


def time_of_day(text: str, as_bound: bool = False) -> Point | None:
    """The seconds since midnight in a text such as 8 AM or 17:30:15, or None.

    A bound may also be 24:00, or have a date, which .NET ignores in a time.
    """
    day, clock = _split(text)
    if clock is None or (day and not (as_bound and _days(day, as_bound))):
        return None
    seconds = _seconds(clock)
    return seconds if seconds != DAY or as_bound else None


def moment_readings(text: str, as_bound: bool = False) -> dict[str, Point]:
    """The moment that a text means in each order of day and month with which it can be read.

    A bound may also have a two-digit year, or no day, which .NET takes for the first of the month.

    >>> sorted(moment_readings("30/06/2021")), len({*moment_readings("12/03/2021").values()})
    (['day first'], 2)
    """
    day, clock = _split(text)
    seconds = _seconds(clock) if clock else 0
    if seconds is None:
        return {}
    return {order: days * DAY + seconds for order, days in _days(day, as_bound).items()}


def utc_offset(text: str) -> int | None:
    """The seconds by which the time zone that a text names is ahead of UTC; None without one."""
    clock = _split(text)[1]
    if clock is None or not clock["sign"]:
        return 0 if clock and clock[0].endswith(("z", "utc", "gmt")) else None
    seconds = int(clock["hours"]) * 3600 + int(clock["minutes"] or 0) * 60
    return -seconds if clock["sign"] == "-" else seconds


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The date in a text, in lower case without accents, and the time after it."""
    if len(text) > _LONGEST:
        return "", None
    letters = unicodedata.normalize("NFD", ascii_digits(text).strip("#").lower())
    plain = re.sub("[\u0300-\u036f]", "", letters)
    clock = re.search(_CLOCK, plain)
    return plain[: clock.start()] if clock else plain, clock


def _seconds(clock: re.Match[str]) -> Point | None:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = Fraction((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = hour * 3600 + minute * 60 + (int(second) if second.denominator == 1 else second)
    return seconds if minute < 60 and second < 60 and seconds <= DAY else None


def _days(text: str, as_bound: bool) -> dict[str, int]:
    """The ordinal of a date, in each order that gives one."""
    text = re.sub(_WEEKDAY, "", text)
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|del)\b|[年月日]", " ", text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    if re.search(r"[^a-z0-9 ,./-]|^-", text):
        return {}
    fields = re.findall(r"[a-z]+|\d+", text)
    if as_bound and len(fields) == 2 and any(re.fullmatch(r"\d{4}", field) for field in fields):
        month, year = fields if re.fullmatch(r"\d{4}", fields[1]) else fields[::-1]
        fields = [year, month, "1"]
    if len(fields) != 3:
        return {}
    first, second, third = fields
    orders = {DAY_FIRST: (third, second, first), MONTH_FIRST: (third, first, second)}
    if re.fullmatch(r"\d{4}", first):
        orders = dict.fromkeys(orders, (first, second, third))
    elif first.isalpha() or second.isalpha():
        orders = dict.fromkeys(orders, orders[MONTH_FIRST if first.isalpha() else DAY_FIRST])
    elif len(first) == 2:  # as in Sweden and Japan, where the year may have two digits too
        orders[YEAR_FIRST] = (first, second, third)
    found = {order: _ordinal(*ymd, as_bound) for order, ymd in orders.items()}
    if found[DAY_FIRST] and re.match(r"\d+\. ?\d", text):  # no culture writes month.day.year
        return {DAY_FIRST: found[DAY_FIRST]}
    return {order: days for order, days in found.items() if days}


def _ordinal(year: str, month: str, day: str, as_bound: bool) -> int:
    """The ordinal of a date, or 0 if there is no such date."""
    # Versions of .NET disagree on the century of the years 30 to 49.
    if as_bound and len(year) == 2 and not "30" <= year < "50":
        year = ("20" if year < "30" else "19") + year
    if len(year) != 4 or not (year + day).isdecimal() or len(day) > 2:
        return 0
    try:
        return date(int(year), _month(month), int(day)).toordinal()
    except ValueError:
        return 0


def _month(text: str) -> int:
    """The number of a month, which three or more letters of its name may give; else 0."""
    if text.isdecimal():
        return int(text) if len(text) <= 2 else 0
    months = [number for number, names in enumerate(_MONTHS, 1) if f" {text}" in f" {names}"]
    return months[0] if len(months) == 1 and len(text) >= 3 else 0
