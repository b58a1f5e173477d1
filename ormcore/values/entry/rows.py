"""Pasted text as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ormcore.errors import InputError
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.values.entry.refusals import visible

DELIMITERS = "\t;,|"
MAX_ROWS_ABOVE = 10  # above the values: a title, a heading, units
_MAX_COLUMNS = 1000


class PastedLine(NamedTuple):
    """The cells that start on one line."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def kept_rows(lines: Iterable[tuple[int, list[str]]], file: str) -> list[PastedLine]:
    """The rows that are not empty, without invisible characters."""
    rows: list[PastedLine] = []
    for line, cells in lines:
        if len(rows) > MAX_EXAMPLE_VALUES + MAX_ROWS_ABOVE or len(cells) > _MAX_COLUMNS:
            limit = f"{MAX_EXAMPLE_VALUES:,} rows or {_MAX_COLUMNS:,} columns"
            cause = f"there are more than {limit}, which is the limit."
            raise InputError(file, cause, f"line {line}")
        row = PastedLine(line, [visible(cell) for cell in cells])
        rows += [row] * bool(row.filled)
    return rows


def split_rows(text: str, delimiter: str | None) -> Iterator[PastedLine]:
    """The rows of a text. Quotes that are not those of CSV stay, and join no lines."""
    lines = enumerate(text.split("\n"), 1)
    if delimiter is None:
        return (PastedLine(number, [line]) for number, line in lines)
    try:
        return iter(_as_csv(text, delimiter))
    except csv.Error:
        return (PastedLine(number, _cells_of_line(line, delimiter)) for number, line in lines)


def usual_width(rows: list[PastedLine]) -> int:
    """The number of cells that most rows have; the larger number in a tie."""
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _as_csv(text: str, delimiter: str) -> list[PastedLine]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], 1
    for cells in reader:
        rows.append(PastedLine(line, cells))
        line = reader.line_num + 1
    return rows


def _cells_of_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, which may have spaces after a closing quote."""
    mark = re.escape(delimiter)
    found = re.findall(rf' *"((?:[^"]|"")*)" *{mark}|([^{mark}]*){mark}', line + delimiter)
    return [quoted.replace('""', '"') or plain for quoted, plain in found]
