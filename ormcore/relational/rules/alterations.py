"""The alterations that add and drop rules in place, and which of them each dialect can make."""

import hashlib
import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from ormcore.document import Dialect
from ormcore.relational.catalog import (
    Catalog,
    Check,
    Column,
    Expression,
    ForeignKey,
    Key,
    Name,
    Table,
    TableConstraint,
)
from ormcore.relational.data_types import data_type_for
from ormcore.relational.ddl.cursor import Cursor
from ormcore.relational.ddl.readback import is_own
from ormcore.relational.dialects import quoted_name

_LONGEST_STEM = 42
_UNINDEXED_IN_SQL_SERVER = ("text", "ntext", "image", "xml", "geometry", "geography")


class NotDeclarable(Exception):
    """A change that the dialect has no statement for. The text says why, as a clause."""


@dataclass(frozen=True)
class Add:
    """Adds a constraint. Its name tells its content, so a database that has the name has it."""

    table: Table
    name: Name
    rule: TableConstraint
    target: Table | None = None  # of a foreign key

    @property
    def clause(self) -> str:
        """The constraint as ALTER TABLE takes it, without the filter of a key."""
        start = f"ADD CONSTRAINT {self.name.sql}"
        if isinstance(self.rule, Check):
            return f"{start} CHECK ({self.rule.condition.sql})"
        listed = self.table.column_list(self.rule.columns)
        if isinstance(self.rule, ForeignKey) and self.target:
            named = self.target.column_list(self.rule.target_columns)
            return f"{start} FOREIGN KEY ({listed}) REFERENCES {self.target.name.sql} ({named})"
        return f"{start} UNIQUE ({listed})"

    def index(self, key: Key, options: str = "") -> str:
        """The statement that adds a key as an index."""
        start = " ".join(filter(None, ["CREATE UNIQUE INDEX", options, self.name.sql]))
        where = f" WHERE {key.where.sql}" if key.where else ""
        parts = key.expression or f"({self.table.column_list(key.columns)})"
        return f"{start} ON {self.table.name.sql} {parts}{where};"


@dataclass(frozen=True)
class Drop:
    """Drops a constraint, whose name as it was read may be a guess."""

    table: Table
    rule: TableConstraint


@dataclass(frozen=True)
class SetNotNull:
    """Makes a column itself NOT NULL."""

    table: Table
    column: Column
    check: Add  # says the same


@dataclass(frozen=True)
class DropNotNull:
    """Lets a column take NULL."""

    table: Table
    column: Column


@dataclass(frozen=True)
class AddLabels:
    """Lets an enum take more values."""

    table: Table
    column: Column
    labels: tuple[str, ...]


Alteration = Add | Drop | SetNotNull | DropNotNull | AddLabels


def path_of(table: Table, dialect: Dialect) -> list[Name]:
    """The name of a table, after that of its schema if it has one."""
    return Cursor.over(table.name.sql, dialect).path()


def plain_name(name: str, dialect: Dialect) -> Name:
    """A name in lower case, quoted only if it must be."""
    is_plain = name.isascii() and name.isidentifier()
    return Name(name, name, name if is_plain else quoted_name(name, dialect))


class Alterations:
    """Each method gives the alterations for one change, or raises `NotDeclarable`."""

    def __init__(self, catalog: Catalog) -> None:
        self.dialect, self.tables, self._types = catalog.dialect, catalog.tables, catalog.types

    def _named(
        self,
        table: Table,
        rule: TableConstraint,
        columns: tuple[str, ...],
        kind: str,
        says: str = "",
    ) -> Add:
        """The digest leaves out quotes, in which a dump differs from a script."""
        stem = "_".join([table.name.text, *columns]).lower().encode()[:_LONGEST_STEM]
        content = re.sub(r'["`\[\]]', "", "\n".join([table.name.key, *columns, kind, says]))
        digest = hashlib.sha256(content.encode()).hexdigest()[:6]
        name = plain_name(f"{stem.decode(errors='ignore')}_{kind}_{digest}", self.dialect)
        return Add(table, name, replace(rule, name=name))

    def set_not_null(self, key: str, name: str) -> list[Alteration]:
        """Only PostgreSQL can do this without restating the column. The others get a CHECK."""
        table = self.tables[key]
        column = table.columns[name]
        if "SET NULL" in _actions_on(table, name):
            raise NotDeclarable(f"a foreign key sets {column.name.text} to NULL; change that first")
        if column.generated and self.dialect == "sqlserver":
            raise NotDeclarable(f"{column.name.text} is computed")
        condition = Expression(f"{column.name.sql} IS NOT NULL", None, (name,))
        check = self._named(table, Check(condition), (name,), "not_null")
        if self.dialect == "postgresql" or not self._takes_check(table, name):
            return [SetNotNull(table, column, check)]
        return [check]

    def drop_not_null(self, key: str, name: str) -> list[Alteration]:
        table = self.tables[key]
        column = table.columns[name]
        checks = [check for check in table.checks if _only_requires(check, name)]
        if name in table.primary_key:
            raise NotDeclarable(f"{column.name.text} is part of the primary key")
        if column.numbered or self._has_required_domain(column):
            raise NotDeclarable(f"the type or the numbering of {column.name.text} requires a value")
        dropped = [change for check in checks for change in self.drop(key, check)]
        if self.dialect != "postgresql" and any(is_own(check, "not_null") for check in checks):
            return dropped
        if column.generated and self.dialect in ("mysql", "sqlserver"):
            raise NotDeclarable(f"{column.name.text} is computed")
        if self.dialect == "sqlite":
            action = f"ALTER TABLE {table.name.sql} ALTER COLUMN {column.name.sql} DROP NOT NULL"
            raise NotDeclarable(f"only SQLite 3.53 and later can drop it in place, with {action}")
        return [*dropped, DropNotNull(table, column)]

    def _has_required_domain(self, column: Column) -> bool:
        domain = self._types.get(column.type.declared.key) if column.type.declared else None
        return domain is not None and any(base.not_null for base in domain.columns.values())

    def _takes_check(self, table: Table, name: str) -> bool:
        sets_itself = re.search("SET NULL|UPDATE CASCADE", _actions_on(table, name))
        return self.dialect != "mysql" or not (sets_itself or table.columns[name].numbered)

    def add_check(self, key: str, sql: str, columns: tuple[str, ...]) -> list[Alteration]:
        table = self.tables[key]
        for name in columns:
            if not self._takes_check(table, name):
                raise NotDeclarable(f"MySQL takes no CHECK on {name}, which it sets itself")
        return [self._named(table, Check(Expression(sql, None, columns)), columns, "check", sql)]

    def add_unique(
        self,
        key: str,
        columns: tuple[str, ...],
        where: Expression | None,
        folded: Collection[str] = (),
    ) -> list[Alteration]:
        """A key on the rows that meet a condition, if there is one, and have no NULL in it.

        It ignores case in the `folded` columns.
        """
        table, says = self.tables[key], where.sql if where else ""
        if self.dialect == "sqlserver":
            where = _sql_server_filter(table, columns, where)
        if folded and self.dialect in ("mysql", "sqlserver"):
            raise NotDeclarable("here a column's collation says whether its key ignores case")
        spelt = {name: table.columns[name].name.sql for name in columns}
        parts = (f"lower({sql})" if name in folded else sql for name, sql in spelt.items())
        expression = f"({', '.join(parts)})" if folded else ""
        rule = Key(columns, where=where, expression=expression)
        return [self._named(table, rule, columns, "key", says + expression)]

    def add_foreign_key(self, key: str, rule: ForeignKey) -> list[Alteration]:
        table, target = self.tables[key], self.tables[rule.target.key]
        for ours, theirs in zip(rule.columns, rule.target_columns, strict=True):
            first, second = (
                data_type_for(column.type, self.dialect).but(length=None)
                for column in (table.columns[ours], target.columns[theirs])
            )
            if first != second and self.dialect in ("mysql", "sqlserver"):
                raise NotDeclarable(f"a foreign key needs {ours} to have the type of {theirs}")
        says = " ".join([target.name.key, *rule.target_columns])
        return [replace(self._named(table, rule, rule.columns, "fkey", says), target=target)]

    def drop(self, key: str, rule: TableConstraint) -> list[Alteration]:
        table = self.tables[key]
        if isinstance(rule, Check) and rule.of_domain:
            raise NotDeclarable("it belongs to a domain, which other columns may use")
        if isinstance(rule, Check) and rule.of_period:
            raise NotDeclarable("it belongs to a period of the table")
        if isinstance(rule, Key):
            self._refuse_referred(table, rule)
        is_separate = rule.index if isinstance(rule, Key) else is_own(rule)
        if self.dialect == "sqlite" and not is_separate:
            if isinstance(rule, Check) and rule.name:
                action = f"ALTER TABLE {table.name.sql} DROP CONSTRAINT {rule.name.sql}"
                raise NotDeclarable(
                    f"only SQLite 3.53 and later can drop it in place, with {action}"
                )
            raise NotDeclarable(f"SQLite can drop it only by making {table.name.text} anew")
        return [Drop(table, rule)]

    def _refuse_referred(self, table: Table, rule: Key) -> None:
        for other in self.tables.values():
            for reference in other.foreign_keys:
                columns = reference.target_columns or table.primary_key
                if reference.target.key == table.name.key and set(columns) == set(rule.columns):
                    raise NotDeclarable(f"a foreign key of {other.name.text} relies on it")

    def add_labels(self, key: str, name: str, labels: list[str]) -> list[Alteration]:
        table = self.tables[key]
        return [AddLabels(table, table.columns[name], tuple(labels))] if labels else []


def _actions_on(table: Table, column: str) -> str:
    """What the foreign keys on a column do to it."""
    options = (key.options.upper() for key in table.foreign_keys if column in key.columns)
    return " ".join(" ".join(options).split())


def _only_requires(check: Check, column: str) -> bool:
    """Whether a CHECK says NOT NULL, and no more."""
    says = re.fullmatch(r"(?i)\S+\s+IS\s+NOT\s+NULL\)*", check.condition.sql)
    return bool(says or is_own(check, "not_null")) and check.condition.columns == (column,)


def _sql_server_filter(
    table: Table, columns: tuple[str, ...], where: Expression | None
) -> Expression | None:
    """Two NULLs clash in SQL Server, so a key must leave them out."""
    for column in (table.columns[name] for name in columns):
        is_long = "max" in (size.lower() for size in column.type.arguments)
        if is_long or column.type.name in _UNINDEXED_IN_SQL_SERVER:
            raise NotDeclarable(f"SQL Server cannot index {column.name.text}, a {column.type.sql}")
    if where and " OR " in where.sql:
        raise NotDeclarable("the filter of an index takes no OR")
    if where and " NOT IN " in where.sql:
        raise NotDeclarable("the filter of an index takes no NOT IN")
    if where and re.search(r"[<>=] (?!N?'|[-\d])", re.sub(r"'[^']*'", "''", where.sql)):
        raise NotDeclarable("the filter of an index cannot compare two columns")
    tests = [f"{table.columns[c].name.sql} IS NOT NULL" for c in columns if table.is_nullable(c)]
    sql = " AND ".join([where.sql, *tests] if where else tests)
    return Expression(sql, None, where.columns if where else ()) if sql else None
