"""Columns with few values: their lists, and the rules that depend on one of those values."""

from collections.abc import Iterator
from dataclasses import dataclass

from ormcore.data.counting import truth_of
from ormcore.data.keys import allowed_against, expected_clashes
from ormcore.data.profiles import MOST_LISTED, ColumnProfile, TableProfile, has_repeats, tolerance
from ormcore.data.views import Views
from ormcore.relational.table_rules import Rule, Where

_STATUS_WORDS = frozenset({
    "status", "state", "stage", "phase", "type", "kind", "active", "current", "default", "primary",
    "deleted", "is", "has", "flag",
})  # fmt: skip
_END_WORDS = frozenset({
    "deleted", "removed", "discarded", "archived", "end", "ended", "closed", "returned", "return",
    "cancelled", "revoked", "until",
})  # fmt: skip
_MOST_STATUSES = 8
_ROWS_PER_VALUE = 10  # with fewer, the next row may well bring a new value
_LONGEST_LABEL = 40


@dataclass(frozen=True)
class Group:
    """The rows that have one value in a column."""

    value: object
    rows: int
    filled: dict[str, int]  # for each column that only some of the table's rows have


def is_listable(column: ColumnProfile) -> bool:
    """SQLite and MariaDB keep JSON as text, which is no label."""
    is_label = column.sort == "text" and column.high <= _LONGEST_LABEL
    is_label = is_label and not any(str(cell).startswith(("{", "[")) for cell in column.sample[:50])
    is_code = column.sort == "integer" and not _STATUS_WORDS.isdisjoint(column.words)
    return (is_label or is_code or column.sort == "boolean") and 1 < column.distinct <= MOST_LISTED


def is_ending(table: TableProfile, column: ColumnProfile) -> bool:
    """Whether the rows without a value in a column are the live or the open ones."""
    return 0 < column.filled < table.rows and not _END_WORDS.isdisjoint(column.words)


def groups_of(views: Views, table: TableProfile, column: ColumnProfile) -> list[Group]:
    """The commonest value comes first."""
    cells = {key: each.name.sql for key, each in table.table.columns.items()}
    optional = [
        c.key for c in table.columns.values() if 0 < c.filled < table.rows and c is not column
    ]
    cell, counts = cells[column.key], "".join(f", COUNT({cells[key]})" for key in optional)
    value = cell
    if column.sort == "boolean":  # 1 and 2 are both true
        value = f"CASE WHEN {truth_of(table.table.columns[column.key], cell)} THEN 1 ELSE 0 END"
    query = f"SELECT {value}, COUNT(*){counts} FROM {table.table.name.sql} WHERE {cell} IS NOT NULL"
    rows = views.query(f"{query} GROUP BY 1", f"Counting by {column.name}")
    groups = (Group(value, n, dict(zip(optional, rest, strict=True))) for value, n, *rest in rows)
    return sorted(groups, key=lambda group: (-group.rows, str(group.value)))


def value_list(
    table: TableProfile, column: ColumnProfile, groups: list[Group]
) -> Iterator[tuple[Rule, int, float]]:
    """The list of a column's values, the rows with a stray one, and the chance of no others."""
    if column.sort == "boolean" or column.filled < _ROWS_PER_VALUE * len(groups):
        return
    kept: dict[str, Group] = {}
    for group in groups:
        is_rare = group.rows <= min(2, column.filled // 200)
        is_variant = (plain := str(group.value).strip().casefold()) in kept
        if not is_rare and not is_variant:
            kept[plain] = group
    against = column.filled - sum(group.rows for group in kept.values())
    if against > tolerance(column.filled):
        kept, against = {str(group.value): group for group in groups}, 0
    values = tuple(sorted(str(group.value) for group in kept.values()))
    lone = sum(group.rows == 1 for group in groups)  # Good and Turing's estimate of new values
    chance = (lone + len(groups)) / (column.filled + 1)
    yield Rule("values", table.key, (column.key,), values=values), against, chance


def status_rules(
    table: TableProfile, column: ColumnProfile, groups: list[Group]
) -> Iterator[tuple[Rule, int, int, float]]:
    """What is set or missing for one value: each rule, its rows, those against, its chance."""
    if len(groups) > _MOST_STATUSES and column.sort != "boolean":
        return
    for group in groups:
        where = where_of(column, group.value)
        for key, filled in group.filled.items():
            overall = table.columns[key].filled
            if min(overall, table.rows - overall) <= tolerance(table.rows):
                continue
            for is_set, against in ((True, group.rows - filled), (False, filled)):
                if against <= tolerance(group.rows):
                    share = (overall if is_set else table.rows - overall) / table.rows
                    chance = max(share ** (group.rows - against * 10), 1 / (group.rows + 1) ** 2)
                    kind = "required when" if is_set else "empty when"
                    rule = Rule(kind, table.key, (key,), where=where)  # type: ignore[arg-type]
                    yield rule, group.rows, against, min(chance * len(groups), 1)


def where_of(column: ColumnProfile, value: object) -> Where:
    if value is None:
        return Where(column.key, None)
    return Where(column.key, bool(value) if column.sort == "boolean" else str(value))


def keys_among(
    table: TableProfile, status: ColumnProfile, value: object, rows: int
) -> Iterator[tuple[Rule, int, float]]:
    """Columns that may be keys of the rows with one value, with the rows allowed against them and
    the clashes to expect."""
    if value is not None and status.sort != "boolean" and _STATUS_WORDS.isdisjoint(status.words):
        return
    picked = [at for at, cell in enumerate(status.sample) if cell == value]
    for column in table.of_sorts("integer", "text", "uuid"):
        expected = expected_clashes(table.rows, [column], rows)
        allowed = allowed_against(rows, expected)
        is_open = column is not status and expected >= 1 and rows > 1
        if is_open and not has_repeats(((column.sample[at],) for at in picked), allowed):
            kind = "live key" if value is None else "one current"
            rule = Rule(kind, table.key, (column.key,), where=where_of(status, value))  # type: ignore[arg-type]
            yield rule, allowed, expected
