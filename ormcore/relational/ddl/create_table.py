"""Reads CREATE TABLE."""

import re
from dataclasses import replace
from itertools import islice

from ormcore.relational.catalog import Catalog, Check, Column, Key, Table
from ormcore.relational.ddl.columns import read_clause, read_column, without_default
from ormcore.relational.ddl.constraints import KINDS, read_constraint, read_index, read_plain_index
from ormcore.relational.ddl.cursor import Cursor, Unreadable, parse_condition
from ormcore.relational.ddl.partitions import attach, read_bound, read_partitioning
from ormcore.relational.ddl.tables import (
    add_constraint,
    find_table,
    rename_column,
    store,
    table_named,
)

_INDEXES = ("KEY", "INDEX", "FULLTEXT", "SPATIAL", "VECTOR KEY", "VECTOR INDEX")
# The options that bear on which rows a table takes. No other is stored.
_NAMING_OPTIONS = ("ENGINE", "CHARSET", "CHARACTER SET", "COLLATE")
_FLAG_OPTIONS = ("STRICT", "WITHOUT ROWID", "WITH SYSTEM VERSIONING")
# These engines take the address and the password of their server from the table's comment.
_REMOTE_ENGINE = re.compile(r"(?i)\bENGINE\W*(?:FEDERATED|SPIDER|CONNECT)")


def create_table(cursor: Cursor, catalog: Catalog, is_foreign: bool = False) -> bool:
    """Adds the table whose name stands next, and says whether it is new."""
    if_absent = cursor.take("IF NOT EXISTS")
    table = Table(cursor.qualified(), is_foreign=is_foreign)
    exists = table.name.key in catalog.tables or table.name.key in catalog.partitions
    if (if_absent and exists) or table.name.key in catalog.shadows:
        return False
    if exists and cursor.tokens[1].word != "OR":  # OR REPLACE
        raise Unreadable(f"the table {table.name.text} has been defined already")
    parent = table_named(catalog, cursor.qualified()) if cursor.take("PARTITION OF") else None
    if parent:
        _inherit(parent, table)
    elif cursor.take("OF"):
        if (declared := catalog.row_types.get(cursor.qualified().key)) is None:
            raise Unreadable("its columns come from a type that has not been defined")
        table.columns = dict(declared.columns)
    if cursor.sees("LIKE"):
        add_element(cursor, catalog, table)
    elif cursor.sees("(") or not table.columns:
        _add_elements(cursor.group().items(), catalog, table, bool(table.columns))
    if cursor.take("INHERITS"):
        for item in reversed(cursor.group().items()):
            with item.dispensable(f"A parent of the table {table.name.text}"):
                _inherit(table_named(catalog, item.qualified()), table)
    if not table.columns and (catalog.dialect != "postgresql" or cursor.omissions.unread):
        raise Unreadable("the table has no columns")
    bound = read_bound(cursor) if parent else ""
    read_table_options(cursor, catalog, table)
    store(catalog, table)
    if parent:
        attach(catalog, parent, table, bound)
    return True


def _add_elements(items: list[Cursor], catalog: Catalog, table: Table, is_typed: bool) -> None:
    for item in items:
        if _is_rule(item):
            with item.dispensable(f"A constraint of the table {table.name.text}"):
                add_element(item, catalog, table)
        elif item.sees("LIKE") or not item.sees_name():
            with item.dispensable(f"A part of the table {table.name.text}"):
                add_element(item, catalog, table)
        elif is_typed:  # it has its columns, and this adds clauses to one
            column = column_named(item, table)
            item.take("WITH OPTIONS")
            more, rules = read_column(item, catalog, column.name)
            table.columns[column.name.key] = replace(
                column, not_null=column.not_null or more.not_null
            )
            for rule in rules:
                add_constraint(catalog, table, rule)
        else:
            add_element(item, catalog, table)


def read_table_options(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    """Reads the rest of a statement or an action as options, and omits most of them."""
    is_remote = _REMOTE_ENGINE.search(f"{table.options} {cursor.source}")
    while not cursor.done:
        start = cursor.at
        if cursor.sees(")", "CREATE", "NOT NULL", "REFERENCES", "CONSTRAINT"):
            cursor.fail()
        if cursor.take("PARTITION BY"):
            try:
                table.partitioning = read_partitioning(cursor)
            except Unreadable:
                cursor.report(f"The partitioning of the table {table.name.text}")
                cursor.omit_rest(start)
        elif not is_remote and cursor.take("COMMENT =", "COMMENT"):
            table.comment = cursor.next().text
        elif (option := cursor.take(*_NAMING_OPTIONS)) or cursor.take(*_FLAG_OPTIONS):
            if option:
                cursor.take("=")
                cursor.name()
            others = (
                re.sub(rf"(?i)\b{option}\W+\w+\W?", "", table.options) if option else table.options
            )
            table.options = f"{others} {cursor.since(start)}".strip()
        else:
            cursor.skip()
            cursor.omit(start)
            _find_history(cursor, start, catalog)


def _find_history(cursor: Cursor, start: int, catalog: Catalog) -> None:
    """Marks the table that some options name as a history, and keeps those words of them."""
    words, end = [token.word for token in cursor.tokens[start : cursor.at]], cursor.at
    if "HISTORY_TABLE" in words:
        cursor.at = start = start + words.index("HISTORY_TABLE")
        if cursor.take("HISTORY_TABLE =") and (history := find_table(catalog, cursor.qualified())):
            history.is_history = True
            cursor.omissions.starts -= {token.start for token in cursor.tokens[start : cursor.at]}
    cursor.at = max(cursor.at, end)


def _is_rule(cursor: Cursor) -> bool:
    """Whether an element of a table is a constraint or a period, and so no column."""
    is_exclusion = cursor.sees("EXCLUDE USING", "EXCLUDE (")
    return bool(is_exclusion or cursor.sees("CONSTRAINT", *KINDS[:-1], "NOT NULL", "PERIOD FOR"))


def add_element(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    """Adds a column or a constraint. Plain indexes say nothing about the rows."""
    start = cursor.at
    kind = cursor.word(2) if cursor.sees("CONSTRAINT") else cursor.word()
    if kind == "INDEX" and cursor.word(2) == "UNIQUE" and cursor.dialect == "sqlserver":
        cursor.next()
        name = cursor.name()
        cursor.take("UNIQUE CLUSTERED", "UNIQUE NONCLUSTERED", "UNIQUE")
        add_constraint(catalog, table, read_index(cursor, name))
    elif _is_plain_index(cursor):  # MySQL names it after its first column, as it would a key
        words = (t for t in cursor.tokens[start:] if t.word not in (*_INDEXES, "VECTOR", "("))
        table.index_names += tuple(token.text.lower() for token in islice(words, 1))
        while cursor.take(*_INDEXES):
            pass
        own = cursor.name() if cursor.sees_name() and not cursor.sees("USING") else None
        if cursor.skip_to("("):
            at = cursor.at
            table.indexes += tuple(filter(None, [read_plain_index(cursor, own)]))
            cursor.at = at
            cursor.skip()
        cursor.omit_rest()
    elif kind in ("DEFAULT", "NOT"):
        _add_to_column(cursor, table)
    elif cursor.take("PERIOD FOR", "PERIOD IF NOT EXISTS FOR"):
        _add_period(cursor, table)
    elif cursor.take("LIKE"):
        _copy(cursor, catalog, table)
    elif _is_rule(cursor):
        _add_rules(cursor, catalog, table)
    else:
        add_column(cursor, catalog, table)


def _add_rules(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    """SQLite and T-SQL need no comma between constraints."""
    first = cursor.at
    while not cursor.done:
        start = cursor.at
        try:
            if not _promote_index(cursor, table):
                add_constraint(catalog, table, read_constraint(cursor))
        except Unreadable as cause:
            if start == first:
                raise
            cursor.omit_rest(start)  # those before it count, so they must be stored
            cursor.report(f"A constraint of the table {table.name.text}", str(cause))
        start = cursor.at
        cursor.skip_to("CONSTRAINT", *KINDS)
        if cursor.at > start:
            cursor.omit(start)
            cursor.report(f"A clause of a constraint of the table {table.name.text}")


def _add_to_column(cursor: Cursor, table: Table) -> None:
    """PostgreSQL's NOT NULL and SQL Server's DEFAULT, as constraints of the table."""
    name = cursor.name().key if cursor.take("CONSTRAINT") else ""
    if cursor.take("NOT NULL"):
        column = replace(column_named(cursor, table), not_null=True, not_null_name=name)
    else:
        start = cursor.at
        while cursor.skip_to("FOR") and cursor.tokens[cursor.at - 1].word == "VALUE":
            cursor.next()
        cursor.expect("FOR")
        column, end = column_named(cursor, table), cursor.at
        cursor.at = start
        column, cursor.at = replace(read_clause(cursor, column), default_name=name), end
    table.columns[column.name.key] = column
    cursor.omit_rest()


def _add_period(cursor: Cursor, table: Table) -> None:
    """A period starts before it ends. The engine fills in the columns of SYSTEM_TIME itself."""
    name = cursor.name()
    ends = [item.name().sql for item in cursor.group().items()]
    if name.key != "system_time":
        condition = parse_condition(" < ".join(ends), cursor.dialect)
        table.constraints.append(Check(condition, name, of_period=True))
    cursor.omit_rest()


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
    cursor.omit_rest()
    for at, rule in enumerate(table.constraints):
        if isinstance(rule, Key) and rule.name and rule.name.key == index.key:
            table.constraints[at] = replace(rule, name=name or index, primary=primary, index=False)
            return True
    raise Unreadable(f"no unique index {index.text} has been defined")


def add_column(cursor: Cursor, catalog: Catalog, table: Table, old: str = "") -> None:
    """Adds the column whose definition stands next, in place of an old one if that is given."""
    name = cursor.name()
    if old != name.key and name.key in table.columns:
        raise Unreadable(f"the table {table.name.text} has a column {name.text} already")
    column, rules = read_column(cursor, catalog, name)
    if old and old != name.key:
        rename_column(catalog, table, old, name)
    table.columns[name.key] = column
    for rule in rules:
        add_constraint(catalog, table, rule)


def column_named(cursor: Cursor, table: Table) -> Column:
    name = cursor.name()
    if name.key not in table.columns:
        raise Unreadable(f"the table {table.name.text} has no column {name.text}")
    return table.columns[name.key]


def _inherit(parent: Table, table: Table) -> None:
    """A child has its parent's columns and checks, but not its keys."""
    inherited = {
        key: replace(
            table.columns.get(key, column),
            not_null=not parent.is_nullable(key) or table.columns.get(key, column).not_null,
        )
        for key, column in parent.columns.items()
    }
    table.columns = inherited | {k: c for k, c in table.columns.items() if k not in inherited}
    table.constraints += [c for c in parent.checks if "NO INHERIT" not in c.options.upper()]
    table.parents += (parent.name.key,)


def _copy(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    """Reads LIKE. MySQL copies all but the foreign keys, and PostgreSQL what it is told to."""
    original = table_named(catalog, cursor.qualified())
    everything = {"CONSTRAINTS", "INDEXES", "DEFAULTS", "IDENTITY", "GENERATED"}
    wanted = set(everything) if catalog.dialect == "mysql" else set()
    while verb := cursor.take("INCLUDING", "EXCLUDING"):
        named = everything if (word := cursor.next().word) == "ALL" else {word}
        wanted = wanted | named if verb == "INCLUDING" else wanted - named
    cursor.omit_rest()
    for key, column in original.columns.items():
        is_identity = any("IDENTITY" in clause.upper() for clause in column.clauses)
        if "DEFAULTS" not in wanted:
            column = without_default(column)
        if ("IDENTITY" if is_identity else "DEFAULTS") not in wanted:
            column = replace(column, numbered="")
        generated = column.generated if "GENERATED" in wanted else ""
        not_null = not original.is_nullable(key)
        table.columns[key] = replace(column, not_null=not_null, generated=generated)
    for check in original.checks:
        if check.of_domain or "CONSTRAINTS" in wanted:
            is_renamed = catalog.dialect == "mysql" and not check.of_period
            add_constraint(catalog, table, replace(check, name=None) if is_renamed else check)
    for rule in original.keys if "INDEXES" in wanted else ():
        is_renamed = catalog.dialect == "postgresql"
        add_constraint(catalog, table, replace(rule, name=None) if is_renamed else rule)
    table.options = original.options
