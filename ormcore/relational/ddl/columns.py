"""Reads the definition of a column."""

import re
from dataclasses import replace

from ormcore.relational.catalog import (
    Catalog,
    Check,
    Column,
    ColumnType,
    Key,
    Name,
    Table,
    TableConstraint,
)
from ormcore.relational.ddl.constraints import read_constraint
from ormcore.relational.ddl.cursor import Cursor, Unreadable, with_column_renamed

DOMAIN_VALUE = Name("value", "VALUE", "VALUE")

_CONSTRAINTS = ("CONSTRAINT", "PRIMARY KEY", "UNIQUE", "REFERENCES", "FOREIGN KEY", "CHECK", "KEY")
_WITH_A_VALUE = (
    "DEFAULT", "COLLATE", "CHARACTER SET", "CHARSET", "ON UPDATE", "COMPRESSION", "STORAGE",
    "COLUMN_FORMAT", "SRID", "REF_SYSTEM_ID",
)  # fmt: skip
# These say nothing about the rows, and may name a server, a file or a key.
_SETTINGS = (
    "MASKED WITH", "ENCRYPTED WITH", "OPTIONS", "INDEX", "ENGINE_ATTRIBUTE",
    "SECONDARY_ENGINE_ATTRIBUTE", "NOT SECONDARY", "USING",
)  # fmt: skip
_NULL_OPTIONS = ("NO INHERIT", "NOT VALID", "NOT DEFERRABLE", "DEFERRABLE", "ENABLE")
_FLAGS = (
    "STORED", "VIRTUAL", "PERSISTED", "PERSISTENT", "VISIBLE", "INVISIBLE", "HIDDEN", "SPARSE",
    "ROWGUIDCOL", "FILESTREAM", "NOT FOR REPLICATION", "COMPRESSED", "WITH VALUES", "BINARY",
    "WITH SYSTEM VERSIONING", "WITHOUT SYSTEM VERSIONING",
)  # fmt: skip
_COUNTERS = ("AUTO_INCREMENT", "AUTOINCREMENT", "IDENTITY")
_CLAUSES = (
    *_CONSTRAINTS, *_WITH_A_VALUE, *_FLAGS, *_COUNTERS,
    "NOT NULL", "NULL", "GENERATED", "AS", "COMMENT", "FIRST", "AFTER", "SERIAL DEFAULT VALUE",
    *_SETTINGS,
)  # fmt: skip
_COMMON_TYPE = re.compile(
    r"(?:TINY|SMALL|MEDIUM|BIG|LONG|N)?(?:INT|INTEGER|TEXT|BLOB|SERIAL|(?:VAR)?CHAR)|BOOL(?:EAN)?|BIT"
    r"|DATE|TIME|DATETIME2?|TIMESTAMP(?:TZ)?|DECIMAL|NUMERIC|REAL|FLOAT|DOUBLE|UUID|JSONB?|ENUM"
)
_SEQUENCE = re.compile(r"(?i)[\s(]*(?:(?:\w+\.)?nextval[\s(]+'?|next\s+value\s+for\s+)([^'()]+)")
_TYPE_WORDS = (
    "PRECISION", "VARYING", "CHARACTER", "CHAR", "VARCHAR", "VARBINARY", "WITH TIME ZONE",
    "WITHOUT TIME ZONE", "YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND", "TO",
)  # fmt: skip
_IN_EXPRESSIONS = ("NEXT VALUE FOR", "AT TIME ZONE", "AND", "OR", "IS NOT", "IS")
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
        start = cursor.at
        if (kind := cursor.word(2)) in ("NOT", "NULL", "DEFAULT") and cursor.take("CONSTRAINT"):
            own = cursor.name().key
            is_default = kind == "DEFAULT"
            column = (
                replace(column, default_name=own)
                if is_default
                else replace(column, not_null_name=own)
            )
        if cursor.take("SERIAL DEFAULT VALUE"):
            column = replace(column, not_null=True, numbered="default")
            rules.append(Key((name.key,)))
        elif _COMMON_TYPE.fullmatch(cursor.word(1)) and not cursor.sees(*_CLAUSES):
            # The clauses that follow would be given to the wrong column.
            raise Unreadable(f"a comma is missing after the column {name.text}")
        else:
            try:
                if cursor.sees(*_CONSTRAINTS):
                    rules.append(read_constraint(cursor, name.key))
                else:
                    column = read_clause(cursor, column)
            except Unreadable:
                if cursor.at == start:
                    cursor.skip()
                cursor.skip_to(*_CLAUSES)
                cursor.omit(start)
                cursor.report(f"A clause of the column {name.text}")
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
        return Column(name, own, base.not_null), domain_checks(declared, name, catalog)
    stated = replace(stated, declared=None)
    if stated.name not in _SERIALS or catalog.dialect == "sqlite":
        return Column(name, stated), []
    if catalog.dialect == "mysql":
        wide = ColumnType("bigint", "BIGINT UNSIGNED", unsigned=True)
        return Column(name, wide, True, "default", "", ("AUTO_INCREMENT",)), [Key((name.key,))]
    return Column(
        name, ColumnType(_SERIALS[stated.name], _SERIALS[stated.name]), True, "default"
    ), []


def domain_checks(domain: Table, column: Name, catalog: Catalog) -> list[TableConstraint]:
    """The checks of a domain, as those of one of its columns."""
    conditions = (
        with_column_renamed(check.condition, DOMAIN_VALUE.key, column, catalog.dialect)
        for check in domain.checks
    )
    return [Check(condition, None, column.key, True) for condition in conditions]


def _read_type(cursor: Cursor) -> ColumnType:
    if not cursor.sees_name() or (cursor.sees(*_CLAUSES) and not cursor.sees("BINARY")):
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
        elif cursor.dialect == "sqlite" and not arguments and cursor.sees_name():
            words.append(cursor.name().key)
        else:
            break
    return ColumnType(" ".join(words), cursor.since(start), arguments, unsigned, array, declared)


def read_clause(cursor: Cursor, column: Column) -> Column:
    """The column with one more clause of its definition that is no table constraint."""
    start = cursor.at
    if stated := cursor.take("NOT NULL", "NULL"):
        cursor.at += bool(cursor.take("ON CONFLICT"))
        while cursor.take(*_NULL_OPTIONS):
            pass
        return replace(column, not_null=stated == "NOT NULL")
    if setting := cursor.take(*_SETTINGS):
        cursor.skip_to(*(_CLAUSES if setting != "USING" else ()))
        cursor.omit(start)
        return column
    if place := cursor.take("FIRST", "AFTER"):
        cursor.at += place == "AFTER"
        return column
    if cursor.take("COMMENT"):
        column = replace(column, comment=cursor.next().text)
    elif counter := cursor.take(*_COUNTERS):
        _skip_parenthesis(cursor)
        column = replace(column, numbered="always" if counter == "IDENTITY" else "default")
        column = replace(column, not_null=column.not_null or cursor.dialect != "sqlite")
        if counter == "AUTOINCREMENT":  # it is written with the primary key
            return column
    elif cursor.sees("GENERATED", "AS"):
        column = _read_generated(cursor, column)
    elif cursor.take("DEFAULT"):
        column = without_default(column) if column.clauses or column.sequence else column
        if sequence := _SEQUENCE.match(_read_value(cursor)):
            column = replace(column, numbered="default", sequence=sequence[1].strip())
    elif cursor.take(*_WITH_A_VALUE):
        cursor.take("=")
        cursor.skip()
        while cursor.take("."):
            cursor.skip()
        _skip_parenthesis(cursor)
    elif not cursor.take(*_FLAGS):
        cursor.fail()
    return replace(column, clauses=(*column.clauses, cursor.since(start)))


def without_default(column: Column) -> Column:
    clauses = tuple(c for c in column.clauses if not c.upper().startswith("DEFAULT"))
    numbered = "" if column.sequence else column.numbered
    return replace(column, clauses=clauses, sequence="", numbered=numbered)


def _read_generated(cursor: Cursor, column: Column) -> Column:
    when = cursor.take("GENERATED ALWAYS", "GENERATED BY DEFAULT")
    cursor.expect("AS")
    if cursor.take("IDENTITY"):
        _skip_parenthesis(cursor)
        return replace(column, not_null=True, numbered="always" if "ALWAYS" in when else "default")
    if period := cursor.take("ROW START", "ROW END"):
        return replace(column, generated=period)
    return replace(column, generated=_read_value(cursor))


def _read_value(cursor: Cursor) -> str:
    """An expression. It ends at a word that follows a whole operand and does not continue it."""
    start, wanting = cursor.at, True
    while not cursor.done:
        word = cursor.word()
        if not wanting and cursor.sees(*_CLAUSES):
            break
        if cursor.take("CASE"):
            cursor.skip_to("END")
        elif cursor.take(*_IN_EXPRESSIONS):
            wanting = True
            continue
        elif not wanting and cursor.take(*_TYPE_WORDS):
            continue
        elif not wanting and word[:1].isalpha():
            break
        cursor.skip()
        wanting = bool(word) and not (word[0].isalnum() or word[0] in "_([")
    return cursor.since(start)


def _skip_parenthesis(cursor: Cursor) -> None:
    if cursor.sees("("):
        cursor.skip()
