"""Rules about the columns of a table, as they are suspected from names or found in rows."""

from typing import Literal, NamedTuple

Kind = Literal[
    "not null",
    "foreign key",
    "unique",
    "live key",  # unique among the rows that `where` picks: those that are not deleted
    "caseless key",  # a key that the table has, but whatever the case of its last column
    "one current",  # unique among the rows that `where` picks: the active or default ones
    "required when",  # not null in the rows that `where` picks
    "empty when",  # null in the rows that `where` picks
    "together",  # both columns are set, or neither is
    "bounds",  # from `low` to `high`
    "values",  # one of `values`
    "order",  # the first column is at most the second
]
KEY_KINDS = ("unique", "live key", "caseless key", "one current")


class Where(NamedTuple):
    """The rows in which a column has a value. None stands for NULL."""

    column: str
    value: str | bool | None


class Rule(NamedTuple):
    """A rule of one table. Tables and columns are given by their keys in the catalogue."""

    kind: Kind
    table: str
    columns: tuple[str, ...]
    target: str = ""  # the table that a foreign key refers to
    target_columns: tuple[str, ...] = ()
    where: Where | None = None
    low: int | None = None
    high: int | None = None
    values: tuple[str, ...] = ()
