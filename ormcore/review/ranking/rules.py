"""The rules that tables may lack, and the evidence for each."""

from typing import Literal, NamedTuple

Kind = Literal[
    "not null",
    "foreign key",
    "unique",
    "live key",  # unique among the rows that `where` picks: those that are not deleted
    "caseless key",  # a key that the table has, but whatever the case of its last column
    "one current",  # unique among the rows that `where` picks: the active or default ones
    "required when",  # not null in the rows that `where` picks
    "together",  # both columns are set, or neither is
    "bounds",  # from `low` to `high`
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
    target_column: str = ""
    where: Where | None = None
    low: int | None = None
    high: int | None = None


# The features that a rule has, each with a sentence if it could be the reason to ask.
Evidence = dict[str, str]
Candidate = tuple[Rule, Evidence]


def other_tables(count: int) -> str:
    return "another table" if count == 1 else f"{count} other tables"
