"""Example values from pasted text or a table's rows: finding the columns, and reading one.

Whatever is left out of a column, or is written differently afterwards, gets a note.
"""

import re
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ormcore.errors import InputError
from ormcore.schema.elements import DataType
from ormcore.values.domains.data_types import span_of
from ormcore.values.domains.domain import fits
from ormcore.values.entry.refusals import read_typed, tidy
from ormcore.values.entry.rows import (
    DELIMITERS,
    MAX_ROWS_ABOVE,
    PastedLine,
    kept_rows,
    split_rows,
    usual_width,
)
from ormcore.values.literals import AmbiguousValue, ListReader

_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "totaal")
_SAMPLE = 20_000  # characters that decide on the delimiter
_SHOWN = 60  # characters of a cell in a note


class Note(NamedTuple):
    """Something that was skipped or changed on one line."""

    line: int
    text: str

    def __str__(self) -> str:
        return f"Line {self.line}: {self.text}"


@dataclass(frozen=True)
class ValueColumn:
    """One column of a table, without the lines that hold no values."""

    title: str
    cells: tuple[tuple[int, str], ...]  # each with its line number
    notes: tuple[Note, ...] = ()
    decimal_mark: str | None = None  # where the delimiter settles it


@dataclass(frozen=True)
class Wanted:
    """The values that are looked for."""

    data_type: DataType
    names: tuple[str, ...]  # what their heading may say

    def is_heading(self, cell: str) -> bool:
        """Whether a cell says one of the names, whatever its case and punctuation."""
        return bool(_squeezed(cell)) and _squeezed(cell) in map(_squeezed, self.names)

    def has_commas(self, text: str) -> bool:
        """Whether the commas of a text all stand within values, as in 12,5 or March 2, 2026."""
        lines = [line.strip() for line in text.splitlines() if "," in line]
        is_numeric = span_of(self.data_type) is not None
        return is_numeric and bool(lines) and all(_is_value(self.data_type, t) for t in lines)


def find_columns(text: str, file: str, wanted: Wanted) -> list[ValueColumn]:
    """The columns of pasted text. Its lines keep their commas unless a heading says otherwise."""
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))
    notes: list[Note] = []
    if fenced := re.fullmatch(r"```\w*(\n.*\n)```\s*", text, re.DOTALL):
        text, notes = fenced[1], [Note(1, "skipped the ``` here and at the end.")]
    delimiter = _delimiter(text[:_SAMPLE], wanted)
    return columns_in(kept_rows(split_rows(text, delimiter), file), wanted, notes, delimiter)


def columns_in(
    rows: list[PastedLine], wanted: Wanted, notes: list[Note], delimiter: str | None
) -> list[ValueColumn]:
    """The column that is headed by a wanted name, or else all columns, for the user to choose.

    A single row counts as a column.
    """
    if len(rows) == 1 and len(rows[0].cells) > 1:
        notes.append(Note(rows[0].line, "put each of its cells on a line of its own."))
        rows = [PastedLine(rows[0].line, [cell]) for cell in rows[0].filled]
    if len(rows) > 2 and len(rows[-1].filled) > 1 and _squeezed(rows[-1].cells[0]) in _TOTALS:
        notes.append(_skipped(rows.pop(), "a total"))
    places = list(range(max((len(row.cells) for row in rows), default=0)))
    titles: dict[int, str] = {}
    if (at := _heading_row(rows, wanted)) is not None:
        heading = rows[at]
        notes += [*(_skipped(row, "a title") for row in rows[:at]), _skipped(heading, "a heading")]
        rows = rows[at + 1 :]
        titles = {p: cell for p, cell in enumerate(heading.cells) if wanted.is_heading(cell)}
        places = list(titles)
        longer = (row for row in rows if any(row.cells[len(heading.cells) :]))
        notes += [Note(row.line, f"{_joined(row)} has more cells than headings.") for row in longer]
    mark = "." if delimiter == "," else None
    columns = (_column(rows, place, titles.get(place), wanted, notes, mark) for place in places)
    return [column for column in columns if column.cells]


def read_column(
    column: ValueColumn, file: str, data_type: DataType
) -> tuple[list[str], list[Note]]:
    """The distinct values of a column, and a note on all that was skipped or changed.

    Raises InputError for a value that can be read in two ways.
    """
    texts = [re.sub(r'^="(.*)"$', r"\1", tidy(cell)) for _, cell in column.cells]
    reader, notes = ListReader(data_type, texts, column.decimal_mark), list(column.notes)
    lines: dict[str, int] = {}
    for (line, cell), text in zip(column.cells, texts, strict=True):
        try:
            value = reader.read(text)
        except AmbiguousValue as doubt:
            raise InputError(file, str(doubt), f"line {line}") from None
        if value in lines:
            notes.append(Note(line, f"skipped {_quoted(cell)}, which repeats line {lines[value]}."))
        elif value != cell:
            notes.append(Note(line, f"read {_quoted(cell)} as {_quoted(value)}."))
        lines.setdefault(value, line)
    return list(lines), sorted(notes, key=lambda note: note.line)


def _column(
    rows: list[PastedLine],
    place: int,
    title: str | None,
    wanted: Wanted,
    notes: list[Note],
    mark: str | None,
) -> ValueColumn:
    """The cells at one place. Words without a digit above numbers or dates are a heading."""
    cells = [(row.line, row.cells[place]) for row in rows if any(row.cells[place : place + 1])]
    what = "no value" if title else "a heading"
    title = title or (cells[0][1] if cells else "")
    digits = (at for at, (_, cell) in enumerate(cells[:MAX_ROWS_ABOVE]) if re.search(r"\d", cell))
    first = next(digits, 0) if span_of(wanted.data_type) else 0
    skipped = [_skipped(PastedLine(line, [cell]), what) for line, cell in cells[:first]]
    return ValueColumn(title, tuple(cells[first:]), (*notes, *skipped), mark)


def _heading_row(rows: list[PastedLine], wanted: Wanted) -> int | None:
    """The place of the row that heads the wanted column.

    Only a title may stand above it: rows with fewer cells, or rows that a blank line sets apart.
    """
    table = usual_width(rows) > 1
    for at, row in enumerate(rows[: min(MAX_ROWS_ABOVE, len(rows) - 1)]):
        is_title = table and len(row.filled) == 1 < len(rows[at + 1].filled)
        if is_title or not any(map(wanted.is_heading, row.cells)):
            continue
        narrower = all(len(above.filled) < len(row.filled) for above in rows[:at])
        if narrower or row.line > rows[at - 1].line + 1:
            return at
    return None


def _delimiter(sample: str, wanted: Wanted) -> str | None:
    """The delimiter that sets a wanted heading apart, or else tabs, or that of a row of numbers."""
    tables = {
        mark: [row for row in islice(split_rows(sample, mark), 200) if "".join(row.cells).strip()]
        for mark in (*DELIMITERS, None)
    }
    for mark, rows in tables.items():
        at = _heading_row(rows, wanted)
        if at is not None and (len(rows[at].cells) > 1 or mark is None):
            return mark
    is_one_row = span_of(wanted.data_type) is not None and len(tables[None]) == 1
    for mark in DELIMITERS if is_one_row else "\t":
        if usual_width(tables[mark]) > 1:
            return None if mark == "," and wanted.has_commas(sample) else mark
    return None


def _is_value(data_type: DataType, text: str) -> bool:
    try:
        return fits(data_type, read_typed(data_type, text))
    except AmbiguousValue:
        return True


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", tidy(name).casefold())


def _skipped(row: PastedLine, what: str) -> Note:
    return Note(row.line, f"skipped {_joined(row)} as {what}.")


def _joined(row: PastedLine) -> str:
    return _quoted(", ".join(row.filled))


def _quoted(text: str) -> str:
    text = text.strip().replace("\n", "↵")
    return f"“{text[:_SHOWN]}{'…' * (len(text) > _SHOWN)}”"
