"""Values as people write them: decimal commas, thousands, month names. No guess is silent."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ormcore.errors import EditError
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical, span_of

_MONTHS = "january february march april may june july august september october november december"
_TRUTHS = {"yes": "true", "y": "true", "1": "true", "no": "false", "n": "false", "0": "false"}
_INVISIBLE = dict.fromkeys(map(ord, "\0\ufeff\u200b\u2060\u00ad"))
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_SLASHED = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d),?(.*)")
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-. ]+(?P<month>[a-z]{3,})[-., ]+")
_MONTH_FIRST = re.compile(r"(?P<month>[a-z]{3,})[. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[, ]+")


class Ambiguous(EditError):
    """A value that can be read in two ways."""


@dataclass(frozen=True, slots=True)
class SpellingConventions:
    """How a list of values writes numbers and dates, as far as it shows."""

    decimal_mark: str | None = None
    day_first: bool | None = None


def tidy(text: str) -> str:
    """A text without the spaces and invisible marks that copying adds."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def conventions_of(texts: Sequence[str], mark: str | None = None) -> SpellingConventions:
    """What some values reveal about the rest: 13/02/2026 settles 01/02/2026, 2,5 settles 1,250."""
    marks = {_decimal_mark(_digits(text)) for text in texts} - {None}
    orders = {_day_first(text) for text in texts} - {None}
    return SpellingConventions(
        decimal_mark=marks.pop() if len(marks) == 1 else None if marks else mark,
        day_first=orders.pop() if len(orders) == 1 else None,
    )


def read_typed(data_type: DataType, text: str) -> str:
    """A value that is typed beside the grid, where a point is always a decimal point."""
    return read_value(
        data_type, text, SpellingConventions(decimal_mark=None if "," in text else ".")
    )


def read_value(data_type: DataType, text: str, habits: SpellingConventions) -> str:
    """The value that a text means; the text itself where the data type has no such value."""
    text, span = tidy(text), span_of(data_type)
    plain = text
    if data_type.kind == "boolean":
        plain = _TRUTHS.get(text.lower(), text)
    elif span and span.line == "number":
        plain = _plain_number(text, habits.decimal_mark)
    elif span and span.line == "moment":
        plain = _plain_date(text, habits.day_first)
    return canonical(data_type, plain) or text


def _digits(text: str) -> str:
    """Without a currency sign, and without spaces or apostrophes between the thousands."""
    narrow = "".join(str(unicodedata.decimal(each, each)) for each in tidy(text))
    bare = "".join(each for each in narrow if unicodedata.category(each) != "Sc").strip()
    bare = bare.replace("．", ".").replace("，", ",")
    bare = re.sub(r"^\((.*)\)$", r"-\1", bare.replace("−", "-"))
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", bare)


def _decimal_mark(digits: str) -> str | None:
    """The decimal mark, where a number leaves no doubt about it."""
    marks = re.findall("[.,]", digits)
    if not marks or _GROUPED.fullmatch(digits) or not re.fullmatch(r"[+-]?[\d.,]+", digits):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "." if marks[0] == "," else ","
    return str(marks[-1])


def _plain_number(text: str, usual_mark: str | None) -> str:
    digits = _digits(text)
    mark = _decimal_mark(digits)
    if mark is None and (grouped := _GROUPED.fullmatch(digits)):
        if usual_mark is None:
            whole, fraction = digits.replace(grouped[1], ""), digits.replace(",", ".")
            fix = f"Write {whole}, or {fraction}0 for the smaller number."
            raise Ambiguous(f"{text} could be {whole} or {fraction}. {fix}")
        mark = usual_mark
    if mark is None:
        return digits.replace(",", ".")
    group = "," if mark == "." else "."
    whole, _, fraction = digits.partition(mark)
    if group in whole and not re.fullmatch(
        rf"[+-]?\d{{1,3}}(\{group}\d{{2,3}})*\{group}\d{{3}}", whole
    ):
        return text
    return whole.replace(group, "") + ("." + fraction if fraction else "")


def _day_first(text: str) -> bool | None:
    if not (found := _SLASHED.fullmatch(tidy(text))):
        return None
    if int(found[1]) > 12 or found[2] == ".":
        return True
    return False if int(found[3]) > 12 else None


def _plain_date(text: str, usually_day_first: bool | None) -> str:
    lower = text.lower()
    if named := _DAY_FIRST.match(lower) or _MONTH_FIRST.match(lower):
        months = [n for n, each in enumerate(_MONTHS.split(), 1) if each.startswith(named["month"])]
        rest = re.fullmatch(r"(\d{4})(?!\d),?(.*)", lower[named.end() :])
        return f"{rest[1]}-{months[0]}-{named['day']}{rest[2]}" if months and rest else text
    if not (found := _SLASHED.fullmatch(text)):
        return text
    first, _, second, year, clock = found.groups()
    if len(year) == 2:
        raise Ambiguous(f"{text} does not say which century. Write it as year-month-day in full.")
    day_first = _day_first(text)
    if day_first is None and usually_day_first is None and int(first) != int(second):
        one, other = f"{year}-{second:0>2}-{first:0>2}", f"{year}-{first:0>2}-{second:0>2}"
        raise Ambiguous(f"{text} could be {one} or {other}. Write it in that form.")
    if usually_day_first if day_first is None else day_first:
        first, second = second, first
    return f"{year}-{first}-{second}{clock}"
