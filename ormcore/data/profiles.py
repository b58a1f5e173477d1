"""Exact counts of the values in each column, and a sample that can only refute."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from ormcore.caching import cached_property
from ormcore.data.names import words_of
from ormcore.data.sources.database import Record
from ormcore.data.views import Views
from ormcore.relational.catalog import Column, Table

Sort = Literal["integer", "number", "text", "uuid", "moment", "boolean", "other"]

SAMPLE_ROWS = 5000
MOST_LISTED = 12  # values of a column that may be a list

_SORTS: dict[str, Sort] = {
    "integer": "integer", "counter": "integer", "decimal": "number", "money": "number",
    "float": "number", "text": "text", "uuid": "uuid", "date": "moment", "datetime": "moment",
    "boolean": "boolean",
}  # fmt: skip
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?")
_LONGEST = 200  # characters of a text that may still be a name or a code


@dataclass(eq=False)
class ColumnProfile:
    """The values of one column. Its counts and its range are exact."""

    key: str
    name: str
    sort: Sort
    filled: int
    sample: Sequence[Any] = ()  # its cells in the table's sample; None for a long text too
    distinct: int = 0
    repeated: int = 0  # rows whose value another row has
    pairs: float = 0  # of rows with the same value
    low: Any = 0  # of the integers or the dates, or of the lengths of texts
    high: Any = 0
    has_times: bool = False  # whether some of its first dates have a time of day

    @cached_property
    def words(self) -> tuple[str, ...]:
        return words_of(self.name)

    @property
    def clash(self) -> float:
        """The chance that two of its values, drawn at random, are the same."""
        return self.pairs / pairs_of(self.filled) if self.filled > 1 else 0


@dataclass(eq=False)
class TableProfile:
    key: str
    table: Table
    rows: int
    columns: dict[str, ColumnProfile]
    identifier: tuple[str, ...]

    def of_sorts(self, *sorts: Sort) -> list[ColumnProfile]:
        return [c for c in self.columns.values() if c.sort in sorts and c.filled]


def pairs_of(count: int) -> float:
    return count * (count - 1) / 2


def tolerance(rows: int) -> int:
    """How many of some rows may break a rule that still nearly holds: 2%, and 100 at most."""
    return min(rows // 50, 100)


def has_repeats(rows: Iterable[Record], allowed: int) -> bool:
    """Whether more than some of a sample's rows equal another. If so, they do in any collation."""
    seen: dict[Record, int] = {}
    repeated = 0
    for row in rows:
        if None not in row:
            seen[row] = times = seen.get(row, 0) + 1
            repeated += (times > 1) + (times == 2)
            if repeated > allowed:
                return True
    return False


def profile_of(views: Views, key: str) -> TableProfile:
    table, database = views.catalog.tables[key], views.database
    step, source = f"Looking at {table.name.text}", f"FROM {table.name.sql}"
    counts = "".join(f", COUNT({column.name.sql})" for column in table.columns.values())
    ((rows, *filled),) = views.query(f"SELECT COUNT(*){counts} {source}", step)
    columns = {
        name: ColumnProfile(name, c.name.text, _SORTS.get(database.kind_of(c), "other"), count)
        for (name, c), count in zip(table.columns.items(), filled, strict=True)
    }
    is_untyped = database.dialect == "sqlite"
    read = [c for c in columns.values() if c.filled and (c.sort != "other" or is_untyped)]
    cells = ", ".join(_sampled(views, table.columns[c.key], c.sort) for c in read)
    sample = views.query(f"SELECT {cells} {source} LIMIT {SAMPLE_ROWS}", step) if read else []
    for column, values in zip(read, zip(*sample, strict=True), strict=False):
        column.sample = values
        known = [value for value in values if value is not None]
        if not known and rows > len(values):  # as in a column that was added late
            cell = _sampled(views, table.columns[column.key], column.sort)
            later = f"SELECT {cell} {source} WHERE {cell} IS NOT NULL LIMIT {SAMPLE_ROWS}"
            known = [value for (value,) in views.query(later, step)]
        column.sort = _sort_of(column, known, is_untyped)
        column.has_times = column.sort == "moment" and any(
            str(value)[11:19].strip("0:") for value in known
        )
        if column.sort not in ("other", "number"):
            _count_values(views, table, column)
    return TableProfile(key, table, rows, columns, views.identifier(key))


def _sampled(views: Views, column: Column, sort: Sort) -> str:
    cell = column.name.sql
    if sort in ("text", "other"):
        return f"CASE WHEN {_length(views, cell)} <= {_LONGEST} THEN {cell} END"
    return cell


def _length(views: Views, cell: str) -> str:
    database = views.database
    return database.length_of(cell if database.dialect == "mysql" else f"CAST({cell} AS text)")


def _sort_of(column: ColumnProfile, values: list[Any], is_untyped: bool) -> Sort:
    """SQLite takes any value in any column, and some engines keep integers as NUMERIC."""
    if not values:
        return column.sort
    if is_untyped and all(isinstance(v, str) for v in values):
        return "moment" if all(map(_ISO_DATE.fullmatch, values)) else "text"
    if is_untyped and column.sort == "other" and all(isinstance(v, int) for v in values):
        return "integer"
    if column.sort == "number" and all(re.fullmatch(r"-?\d+", str(value)) for value in values):
        return "integer"
    return column.sort


def _count_values(views: Views, table: Table, column: ColumnProfile) -> None:
    cell = table.columns[column.key].name.sql
    is_untyped = views.database.dialect == "sqlite"  # an integer column may have a stray text
    number = "CASE WHEN typeof(v) IN ('integer', 'real') THEN v END" if is_untyped else "v"
    measure = {"integer": number, "moment": "v", "text": _length(views, "v")}.get(column.sort, "0")
    values = f"SELECT {cell} AS v, COUNT(*) AS n FROM {table.name.sql} WHERE {cell} IS NOT NULL"
    query = (
        "SELECT COUNT(*), SUM(CASE WHEN n > 1 THEN n ELSE 0 END), SUM(n * (n - 1)), "
        f"MIN({measure}), MAX({measure}) FROM ({values} GROUP BY {cell}) AS g"
    )
    ((distinct, repeated, twice, low, high),) = views.query(
        query, f"Counting the values of {table.name.text}.{column.name}"
    )
    column.distinct, column.repeated, column.pairs = distinct, int(repeated), int(twice) / 2
    column.low, column.high = low or 0, high or 0


def span_of(column: ColumnProfile) -> float | None:
    """How many values an integer or a date could take within the range of the column."""
    if column.sort == "integer":
        return float(column.high - column.low + 1)
    if column.sort != "moment":
        return None
    try:
        first, last = (date.fromisoformat(str(end)[:10]) for end in (column.low, column.high))
    except ValueError:
        return float("inf")
    return ((last - first).days + 1) * (86_400 if column.has_times else 1)
