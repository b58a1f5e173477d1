"""Reads values and ranges in words. The patterns are made from what the verbaliser writes."""

import re
from collections.abc import Callable
from functools import cache
from itertools import product

from ormcore.errors import EditError
from ormcore.language.bounds import value_range
from ormcore.language.conditions import range_phrase
from ormcore.language.entry.value_lists import parse_values
from ormcore.language.object_types import data_type_phrase
from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataKind, DataType
from ormcore.values.domains.data_types import canonical

MARK = "\ue000"  # for private use: it stands for a value in a sentence that is made as a pattern
_HIGH = "\ue001"
_LITERAL = (
    r"'.*?'(?=[,.)]?(?: |$)|\)+[,.]?(?: |$))|[0-9a-fA-F]{8}-[0-9a-fA-F-]{27}"
    r"|[-+]?\d(?:[\w:+-]|\.(?=\d))*(?: \d\d:\d\d[\d:]*)?|(?i:true|false)\b|[YN]\b"
)
Wording = Callable[[DataKind, ValueRange], str]


def marked(count: int = 1) -> tuple[ValueRange, ...]:
    """Ranges that show where the values go in a sentence."""
    return (ValueRange(low=MARK, high=MARK), ValueRange(low=_HIGH, high=_HIGH))[:count]


def around_mark(text: str) -> tuple[str, str]:
    """The words before and after the first marked value."""
    before, after = re.split(f"'?{MARK}'?", text, maxsplit=1)
    return before, after


@cache
def _patterns(wording: Wording) -> list[tuple[re.Pattern[str], ValueRange]]:
    shapes = [*marked()]
    for low, high, low_open, high_open in product(
        (MARK, None), (_HIGH, None), (False, True), (False, True)
    ):
        if (low or not low_open) and (high or not high_open):
            shapes.append(ValueRange(low=low, high=high, low_open=low_open, high_open=high_open))
    kinds: tuple[DataKind, ...] = ("integer", "date")
    texts = {wording(kind, shape): shape for shape in shapes for kind in kinds}
    low, high = f"(?P<low>{_LITERAL})", f"(?P<high>{_LITERAL})"
    # The groups are atomic, or a quoted value would stretch to a later quote.
    return [
        (re.compile(text.replace(MARK, f"(?>{low})").replace(_HIGH, f"(?>{high})")), shape)
        for text, shape in texts.items()
        if text
    ]


def _ranges_at(
    text: str, at: int, wording: Wording, separator: re.Pattern[str]
) -> tuple[tuple[ValueRange, ...], int]:
    ranges: list[ValueRange] = []
    end = at
    while matches := [(m, s) for p, s in _patterns(wording) if (m := p.match(text, at))]:
        found, shape = max(matches, key=lambda match: match[0].end())
        ends = {key: re.sub("^'(.*)'$", r"\1", value) for key, value in found.groupdict().items()}
        ranges.append(shape.but(**ends | ({"high": ends["low"]} if shape.high == MARK else {})))
        end = found.end()
        if not (gap := separator.match(text, end)):
            break
        at = gap.end()
    return tuple(ranges), end


def tested_ranges(text: str, at: int) -> tuple[tuple[ValueRange, ...], int]:
    """The values of a condition, such as "at least 65", and where they end; none if not there."""
    if other := re.compile("other than ").match(text, at):
        ranges, end = tested_ranges(text, other.end())
        value = ranges[0].low if ranges else None
        below, above = ValueRange(high=value, high_open=True), ValueRange(low=value, low_open=True)
        return ((below, above), end) if value is not None else ((), at)
    return _ranges_at(text, at, range_phrase, re.compile(", | or "))


def allowed_ranges(text: str, data_type: DataType) -> tuple[ValueRange, ...]:
    """The values of a whole list: in the verbaliser's words, or as in {'M', 'F'} or 1..5."""
    text = text.strip()
    ranges, end = _ranges_at(text, 0, value_range, re.compile(",? (?:and|or) |, "))
    if ranges and text[end:] in ("", "."):
        refuse_misfits(ranges, data_type)
        return ranges
    text = text.removesuffix(".") if not text.endswith("..") else text
    if text[:1] + text[-1:] == "{}":
        text = text[1:-1]
    elif re.search(r" (and|or|to) ", re.sub("'.*?'", "", text)):
        raise EditError("Put each text in quotes, as in 'red', 'green' and 'blue'.")
    try:
        return parse_values(text, data_type)
    except EditError as refusal:
        raise EditError(getattr(refusal, "cause", str(refusal))) from None


def refuse_misfits(ranges: tuple[ValueRange, ...], data_type: DataType) -> None:
    """Raises EditError for a value that a data type lacks. A bound may lie beyond its measures."""
    wide = DataType(kind="float" if data_type.kind in ("integer", "counter") else data_type.kind)
    for allowed in ranges:
        for value in filter(None, (allowed.low, allowed.high)):
            if canonical(data_type, value) is None and (
                allowed.low == allowed.high or canonical(wide, value) is None
            ):
                phrase = data_type_phrase(data_type)
                raise EditError(f"'{value}' does not fit the data type, {phrase}.")
