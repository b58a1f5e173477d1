"""Reads ALTER TABLE."""

from dataclasses import replace

from ormcore.formats.sql.catalog import (
    Catalog,
    Column,
    Key,
    Table,
    columns_of,
)
from ormcore.formats.sql.ddl.columns import read_clause, read_column, read_typed_column
from ormcore.formats.sql.ddl.create_table import add_column, add_element, column_named
from ormcore.formats.sql.ddl.cursor import Cursor
from ormcore.formats.sql.ddl.tables import (
    drop_named,
    find_table,
    rename_column,
    rename_constraint,
    rename_table,
    store,
    table_named,
)

_CHANGES = (
    "ADD", "DROP", "ALTER", "MODIFY", "CHANGE", "RENAME", "ATTACH PARTITION", "NOCHECK CONSTRAINT",
    "CHECK CONSTRAINT",
)  # fmt: skip
# How the other actions start. They change no column and no constraint.
_SETTINGS = (
    "OWNER", "ENABLE", "DISABLE", "SET", "RESET", "CLUSTER", "REPLICA", "FORCE", "NO", "VALIDATE",
    "INHERIT", "DETACH", "ENGINE", "AUTO_INCREMENT", "CONVERT", "DEFAULT", "CHARACTER",
    "CHARSET", "COLLATE", "COMMENT", "ALGORITHM", "LOCK", "ROW_FORMAT", "ORDER", "PARTITION",
    "REBUILD", "SWITCH",
)  # fmt: skip


def alter_table(cursor: Cursor, catalog: Catalog) -> bool:
    """Changes the table whose name stands next, and says whether that bore on its rows."""
    if_present = cursor.take("IF EXISTS")
    cursor.take("ONLY")
    name = cursor.qualified()
    cursor.take("WITH CHECK", "WITH NOCHECK", "*")
    actions = cursor.items()
    if all(action.word() in _SETTINGS for action in actions):
        return False
    # A dump drops before it creates, and sets defaults on views with ALTER TABLE.
    harmless = if_present or all(action.sees("DROP", "ALTER") for action in actions)
    if name.key in catalog.partitions or (harmless and not find_table(catalog, name)):
        return False
    table, verb = table_named(catalog, name).copy(), ""
    old = table.name
    for action in actions:
        stated = action.take(*_CHANGES)
        if stated or catalog.dialect != "sqlserver":  # T-SQL says the verb once for a list
            verb = stated
        if verb:
            _change(verb, action, catalog, table)
        elif action.word() not in _SETTINGS:
            action.fail()
    new, table.name = table.name, old
    store(catalog, table)
    rename_table(catalog, table, new)
    return True


def _change(verb: str, cursor: Cursor, catalog: Catalog, table: Table) -> None:
    cursor.take("COLUMN")
    guarded = cursor.take("IF NOT EXISTS", "IF EXISTS")
    if verb == "ADD":
        if not (guarded and cursor.tokens[cursor.at].text.lower() in table.columns):
            for item in cursor.group().items() if cursor.sees("(") else [cursor]:
                add_element(item, catalog, table)
    elif verb == "DROP":
        _drop(cursor, table)
    elif verb.endswith("CHECK CONSTRAINT"):
        _switch(cursor, table, on=verb.startswith("CHECK"))
    elif verb == "ATTACH PARTITION":
        partition = cursor.qualified()
        catalog.tables.pop(partition.key, None)
        catalog.partitions.add(partition.key)
    elif verb == "RENAME":
        _rename(cursor, catalog, table)
    elif not cursor.sees("CONSTRAINT", "INDEX", "CHECK"):
        start, column = cursor.at, column_named(cursor, table)
        if verb == "ALTER":
            table.columns[column.name.key] = _altered(cursor, catalog, column)
        else:
            cursor.at = start if verb == "MODIFY" else cursor.at
            add_column(cursor, catalog, table, column.name.key)


def _switch(cursor: Cursor, table: Table, on: bool) -> None:
    """SQL Server can switch foreign keys and checks off, and then they do not count."""
    name = None if cursor.take("ALL") else cursor.name().key
    old, new = (table.disabled, table.constraints) if on else (table.constraints, table.disabled)
    for rule in [rule for rule in old if not isinstance(rule, Key)]:
        if name is None or (rule.name and rule.name.key == name):
            old.remove(rule)
            new.append(rule)


def _altered(cursor: Cursor, catalog: Catalog, column: Column) -> Column:
    if change := cursor.take("SET NOT NULL", "DROP NOT NULL"):
        return replace(column, not_null=change == "SET NOT NULL")
    if cursor.sees("SET DEFAULT", "ADD GENERATED"):
        cursor.next()
        return read_clause(cursor, column)
    if cursor.take("SET DATA TYPE", "TYPE"):
        return replace(column, type=read_typed_column(cursor, catalog, column.name)[0].type)
    if cursor.sees("SET", "DROP", "ADD", "RESET", "RESTART"):
        return column
    restated = read_column(cursor, catalog, column.name)[0]  # T-SQL
    return replace(column, type=restated.type, not_null=restated.not_null)


def _drop(cursor: Cursor, table: Table) -> None:
    if cursor.take("PRIMARY KEY"):
        table.constraints = [r for r in table.constraints if not (isinstance(r, Key) and r.primary)]
        return
    is_index = cursor.dialect == "mysql" and cursor.take("INDEX", "KEY")
    if is_index or cursor.take("CONSTRAINT", "FOREIGN KEY", "CHECK"):
        cursor.take("IF EXISTS")
        drop_named(table, cursor.name(), only_keys=bool(is_index))
        return
    name = cursor.name()
    if not (cursor.dialect == "sqlserver" and drop_named(table, name)):
        table.columns.pop(name.key, None)
        table.constraints = [r for r in table.constraints if name.key not in columns_of(r)]


def _rename(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    if cursor.take("TO", "AS") or "TO" not in (cursor.word(1), cursor.word(2)):
        cursor.schema = table.name.key.rpartition(".")[0]
        table.name = cursor.qualified()
    elif cursor.word(1) != "TO" and cursor.take("CONSTRAINT", "INDEX", "KEY"):
        old = cursor.name()
        cursor.expect("TO")
        rename_constraint(table, old, cursor.name())
    else:
        column = column_named(cursor, table)
        cursor.expect("TO")
        rename_column(catalog, table, column.name.key, cursor.name())
