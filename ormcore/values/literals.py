"""The one reader of written values: in a constraint, a sample population or a pasted column.

Values that were written together share their notation, so 30/06/2021 settles 12/03/2021.
"""

import re
from collections.abc import Collection, Iterable, Sequence

from ormcore.errors import EditError
from ormcore.schema.constraints import ValueRange
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import canonical, max_length, span_of
from ormcore.values.domains.points import (
    FIRST_MOMENT,
    LAST_MOMENT,
    Line,
    spell_moment,
    spell_number,
    spell_time,
)
from ormcore.values.notation.dates import DAY, moment_readings, time_of_day, utc_offset
from ormcore.values.notation.numbers import DECIMAL_COMMA, DECIMAL_POINT, Point, number_readings

Readings = dict[str, Point]
"""What a text means in each notation that can read it: a decimal mark, or an order of fields."""

_NOUNS = {"number": "a number", "moment": "a date", "time": "a time of day"}
LIST_SEPARATORS = ("\n", ";", "|", ",", "、", "，", "/")
_ONE_NUMBER = re.compile(r"[-+]?\d+(,\d+|(,\d{3})+(\.\d+)?)")
_ONE_PATH = re.compile(r"[\d/]+|.*//.*|/.*")
_ENDLESS = ("", "infinity", "inf", "∞")


class UnreadableValue(EditError):
    """A written value that has no meaning in its data type, or more than one."""


class AmbiguousValue(UnreadableValue):
    """A written value that can be read in two ways."""


class ListReader:
    """Reads the values of one list, in the notation that the list as a whole shows.

    `usual` is the decimal mark to assume where the list does not show one.
    """

    def __init__(self, data_type: DataType, texts: Iterable[str], usual: str | None = None) -> None:
        self._data_type, self._span = data_type, span_of(data_type)
        every = [readings for text in texts if (readings := self._readings(text))]
        shared = _shared_notations(every)
        self._notations = [usual] if usual in shared else shared

    def _readings(self, text: str) -> Readings:
        return _readings(self._span.line, text) if self._span else {}

    def read(self, text: str) -> str:
        """A value in canonical form; the text itself where the data type has no such value.

        Raises AmbiguousValue for one that the list does not settle.
        """
        readings = self._readings(text)
        if self._span is None or not readings:
            if self._span and self._span.line == "moment" and _has_short_year(text):
                fix = "Write it as year-month-day in full."
                raise AmbiguousValue(f"{text} does not say which century. {fix}")
            return canonical(self._data_type, text) or text
        points = [readings[n] for n in self._notations if n in readings] or [*readings.values()]
        if len(set(points)) > 1:
            raise AmbiguousValue(_either(self._span.line, text, points))
        return self._span.spell(points[0]) if self._span.covers(points[0]) else text


def read_values(data_type: DataType, texts: Sequence[str]) -> list[str]:
    """The values of a file in canonical form. What is unreadable or ambiguous stays as it is."""
    reader = ListReader(data_type, texts, point_unless_comma(texts))

    def read(text: str) -> str:
        try:
            return reader.read(text)
        except AmbiguousValue:
            return text

    return [read(text) for text in texts]


def read_ranges(
    data_type: DataType, ranges: Sequence[ValueRange], invariant: bool = False
) -> tuple[ValueRange, ...]:
    """The ranges of one constraint with their ends in canonical form. Raises UnreadableValue.

    With `invariant`, the file is known to write a decimal point.

    >>> written = ValueRange(low="12/03/2021", high="30/06/2021")
    >>> [(bounds.low, bounds.high) for bounds in read_ranges(DataType(kind="date"), [written])]
    [('2021-03-12', '2021-06-30')]
    """
    if span := span_of(data_type):
        read = _read_on_line(data_type, span.line, ranges, invariant)
        return tuple(map(_known_by, [data_type] * len(read), ranges, read))
    if data_type.kind in ("boolean", "uuid"):
        return tuple(_read_listed(data_type, bounds) for bounds in ranges)
    return _read_texts(data_type, ranges)


def is_single(bounds: ValueRange) -> bool:
    """Whether a range is one listed value."""
    closed = not (bounds.low_open or bounds.high_open)
    return bounds.low is not None and bounds.low == bounds.high and closed


def listed_in(data_type: DataType, value: str, alone: bool) -> list[str]:
    """The values that a value seems to list; none if it is likely to be one value after all.

    A type with a single value is odd in itself, so two items are then enough.
    """
    separator = next((mark for mark in LIST_SEPARATORS if mark in value), None)
    if separator is None or (separator == "/" and _ONE_PATH.fullmatch(value)):
        return []
    is_text = data_type.kind in ("text", "unspecified")
    if _ONE_NUMBER.fullmatch(value) or (not is_text and canonical(data_type, value) is not None):
        return []
    inner = value.strip()
    inner = inner[1:-1] if inner[:1] + inner[-1:] in ("{}", "[]", "()") else inner
    typed = [item for part in inner.split(separator) if (item := part.strip().strip("'\"‘’“”"))]
    if len(typed) < (2 if alone and separator != "/" else 3):
        return []
    if not alone and any(len(item.split()) > 2 for item in typed):
        return []
    items = [canonical(data_type, item) for item in typed]
    return [] if None in items else list(dict.fromkeys(filter(None, items)))


def with_lists_split(data_type: DataType, ranges: Sequence[ValueRange]) -> list[ValueRange]:
    """The ranges with the items of a list in place of it, where it cannot be one value.

    >>> typed = ValueRange(low="S, M", high="S, M")
    >>> [bounds.low for bounds in with_lists_split(DataType(kind="text", length=1), [typed])]
    ['S', 'M']
    """
    split: list[ValueRange] = []
    for bounds in ranges:
        text, span = bounds.low or "", span_of(data_type)
        items = listed_in(data_type, text, alone=True) if is_single(bounds) else []
        if items and (canonical(data_type, text) or (span and _readings(span.line, text, True))):
            items = []
        split += [ValueRange(low=item, high=item) for item in items] or [bounds]
    return split


def _readings(line: Line, text: str, as_bound: bool = False) -> Readings:
    if line == "moment":
        return moment_readings(text, as_bound)
    if line == "time":
        seconds = time_of_day(text, as_bound)
        return {} if seconds is None else {"clock": seconds}
    return number_readings(text)


def _shared_notations(every: list[Readings]) -> list[str]:
    return [name for name in (every[0] if every else ()) if all(name in other for other in every)]


def point_unless_comma(texts: Iterable[str]) -> str | None:
    """The decimal mark to assume. Documents hold 1.125, so only a comma casts doubt on a point."""
    return None if any("," in text for text in texts) else DECIMAL_POINT


def _has_short_year(text: str) -> bool:
    return any(moment_readings(re.sub(r"\b(\d\d)(?=$| \d\d?:)", r"20\1", text, count=1)))


def _either(line: Line, text: str, points: Iterable[Point]) -> str:
    if line == "number":
        larger, smaller = sorted(points, key=lambda point: -point * point)
        whole, fraction = spell_number(larger), spell_number(smaller, places=3)
        return f"{text} could be {whole} or {fraction}. Write {whole}, or else {fraction}0."
    first, second = (_spell(line, point) for point in points)
    return f"{text} could be {first} or {second}. Write it in that form."


def _spell(line: Line, point: Point) -> str:
    if line == "moment":
        return spell_moment(int(point), with_time=point % DAY != 0)
    return spell_time(int(point)) if line == "time" else spell_number(point)


def _read_on_line(
    data_type: DataType, line: Line, ranges: Sequence[ValueRange], invariant: bool
) -> list[ValueRange]:
    ranges = [_with_ends_in_full(line, bounds) for bounds in ranges]
    texts = [end for bounds in ranges for end in (bounds.low, bounds.high) if end is not None]
    readings = {text: _readings(line, text, as_bound=True) for text in texts}
    for text, found in readings.items():
        if not found:
            raise UnreadableValue(f"“{text[:40]}” cannot be read as {_NOUNS[line]}.")
    points = _in_one_notation(data_type, line, ranges, readings, invariant)
    if line != "number":
        offsets = {text: offset for text in points if (offset := utc_offset(text)) is not None}
        home = next(iter(offsets.values()), 0)  # the examples are in the zone of the first bound
        points = {text: at + home - offsets.get(text, home) for text, at in points.items()}
    return [_spelled(data_type, line, bounds, points) for bounds in ranges]


def _with_ends_in_full(line: Line, bounds: ValueRange) -> ValueRange:
    """A range with None for an infinite end, and the years of 2023..2024 as their outer days."""

    def in_full(end: str | None, sign: str, end_of_year: bool) -> str | None:
        if end is None or end.strip().lower().removeprefix(sign) in _ENDLESS:
            return end if is_single(bounds) else None
        if line == "moment" and re.fullmatch(r"\d{4}", end):
            return f"{end}-12-31 23:59:59" if end_of_year else f"{end}-01-01"
        return end

    low = in_full(bounds.low, "-", bounds.low_open)
    high = in_full(bounds.high, "+", not bounds.high_open)
    return bounds if (low, high) == (bounds.low, bounds.high) else bounds.but(low=low, high=high)


def _in_one_notation(
    data_type: DataType,
    line: Line,
    ranges: Sequence[ValueRange],
    readings: dict[str, Readings],
    invariant: bool,
) -> dict[str, Point]:
    """The point of each end. Where two notations fit, one that turns a range round is dropped."""
    notations = _shared_notations([*readings.values()])
    if readings and not notations:
        sole = {next(iter(found)): text for text, found in readings.items() if len(found) == 1}
        raise UnreadableValue(f"{' and '.join(sole.values())} are written in different ways.")
    options = {name: {text: found[name] for text, found in readings.items()} for name in notations}
    ends = [(r.low, r.high) for r in ranges if r.low is not None and r.high is not None]
    ordered = [at for at in options.values() if all(at[low] <= at[high] for low, high in ends)]
    if len(options) == 2 and line == "number":
        if data_type.kind in ("integer", "counter") and not invariant:  # 1.000 is then not 1
            grouped = {*"".join(readings)} & {DECIMAL_POINT, DECIMAL_COMMA}
            ordered = [options[name] for name in options if name not in grouped] or ordered
        elif invariant or (
            options[DECIMAL_POINT] in ordered and _has_plain_points(data_type, readings)
        ):
            return options[DECIMAL_POINT]
    first, *others = ordered or [*options.values()] or [{}]
    for other in others:
        if text := next((text for text in first if first[text] != other[text]), None):
            raise AmbiguousValue(_either(line, text, (first[text], other[text])))
    return first


def _has_plain_points(data_type: DataType, texts: Collection[str]) -> bool:
    """Whether the points are as a document writes them. 1.500 may be 1500 in a German model."""
    padded = (data_type.scale or 0) < 3 and any(re.search(r"\.\d\d0\b", text) for text in texts)
    return bool(point_unless_comma(texts)) and not padded


def _spelled(
    data_type: DataType, line: Line, bounds: ValueRange, points: dict[str, Point]
) -> ValueRange:
    """A range with its ends spelled out. Dates and times are rounded inwards."""
    first, last = (0, DAY - 1) if line == "time" else (FIRST_MOMENT, LAST_MOMENT)
    step, unit = (DAY, "day") if data_type.kind == "date" else (1, "second")

    def spelled(end: str | None, is_open: bool, upper: bool) -> tuple[str | None, bool]:
        if end is None:
            return None, False
        at = exact = points[end]
        if line != "number":
            at = min(at, last) // step * step if upper else -(-at // step) * step
            if not first <= at <= last or (single and at != exact):
                raise UnreadableValue(f"“{end}” is no whole {unit} that its data type has.")
        text = _spell(line, at)
        return canonical(data_type, text) or text, is_open and at == exact

    single = is_single(bounds)
    low, low_open = spelled(bounds.low, bounds.low_open, upper=False)
    high, high_open = spelled(bounds.high, bounds.high_open, upper=True)
    if bounds.low and bounds.high and line != "number":
        start, end = points[bounds.low], points[bounds.high]
        if start <= end and end // step * step < start:
            raise UnreadableValue(f"no whole {unit} lies between {bounds.low} and {bounds.high}.")
    return ValueRange(low=low, high=high, low_open=low_open, high_open=high_open)


def _known_by(data_type: DataType, written: ValueRange, read: ValueRange) -> ValueRange:
    """A listed time, or date with the year first, keeps the spelling that the modeller knows."""
    text = written.low or ""
    plain = is_single(written) and re.match(r"\d{4}-|\d\d?:", text)
    return written if plain and canonical(data_type, text) == read.low == read.high else read


def _read_listed(data_type: DataType, bounds: ValueRange) -> ValueRange:
    noun = "a UUID" if data_type.kind == "uuid" else "a yes or a no"
    if not is_single(bounds):
        raise UnreadableValue(f"it has a range, and {noun} has no order.")
    written = bounds.low or ""
    if (value := canonical(data_type, written)) is None:
        raise UnreadableValue(f"“{written[:40]}” cannot be read as {noun}.")
    return bounds.but(low=value, high=value) if value.lower() == written.lower() else bounds


def _read_texts(data_type: DataType, ranges: Sequence[ValueRange]) -> tuple[ValueRange, ...]:
    """The ranges of a text, whose ends may yet spell numbers, dates or times."""
    listed = [bounds.low or "" for bounds in ranges if is_single(bounds)]
    if ranges and len(listed) == len(ranges) and not any(canonical(data_type, t) for t in listed):
        if not listed[0]:
            raise UnreadableValue("a value cannot be empty.")
        limit = f"the data type's length, {max_length(data_type)}"
        raise UnreadableValue(f"“{listed[0][:40]}” and all its other values exceed {limit}.")
    lines = [None if is_single(bounds) else _line_of(data_type, bounds) for bounds in ranges]
    for bounds, line in zip(ranges, lines, strict=True):
        low, high = bounds.low or "", bounds.high or ""
        if not line and low > high and low.casefold() <= high.casefold():
            raise UnreadableValue(f"“{low[:40]}” to “{high[:40]}” depends on how case is sorted.")
    read = list(ranges)
    for line in dict.fromkeys(filter(None, lines)):
        places = [place for place, found in enumerate(lines) if found == line]
        on_line = _read_on_line(data_type, line, [ranges[place] for place in places], False)
        for place, bounds in zip(places, on_line, strict=True):
            written = f"{ranges[place].low or ''}{ranges[place].high or ''}"
            # The spelling of 007..099 or 1.0..5.0 says which numbers are meant.
            if line != "number" or not re.fullmatch(r"[-+.\deE]*", written):
                read[place] = bounds
    return tuple(read)


def _line_of(data_type: DataType, bounds: ValueRange) -> Line | None:
    """The line that a text range lies on. Without a data type, one end is enough to say so."""
    ends = [end for end in (bounds.low, bounds.high) if end]
    enough = any if data_type.kind == "unspecified" else all
    lines: tuple[Line, ...] = ("number", "moment", "time") if ends else ()
    return next((line for line in lines if enough(_readings(line, end) for end in ends)), None)
