"""Example values from pasted text or a CSV file: finding the columns, and reading one."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ormcore.errors import InputError
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import span_of
from ormcore.values.domains.domain import fits
from ormcore.values.entry.spellings import Ambiguous, conventions_of, read_value, tidy

Row = tuple[int, list[str]]
"""A line number, and the cells that start on that line."""

_DELIMITERS = "\t;,|"
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "totaal")
_SAMPLE = 20_000  # characters that decide on the delimiter
_MAX_COLUMNS = 1000
_ABOVE_HEADING = 10  # rows


@dataclass(frozen=True)
class ValueColumn:
    title: str
    cells: tuple[tuple[int, str], ...]  # each with its line number
    decimal_mark: str | None = None  # where the delimiter settles it


@dataclass(frozen=True)
class Wanted:
    """The values that are looked for."""

    data_type: DataType
    names: tuple[str, ...]  # what their heading may say

    def is_heading(self, cell: str) -> bool:
        return bool(_squeezed(cell)) and _squeezed(cell) in map(_squeezed, self.names)


def find_columns(text: str, file: str, wanted: Wanted, pasted: bool = False) -> list[ValueColumn]:
    """The column that is headed by a wanted name, or else all columns, for the user to choose.

    A single row counts as a column. Pasted lines keep their commas unless a heading says otherwise.
    """
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))
    text = re.sub(r"(?m)^```\w*$", "", text)
    if stated := re.match(r'"?sep=(.)"?\n', text):
        text = "\n" + text[stated.end() :]
    delimiter = stated[1] if stated else _delimiter(text[:_SAMPLE], wanted, pasted)
    rows = _rows(text, delimiter, file)
    mark = "." if delimiter == "," else None
    if len(rows) > 2 and len(rows[-1][1]) > 1 and _squeezed(rows[-1][1][0]) in _TOTALS:
        rows.pop()
    for at, (_, cells) in enumerate(rows[:_ABOVE_HEADING]):
        if places := [place for place, cell in enumerate(cells) if wanted.is_heading(cell)]:
            below = ((cells[place], _cells(rows[at + 1 :], place)) for place in places)
            return [ValueColumn(t, _without_heading(c, wanted.data_type), mark) for t, c in below]
    if len(rows) == 1:
        rows = [(rows[0][0], [cell]) for cell in rows[0][1]]
    width = max((len(cells) for _, cells in rows), default=0)
    columns = (_cells(rows, place) for place in range(width))
    return [ValueColumn(c[0][1], _without_heading(c, wanted.data_type), mark) for c in columns if c]


def column_values(column: ValueColumn, file: str, data_type: DataType) -> list[str]:
    """The distinct values of a column. Raises InputError for one that can be read in two ways."""
    habits = conventions_of([text for _, text in column.cells], column.decimal_mark)
    values: dict[str, None] = {}
    for line, text in column.cells:
        try:
            values[read_value(data_type, text, habits)] = None
        except Ambiguous as doubt:
            raise InputError(file, str(doubt), f"line {line}") from None
    return list(values)


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", tidy(name).casefold())


def _delimiter(sample: str, wanted: Wanted, pasted: bool) -> str | None:
    """The delimiter that sets a wanted heading apart, or else that most lines agree on."""
    lines = [line for line in sample.split("\n") if line.strip()]
    tables = {each: [_split(line, each) for line in lines] for each in _DELIMITERS}
    for each, rows in tables.items():
        if any(len(r) > 1 and any(map(wanted.is_heading, r)) for r in rows[:_ABOVE_HEADING]):
            return each
    if any(map(wanted.is_heading, lines[:_ABOVE_HEADING])):
        return None
    for each, rows in tables.items():
        widths = Counter(map(len, rows)).most_common(1)
        if widths and widths[0][0] > 1 and (each == "\t" or not pasted or len(lines) == 1):
            return None if each == "," and _commas_belong(lines, wanted.data_type) else each
    return None


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _commas_belong(lines: Sequence[str], data_type: DataType) -> bool:
    """Whether each line with a comma is one value, such as 12,5 or March 2, 2026."""
    if span_of(data_type) is None:
        return False
    return all(_is_value(data_type, line) for line in lines if "," in line)


def _is_value(data_type: DataType, text: str) -> bool:
    try:
        return fits(data_type, read_value(data_type, text, conventions_of([text])))
    except Ambiguous:
        return True


def _rows(text: str, delimiter: str | None, file: str) -> list[Row]:
    # Without a delimiter a line may still be quoted, so a character that no text holds stands in.
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=True, strict=False
    )
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            if len(rows) > MAX_EXAMPLE_VALUES + _ABOVE_HEADING or len(cells) > _MAX_COLUMNS:
                limit = f"{MAX_EXAMPLE_VALUES:,} rows or {_MAX_COLUMNS:,} columns"
                raise InputError(
                    file, f"there are more than {limit}, which is the limit.", f"line {line}"
                )
            if any(each.strip() for each in cells):
                rows.append((line, [re.sub(r'^="(.*)"$', r"\1", tidy(each)) for each in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(file, f"it cannot be read as CSV: {error}.", f"line {line}") from None
    return rows


def _cells(rows: Sequence[Row], place: int) -> tuple[tuple[int, str], ...]:
    return tuple((line, cells[place]) for line, cells in rows if "".join(cells[place : place + 1]))


def _without_heading(
    cells: tuple[tuple[int, str], ...], data_type: DataType
) -> tuple[tuple[int, str], ...]:
    """Words and units above numbers or dates are a heading, whatever they say."""
    if span_of(data_type) is None:
        return cells
    found = (
        at for at, (_, text) in enumerate(cells[:_ABOVE_HEADING]) if _is_value(data_type, text)
    )
    first = next(found, 0)
    wordy = all(re.search(r"[^\W\d]{2}|^\D+$", text) for _, text in cells[:first])
    return cells[first:] if wordy else cells
