"""Reads the statements other than ALTER TABLE that drop, rename or describe something.

Each function that gives a bool says whether the statement changed the catalog.
"""

from dataclasses import replace

from ormcore.relational.catalog import Catalog, Key, Name, Table
from ormcore.relational.ddl import tables
from ormcore.relational.ddl.alter_table import alter_table, in_schema
from ormcore.relational.ddl.cursor import Cursor, Unreadable
from ormcore.relational.ddl.kinds import DEPENDS
from ormcore.relational.ddl.types import drop_type
from ormcore.relational.dialects import quoted_name


def drop(cursor: Cursor, catalog: Catalog, database: str) -> bool:
    """Reads what follows DROP. `database` is the one that MySQL's plain names are in."""
    cursor.take("FOREIGN")
    kind = cursor.next().word
    cursor.take("CONCURRENTLY")
    cursor.take("IF EXISTS")
    cascade, dropped = cursor.tokens[-1].word == "CASCADE", False
    for item in cursor.items():
        if not item.word().startswith("#"):
            dropped |= _drop_one(kind, item, catalog, database, cascade)
    return dropped


def _drop_one(kind: str, cursor: Cursor, catalog: Catalog, database: str, cascade: bool) -> bool:
    path = cursor.path()
    name = cursor.qualified(path)
    if kind in ("TYPE", "DOMAIN"):
        return drop_type(catalog, name, cascade)
    if kind == "TABLE":
        return tables.drop_table(catalog, name.key)
    if kind in ("SCHEMA", "DATABASE"):
        keys = (
            _tables_in(catalog, path[-1], database) if cascade or catalog.dialect == "mysql" else []
        )
        for key in keys:
            tables.drop_table(catalog, key)
        return bool(keys)
    on = tables.find_table(catalog, cursor.qualified()) if cursor.take("ON") else None
    if path[1:] and catalog.dialect == "sqlserver":
        on = on or tables.find_table(catalog, cursor.qualified(path[:-1]))
    owners = [on] if on else [*catalog.tables.values(), *catalog.partitions.values()]
    if path[1:] and catalog.dialect == "postgresql":
        owners = [table for table in owners if table.name.key in _tables_in(catalog, path[-2])]
    dropped = False
    for table in owners:
        before = _size(table)
        if kind == "INDEX":
            tables.drop_named(catalog, table, path[-1], Key)
        elif kind == "VIEW":
            gone = [key for key in table.keys if key.view and key.view.key == name.key]
            table.constraints = [rule for rule in table.constraints if rule not in gone]
        else:
            table.triggers = [t for t in table.triggers if t.lower() != name.text.lower()]
        dropped |= before > _size(table)
    return dropped


def _size(table: Table) -> int:
    return len(table.constraints + table.disabled) + len(table.triggers) + len(table.indexes)


def _tables_in(catalog: Catalog, schema: Name, database: str = "") -> list[str]:
    is_usual = schema.key in ("public", "dbo", database)
    keys = (*catalog.tables, *catalog.partitions)
    return [key for key in keys if key.rpartition(".")[0] == ("" if is_usual else schema.key)]


def alter_schema(cursor: Cursor, catalog: Catalog) -> bool:
    """Follows tables into a renamed schema, or into the one that they are transferred to."""
    schema, moved = cursor.name(), []
    if cursor.take("RENAME TO"):
        moved = [
            catalog.tables[key] for key in _tables_in(catalog, schema) if key in catalog.tables
        ]
        schema = cursor.name()
    elif cursor.take("TRANSFER OBJECT ::", "TRANSFER") and cursor.word(1) != "::":
        moved = [*filter(None, [tables.find_table(catalog, cursor.qualified())])]
    for table in moved:
        tables.rename_table(catalog, table, in_schema(cursor, schema, table.name))
    return bool(moved)


def alter_index(cursor: Cursor, catalog: Catalog) -> bool:
    """Renames a unique index, or switches it off or on."""
    cursor.take("IF EXISTS")
    name = cursor.path()[-1]
    on = tables.find_table(catalog, cursor.qualified()) if cursor.take("ON") else None
    change = cursor.take("RENAME TO", "DISABLE", "REBUILD")
    new = cursor.name() if change == "RENAME TO" else None
    for table in [on] if on else catalog.tables.values():
        if new:
            tables.rename_constraint(table, name, new)
        elif change:
            for key in (k for k in table.constraints + table.disabled if isinstance(k, Key)):
                if key.name and name.key in ("all", key.name.key):
                    tables.switch(catalog, table, key.name, on=change == "REBUILD")
    return bool(change)


def sp_rename(cursor: Cursor, catalog: Catalog) -> None:
    """Follows SQL Server's sp_rename."""
    arguments = [token.text for token in cursor.tokens if token.is_string]
    if len(arguments) < 2 or not any(t.text.lower() == "sp_rename" for t in cursor.tokens):
        raise Unreadable(DEPENDS)
    cursor.rest()
    path = Cursor.over(arguments[0], "sqlserver").path()
    new, old = quoted_name(arguments[1].strip("[]"), "sqlserver"), path[-1]
    owner = ".".join(name.sql for name in path[:-1])
    table = tables.find_table(catalog, cursor.qualified(path[:-1])) if owner else None
    if tables.find_table(catalog, cursor.qualified(path)):
        change = f"{owner}{'.' * bool(owner)}{old.sql} RENAME TO {new}"
    elif [k.upper() for k in arguments[2:]] == ["COLUMN"] or (
        table and old.key in table.columns and not arguments[2:]
    ):
        change = f"{owner} RENAME COLUMN {old.sql} TO {new}"
    else:
        name = Cursor.over(new, "sqlserver").name()
        for each in [table] if table else catalog.tables.values():
            tables.rename_constraint(each, old, name)
        return
    renaming = Cursor.over(change, "sqlserver")
    alter_table(renaming, catalog)
    cursor.omissions.unread += renaming.omissions.unread


def comment_on(cursor: Cursor, catalog: Catalog, on_column: bool) -> bool:
    """Reads the comment of a table or a column."""
    path = cursor.path()
    column = path.pop().key if on_column and path[1:] else ""
    table = tables.find_table(catalog, cursor.qualified(path))
    cursor.expect("IS")
    text = "" if cursor.take("NULL") else cursor.next().text
    if table and not on_column:
        table.comment = text
    elif table and column in table.columns:
        table.columns[column] = replace(table.columns[column], comment=text)
    return table is not None and (not on_column or column in table.columns)
