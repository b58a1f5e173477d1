"""Reads CREATE TABLE."""

from dataclasses import replace
from itertools import islice

from ormcore.formats.sql.catalog import (
    Catalog,
    Column,
    Key,
    Table,
)
from ormcore.formats.sql.ddl.columns import read_column
from ormcore.formats.sql.ddl.constraints import (
    KINDS,
    read_constraint,
    read_index,
)
from ormcore.formats.sql.ddl.cursor import Cursor, Unreadable
from ormcore.formats.sql.ddl.tables import (
    add_constraint,
    rename_column,
    store,
    table_named,
)

_INDEXES = ("KEY", "INDEX", "FULLTEXT", "SPATIAL")


def create_table(cursor: Cursor, catalog: Catalog) -> None:
    """Adds the table whose name stands next."""
    if_absent = cursor.take("IF NOT EXISTS")
    table = Table(cursor.qualified())
    if cursor.sees("PARTITION OF"):
        catalog.partitions.add(table.name.key)
    if table.name.key in catalog.partitions or (if_absent and table.name.key in catalog.tables):
        return
    if table.name.key in catalog.tables and cursor.tokens[1].word != "OR":  # OR REPLACE
        raise Unreadable("the table has been defined already")
    if cursor.sees("AS", "SELECT"):
        raise Unreadable("its columns come from a query")
    for item in [cursor] if cursor.sees("LIKE") else cursor.group().items():
        add_element(item, catalog, table)
    if cursor.take("INHERITS"):
        for parent in cursor.group().items():
            _copy_from(table_named(catalog, parent.qualified()), table, with_keys=False)
    if cursor.sees("PARTITION BY") and catalog.dialect == "postgresql":
        table.other_rules.append("each row must fall into one of its partitions")
    start = cursor.at
    while not cursor.done:
        if cursor.sees(")", "CREATE", "NOT NULL", "REFERENCES", "CONSTRAINT"):
            cursor.fail()
        if cursor.take("COMMENT =", "COMMENT"):
            table.comment = cursor.next().text
        else:
            cursor.skip()
    table.options = cursor.since(start)
    if not table.columns:
        raise Unreadable("the table has no columns")
    store(catalog, table)


def add_element(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    """Adds a column or a constraint. Plain indexes and defaults say nothing about the rows."""
    kind = cursor.word(2) if cursor.sees("CONSTRAINT") else cursor.word()
    if kind == "EXCLUDE" and (cursor.sees("CONSTRAINT") or cursor.word(1) in ("USING", "(")):
        cursor.at += 2 if cursor.sees("CONSTRAINT") else 0
        table.constraints.append(_read_exclusion(cursor))
    elif kind == "INDEX" and cursor.word(2) == "UNIQUE" and cursor.dialect == "sqlserver":
        cursor.next()
        name = cursor.name()
        cursor.take("UNIQUE CLUSTERED", "UNIQUE NONCLUSTERED", "UNIQUE")
        add_constraint(catalog, table, read_index(cursor, name))
    elif _is_plain_index(cursor):  # MySQL names it after its first column, as it would a key
        words = (token for token in cursor.tokens if token.word not in (*_INDEXES, "("))
        table.index_names = (
            *table.index_names,
            *(token.text.lower() for token in islice(words, 1)),
        )
    elif kind == "DEFAULT" or cursor.sees("PERIOD FOR"):
        return
    elif kind == "NOT":  # PostgreSQL's NOT NULL as a constraint of the table
        cursor.at += 4 if cursor.sees("CONSTRAINT") else 2
        column = column_named(cursor, table)
        table.columns[column.name.key] = replace(column, not_null=True)
    elif cursor.take("LIKE"):
        original = table_named(catalog, cursor.qualified())
        whole = catalog.dialect == "mysql" or bool(cursor.take("INCLUDING ALL"))
        _copy_from(original, table, with_keys=whole)
    elif cursor.sees("CONSTRAINT", *KINDS[:-1]):
        while not cursor.done:  # SQLite and T-SQL need no comma between constraints
            if not _promote_index(cursor, table):
                add_constraint(catalog, table, read_constraint(cursor))
    else:
        add_column(cursor, catalog, table)


def _read_exclusion(cursor: Cursor) -> Key:
    """PostgreSQL's EXCLUDE, as a key with no form here. Rows that differ in its columns pass it."""
    text = " ".join(cursor.rest().split())
    equal: list[str] = []
    others: list[str] = []
    cursor.at = [token.word for token in cursor.tokens].index("EXCLUDE") + 1
    cursor.at += 2 * bool(cursor.sees("USING"))
    for part in cursor.group().items():
        if part.word(1) == "WITH":
            (equal if part.word(2) == "=" else others).append(part.name().key)
    return Key(tuple(equal or others), expression=text)


def _is_plain_index(cursor: Cursor) -> bool:
    """Elsewhere, `key` and `index` are names of columns."""
    if cursor.dialect == "mysql":
        return bool(cursor.sees(*_INDEXES))
    return cursor.dialect == "sqlserver" and bool(cursor.sees("INDEX"))


def _promote_index(cursor: Cursor, table: Table) -> bool:
    """Reads PostgreSQL's ADD CONSTRAINT ... USING INDEX, if that stands next."""
    words = [token.word for token in cursor.tokens]
    if "(" in words or "USING" not in words:
        return False
    name = cursor.name() if cursor.take("CONSTRAINT") else None
    primary = cursor.take("PRIMARY KEY", "UNIQUE") == "PRIMARY KEY"
    cursor.expect("USING INDEX")
    index = cursor.name()
    cursor.rest()
    for at, rule in enumerate(table.constraints):
        if isinstance(rule, Key) and rule.name and rule.name.key == index.key:
            table.constraints[at] = replace(rule, name=name or index, primary=primary, index=False)
    return True


def add_column(cursor: Cursor, catalog: Catalog, table: Table, old: str = "") -> None:
    """Adds the column whose definition stands next, in place of an old one if that is given."""
    name = cursor.name()
    if old and old != name.key:
        rename_column(catalog, table, old, name)
    elif not old and name.key in table.columns:
        raise Unreadable(f"the table {table.name.text} has a column {name.text} already")
    table.columns[name.key], rules = read_column(cursor, catalog, name)
    for rule in rules:
        add_constraint(catalog, table, rule)


def column_named(cursor: Cursor, table: Table) -> Column:
    name = cursor.name()
    if name.key not in table.columns:
        raise Unreadable(f"the table {table.name.text} has no column {name.text}")
    return table.columns[name.key]


def _copy_from(original: Table, table: Table, with_keys: bool) -> None:
    inherited = {
        key: replace(column, not_null=not original.is_nullable(key))
        for key, column in original.columns.items()
    }
    table.columns = inherited | table.columns
    table.constraints += [*original.checks, *(original.keys if with_keys else ())]
