"""The tables that a script defines, with their columns and constraints."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from ormcore.document import Dialect

if TYPE_CHECKING:
    from sqlglot.expressions import Expr


@dataclass(frozen=True)
class Name:
    """The name of a table, a column, a type or a constraint."""

    key: str  # the same for all spellings that the database takes for one name
    text: str  # as the script spells it, without quotes or schema
    sql: str  # as a statement must write it
    has_schema: bool = field(default=False, compare=False)  # whether the script gave one


@dataclass(frozen=True)
class Expression:
    """Some SQL about one row, as in a CHECK or a filter. `tree` is None if it was not parsed."""

    sql: str
    tree: Expr | None
    columns: tuple[str, ...]


@dataclass(frozen=True)
class ColumnType:
    """A column's declared type."""

    name: str = ""  # in lower case, such as "character varying"
    sql: str = ""
    arguments: tuple[str, ...] = ()  # a length and a scale, or the labels of an enum
    unsigned: bool = False
    array: bool = False
    declared: Name | None = None  # the enum or domain that it is


@dataclass(frozen=True)
class Column:
    """A column, as its table defines it."""

    name: Name
    type: ColumnType
    not_null: bool = False
    numbered: Literal["", "default", "always"] = ""  # whether the database counts it up
    generated: str = ""  # the expression that computes it
    clauses: tuple[str, ...] = ()  # its default, collation and the like, as written
    comment: str = ""
    sequence: str = ""  # the one that its default draws from, as written
    not_null_name: str = ""  # the key of the name by which PostgreSQL drops its NOT NULL
    default_name: str = ""  # the key of the name by which SQL Server drops its default

    @property
    def default(self) -> str:
        """Its default, as written; empty if it has none."""
        found = (clause for clause in self.clauses if clause.upper().startswith("DEFAULT"))
        return next(found, "")[len("DEFAULT") :].strip()


@dataclass(frozen=True)
class Key:
    """A primary key, a UNIQUE constraint or a unique index."""

    columns: tuple[str, ...]
    name: Name | None = None
    primary: bool = False
    index: bool = False
    nulls_equal: bool = False  # whether two NULLs clash, as they do in SQL Server
    where: Expression | None = None
    expression: str = ""  # what it indexes, if that is more than its columns
    suffixes: tuple[str, ...] = ()  # for each column its collation or order, as written
    options: str = ""
    part_names: tuple[str, ...] = ()  # for each part its column, its function or "expr"
    view: Name | None = None  # the SQL Server view that the index is on
    # For each part what is compared, as "lower({})", in SQL that all engines take; else empty.
    terms: tuple[str, ...] = field(default=(), compare=False)

    @property
    def prefixes(self) -> dict[str, int]:
        """How many characters count, for the columns of which MySQL indexes only the start."""
        found = (re.match(r"\(\s*(\d{1,9})\s*\)", suffix) for suffix in self.suffixes)
        return {name: int(size[1]) for name, size in zip(self.columns, found, strict=False) if size}


@dataclass(frozen=True)
class ForeignKey:
    """A foreign key constraint."""

    columns: tuple[str, ...]
    target: Name
    target_columns: tuple[str, ...] = ()  # none for the target's primary key
    name: Name | None = None
    match_full: bool = False
    options: str = ""
    in_column: bool = False  # whether it stands in its column's definition, which MySQL 8 ignores
    period: bool = False  # whether its last column is a period that the target's rows must cover
    of_partitions: bool = False  # whether each partition has it, and the table itself does not


@dataclass(frozen=True)
class Check:
    """A CHECK constraint of a table, a column or a domain."""

    condition: Expression
    name: Name | None = None
    column: str = ""  # the one in whose definition it stands
    of_domain: bool = False
    of_period: bool = False  # whether it only says that the period `name` starts before it ends
    given_names: tuple[str, ...] = ()  # without a name: what MySQL calls it, then what MariaDB does
    options: str = ""


TableConstraint = Key | ForeignKey | Check


@dataclass(frozen=True)
class OtherRule:
    """A rule of a table that has no form in the model, in words."""

    text: str
    stated_by: TableConstraint | None = None  # of the table, or of one of its partitions


@dataclass
class Partition:
    """A part of a table, which holds the rows within a bound."""

    name: str  # its key
    bound: str  # as written: IN (...), FROM (...) TO (...), WITH (...), LESS THAN (...) or DEFAULT
    partitioning: Partitioning | None = None  # how it is divided in turn


@dataclass
class Partitioning:
    """How the rows of a table are divided among its partitions."""

    method: str  # list, range, hash or key
    expressions: tuple[str, ...]
    parts: list[Partition] = field(default_factory=list)


@dataclass
class Table:
    """A table, after every statement that alters it."""

    name: Name
    columns: dict[str, Column] = field(default_factory=dict)
    constraints: list[TableConstraint] = field(default_factory=list)
    disabled: list[TableConstraint] = field(default_factory=list)
    other_rules: list[OtherRule] = field(default_factory=list)
    index_names: tuple[str, ...] = ()  # of those that are not unique
    indexes: tuple[Key, ...] = ()  # those that are not unique and on columns alone: no rules
    triggers: list[str] = field(default_factory=list)
    options: str = ""
    comment: str = ""
    seeded: bool = False  # whether the script leaves rows in it
    is_history: bool = False  # whether SQL Server keeps another table's old rows in it
    partitioning: Partitioning | None = None
    parents: tuple[str, ...] = ()  # the tables that it inherits from, or is a partition of
    is_foreign: bool = False  # whether PostgreSQL only passes its rows through

    @property
    def keys(self) -> list[Key]:
        return [rule for rule in self.constraints if isinstance(rule, Key)]

    @property
    def foreign_keys(self) -> list[ForeignKey]:
        return [rule for rule in self.constraints if isinstance(rule, ForeignKey)]

    @property
    def checks(self) -> list[Check]:
        return [rule for rule in self.constraints if isinstance(rule, Check)]

    @property
    def primary_key(self) -> tuple[str, ...]:
        return next((key.columns for key in self.keys if key.primary), ())

    def is_nullable(self, column: str) -> bool:
        return not self.columns[column].not_null and column not in self.primary_key

    def column_list(self, columns: tuple[str, ...]) -> str:
        return ", ".join(self.columns[column].name.sql for column in columns)

    def copy(self) -> Table:
        return replace(
            self,
            columns=dict(self.columns),
            constraints=list(self.constraints),
            disabled=list(self.disabled),
            other_rules=list(self.other_rules),
            triggers=list(self.triggers),
        )


@dataclass
class Catalog:
    """The tables and types that a SQL file defines."""

    dialect: Dialect
    tables: dict[str, Table] = field(default_factory=dict)
    types: dict[str, Table] = field(default_factory=dict)  # each as a table with one column
    partitions: dict[str, Table] = field(default_factory=dict)  # those that are parts of another
    unmodelled: set[str] = field(default_factory=set)  # views, temporary and virtual tables
    shadows: set[str] = field(default_factory=set)  # where SQLite may store a virtual table
    used_names: set[str] = field(default_factory=set)  # of constraints, dropped ones included
    row_types: dict[str, Table] = field(default_factory=dict)


def columns_of(rule: TableConstraint) -> tuple[str, ...]:
    """The columns of its own table that a constraint looks at."""
    if isinstance(rule, Check):
        return rule.condition.columns
    return rule.columns + (rule.where.columns if isinstance(rule, Key) and rule.where else ())
