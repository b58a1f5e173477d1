"""Allowed values and counts as text to edit: M, F or 0..140 or (0..1]."""

import re
from collections.abc import Iterable, Iterator

from ormcore.errors import ParseError
from ormcore.language.english import sentence
from ormcore.language.object_types import data_type_phrase
from ormcore.schema.constraints import CountRange, ValueRange
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical
from ormcore.values.domains.domain import compare
from ormcore.values.literals import AmbiguousValue, ListReader
from ormcore.values.notation.numbers import DECIMAL_POINT

_VALUE = (
    r"""'(?:[^']|'')*'|"[^"]*"|‘.*?’(?!\w)|“[^”]*”|[^\s,'".()\[\]](?:(?!\.\.)[^,()\[\]])*?|\.\d+"""
)
_ITEM = re.compile(
    rf"\s*+(?:(?P<opens>[(\[])?\s*+(?P<low>{_VALUE})?\s*+\.\.\s*+(?P<high>{_VALUE})?\s*+"
    rf"(?P<closes>[)\]])?|(?P<single>{_VALUE}))\s*+(?:,|$)"
)
_BARE = re.compile(r"[\w+-](?:[\w:+-]|[ .](?=\w))*")
_PARTS = ("single", "low", "high")
_COUNT = DataType(kind="integer", unsigned=True)


def parse_values(line: str, data_type: DataType) -> tuple[ValueRange, ...]:
    """The values and ranges of a list. A round bracket leaves a bound out of its range."""
    items = list(_items(line))
    texts = [_unquoted(item[part]) for item in items for part in _PARTS if item[part]]
    reader = ListReader(data_type, texts, DECIMAL_POINT)
    return tuple(dict.fromkeys(_range(item, data_type, reader) for item in items))


def parse_counts(line: str) -> tuple[CountRange, ...]:
    """The counts and ranges of counts of a list, such as 0, 2..5."""
    return tuple(
        CountRange(
            low=int(counts.low or 0) + (counts.low_open and counts.low is not None),
            high=None if counts.high is None else int(counts.high) - counts.high_open,
        )
        for counts in parse_values(line, _COUNT)
    )


def _items(line: str) -> Iterator[re.Match[str]]:
    at, end = 0, len(line.rstrip())
    while at < end:
        item = _ITEM.match(line, at)
        if item is None:
            cause = "Expected a value or a range such as 1..5. Quote a value with , ( or [ in it."
            raise ParseError(cause, len(line) - len(line[at:].lstrip()), len(line))
        yield item
        at = item.end()


def _range(item: re.Match[str], data_type: DataType, reader: ListReader) -> ValueRange:
    single, low, high = (_value(item, part, data_type, reader) for part in _PARTS)
    if item["single"]:
        return ValueRange(low=single, high=single)
    found = ValueRange(
        low=low,
        high=high,
        low_open=item["opens"] == "(" and low is not None,
        high_open=item["closes"] == ")" and high is not None,
    )
    if low is None and high is None:
        raise ParseError("A range needs at least one bound.", *item.span())
    order = compare(data_type, low, high) if low is not None and high is not None else -1
    if order > 0 or (order == 0 and (found.low_open or found.high_open)):
        raise ParseError("This range has no values. Put the lower bound first.", *item.span())
    return found


def _unquoted(text: str) -> str:
    if text[0] == "'":
        return text[1:-1].replace("''", "'")
    return text[1:-1] if text[0] + text[-1] in ('""', "‘’", "“”") else text


def _value(item: re.Match[str], part: str, data_type: DataType, reader: ListReader) -> str | None:
    if item[part] is None:
        return None
    text = _unquoted(item[part])
    try:
        value = canonical(data_type, reader.read(text))
    except AmbiguousValue as error:
        raise ParseError(sentence(str(error)), *item.span(part)) from error
    if value is None:
        cause = f"'{text}' does not fit the data type, {data_type_phrase(data_type)}."
        raise ParseError(cause if text else "A value cannot be empty.", *item.span(part))
    return value


def values_text(ranges: Iterable[ValueRange]) -> str:
    """The text that `parse_values` reads back as these ranges."""
    return ", ".join(_range_text(allowed) for allowed in ranges)


def counts_text(ranges: Iterable[CountRange]) -> str:
    """The text that `parse_counts` reads back as these ranges."""
    bounds = (
        (str(counts.low), None if counts.high is None else str(counts.high)) for counts in ranges
    )
    return values_text(ValueRange(low=low, high=high) for low, high in bounds)


def _range_text(allowed: ValueRange) -> str:
    low, high = ("" if bound is None else _quoted(bound) for bound in (allowed.low, allowed.high))
    if not (allowed.low_open or allowed.high_open):
        return low if low == high else f"{low}..{high}"
    return f"{'(' if allowed.low_open else '['}{low}..{high}{')' if allowed.high_open else ']'}"


def _quoted(value: str) -> str:
    return value if _BARE.fullmatch(value) else "'" + value.replace("'", "''") + "'"
