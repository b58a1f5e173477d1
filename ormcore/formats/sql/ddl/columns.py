"""Reads the definition of a column."""

from dataclasses import replace

from ormcore.formats.sql.catalog import (
    Catalog,
    Check,
    Column,
    ColumnType,
    Key,
    Name,
    TableConstraint,
)
from ormcore.formats.sql.ddl.constraints import read_constraint
from ormcore.formats.sql.ddl.cursor import Cursor, with_column_renamed

DOMAIN_VALUE = Name("value", "VALUE", "VALUE")

_CONSTRAINTS = ("CONSTRAINT", "PRIMARY KEY", "UNIQUE", "REFERENCES", "FOREIGN KEY", "CHECK", "KEY")
_WITH_A_VALUE = (
    "DEFAULT", "COLLATE", "CHARACTER SET", "CHARSET", "ON UPDATE", "COMPRESSION", "STORAGE",
    "COLUMN_FORMAT", "SRID", "MASKED WITH", "ENCRYPTED WITH", "OPTIONS", "INDEX",
)  # fmt: skip
_FLAGS = (
    "STORED", "VIRTUAL", "PERSISTED", "PERSISTENT", "VISIBLE", "INVISIBLE", "HIDDEN", "SPARSE",
    "ROWGUIDCOL", "FILESTREAM", "NOT FOR REPLICATION", "COMPRESSED", "WITH VALUES", "BINARY",
    "WITH SYSTEM VERSIONING", "WITHOUT SYSTEM VERSIONING",
)  # fmt: skip
_COUNTERS = ("AUTO_INCREMENT", "AUTOINCREMENT", "IDENTITY")
_CLAUSES = (
    *_CONSTRAINTS, *_WITH_A_VALUE, *_FLAGS, *_COUNTERS,
    "NOT NULL", "NULL", "GENERATED", "AS", "COMMENT", "FIRST", "AFTER", "USING",
)  # fmt: skip
_TYPE_WORDS = (
    "PRECISION", "VARYING", "CHARACTER", "CHAR", "VARCHAR", "VARBINARY", "WITH TIME ZONE",
    "WITHOUT TIME ZONE", "YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND", "TO",
)  # fmt: skip
_SERIALS = {
    "serial": "integer", "serial4": "integer", "bigserial": "bigint", "serial8": "bigint",
    "smallserial": "smallint", "serial2": "smallint",
}  # fmt: skip


def read_column(
    cursor: Cursor, catalog: Catalog, name: Name
) -> tuple[Column, list[TableConstraint]]:
    """The column whose name was just read, and the constraints in its definition."""
    column, rules = read_typed_column(cursor, catalog, name)
    while not cursor.done:
        if cursor.word(2) in ("NOT", "NULL", "DEFAULT") and cursor.take("CONSTRAINT"):
            cursor.name()
        if cursor.sees(*_CONSTRAINTS):
            rules += filter(None, [read_constraint(cursor, name.key)])
        else:
            column = read_clause(cursor, column)
    return column, rules


def read_typed_column(
    cursor: Cursor, catalog: Catalog, name: Name
) -> tuple[Column, list[TableConstraint]]:
    """A column of the type that stands next, with what a domain or a serial type brings along."""
    stated = _read_type(cursor)
    key = stated.declared.key if stated.declared else ""
    declared = catalog.types.get(key) or catalog.types.get(key.rpartition(".")[2])
    if declared and not stated.array:
        base = declared.columns[DOMAIN_VALUE.key]
        own = replace(base.type, sql=stated.sql, declared=declared.name)
        conditions = (
            with_column_renamed(check.condition, DOMAIN_VALUE.key, name, catalog.dialect)
            for check in declared.checks
        )
        checks: list[TableConstraint] = [Check(c, None, name.key, True) for c in conditions]
        return Column(name, own, base.not_null), checks
    stated = replace(stated, declared=None)
    if stated.name not in _SERIALS or catalog.dialect == "sqlite":
        return Column(name, stated), []
    if catalog.dialect == "mysql":
        wide = ColumnType("bigint", "BIGINT UNSIGNED", unsigned=True)
        return Column(name, wide, True, "default", "", ("AUTO_INCREMENT",)), [Key((name.key,))]
    return Column(
        name, ColumnType(_SERIALS[stated.name], _SERIALS[stated.name]), True, "default"
    ), []


def _read_type(cursor: Cursor) -> ColumnType:
    if cursor.done or (cursor.sees(*_CLAUSES) and not cursor.sees("BINARY")):
        return ColumnType()  # SQLite needs none, nor does a computed column in T-SQL
    start, declared = cursor.at, cursor.qualified()
    words, unsigned, array = [declared.text.lower()], False, False
    arguments: tuple[str, ...] = ()
    while not cursor.done and not cursor.sees(*_CLAUSES):
        if cursor.sees("("):
            items = cursor.group().items()
            arguments = tuple(item.tokens[-1].text for item in items)
        elif sign := cursor.take("UNSIGNED", "ZEROFILL", "SIGNED"):
            unsigned = sign != "SIGNED"
        elif cursor.sees("[", "ARRAY"):
            cursor.skip()
            array = True
        elif phrase := cursor.take(*_TYPE_WORDS):
            words.append(phrase.lower())
        elif cursor.dialect == "sqlite" and not arguments:
            words.append(cursor.name().key)
        else:
            cursor.fail()
    return ColumnType(" ".join(words), cursor.since(start), arguments, unsigned, array, declared)


def read_clause(cursor: Cursor, column: Column) -> Column:
    """The column with one more clause of its definition that is no table constraint."""
    start = cursor.at
    if stated := cursor.take("NOT NULL", "NULL"):
        on_null = f"ON CONFLICT {cursor.next().word}" if cursor.take("ON CONFLICT") else ""
        return replace(column, not_null=stated == "NOT NULL", on_null=on_null)
    if place := cursor.take("FIRST", "AFTER"):
        cursor.at += place == "AFTER"
        return column
    if cursor.take("COMMENT"):
        column = replace(column, comment=cursor.next().text)
    elif counter := cursor.take(*_COUNTERS):
        _skip_parenthesis(cursor)
        column = replace(column, numbered="always" if counter == "IDENTITY" else "default")
        if counter == "AUTOINCREMENT":  # it is written with the primary key
            return column
    elif cursor.sees("GENERATED", "AS"):
        column = _read_generated(cursor, column)
    elif cursor.take(*_WITH_A_VALUE):
        if _read_value(cursor).lower().startswith(("nextval(", "next value for")):
            column = replace(column, numbered="default")
    elif not cursor.take(*_FLAGS):
        cursor.fail()
    return replace(column, clauses=(*column.clauses, cursor.since(start)))


def _read_generated(cursor: Cursor, column: Column) -> Column:
    when = cursor.take("GENERATED ALWAYS", "GENERATED BY DEFAULT")
    cursor.expect("AS")
    if cursor.take("IDENTITY"):
        _skip_parenthesis(cursor)
        return replace(column, not_null=True, numbered="always" if "ALWAYS" in when else "default")
    return replace(column, generated=_read_value(cursor))


def _read_value(cursor: Cursor) -> str:
    """An expression, which ends where the next clause starts."""
    start = cursor.at
    cursor.skip()
    while not cursor.done and not cursor.sees(*_CLAUSES):
        cursor.skip()
    return cursor.since(start)


def _skip_parenthesis(cursor: Cursor) -> None:
    if cursor.sees("("):
        cursor.skip()
