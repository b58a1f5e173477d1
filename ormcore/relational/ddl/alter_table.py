"""Reads ALTER TABLE."""

from contextlib import suppress
from dataclasses import replace

from ormcore.relational.catalog import Catalog, Check, Column, ForeignKey, Key, Name, Table
from ormcore.relational.ddl import tables
from ormcore.relational.ddl.columns import (
    read_clause,
    read_column,
    read_typed_column,
    without_default,
)
from ormcore.relational.ddl.create_table import (
    add_column,
    add_element,
    column_named,
    read_table_options,
)
from ormcore.relational.ddl.cursor import Cursor, Unreadable
from ormcore.relational.ddl.partitions import attach, detach, read_bound, read_partitions

_CHANGES = (
    "ADD", "DROP", "ALTER", "MODIFY", "CHANGE", "RENAME", "NOCHECK CONSTRAINT", "CHECK CONSTRAINT",
    "SET SCHEMA", "INHERIT", "NO INHERIT",
)  # fmt: skip
_PARTITION_CHANGES = (
    "ATTACH PARTITION", "DETACH PARTITION", "ADD PARTITION (", "DROP PARTITION",
    "REORGANIZE PARTITION", "REMOVE PARTITIONING",
)  # fmt: skip
# How the other actions start. They change no column and no constraint.
_SETTINGS = (
    "OWNER", "ENABLE", "DISABLE", "SET", "RESET", "CLUSTER", "REPLICA", "FORCE", "NO", "VALIDATE",
    "ENGINE", "AUTO_INCREMENT", "CONVERT", "DEFAULT", "CHARACTER", "CHARSET", "COLLATE", "COMMENT",
    "ALGORITHM", "LOCK", "ROW_FORMAT", "ORDER", "PARTITION", "REBUILD", "SWITCH", "OPTIONS",
    "CONNECTION", "KEY_BLOCK_SIZE", "TABLESPACE", "DISCARD", "IMPORT", "TRUNCATE", "ANALYZE",
    "ADD SYSTEM VERSIONING", "DROP SYSTEM VERSIONING", "ADD PARTITION PARTITIONS", "COALESCE",
    "WITH", "WITHOUT",
)  # fmt: skip
_KINDS: dict[str, type] = {
    "INDEX": Key, "KEY": Key, "FOREIGN KEY": ForeignKey, "CHECK": Check, "PERIOD FOR": Check,
    "PERIOD IF EXISTS FOR": Check, "CONSTRAINT": object,
}  # fmt: skip


def alter_table(cursor: Cursor, catalog: Catalog) -> bool:
    """Changes the table whose name stands next, and says whether that bore on its rows."""
    if_present = cursor.take("IF EXISTS")
    only = cursor.take("ONLY")
    name = cursor.qualified()
    cursor.take("WITH CHECK", "WITH NOCHECK", "*")
    start, actions = cursor.at, cursor.items()
    if name.key not in catalog.partitions and not tables.find_table(catalog, name):
        # A dump drops before it creates, and alters views and sequences with ALTER TABLE.
        harmless = all(a.sees("DROP", *_SETTINGS) or _sets_default(a) for a in actions)
        if harmless or if_present or name.key in catalog.unmodelled:
            return False
    original = tables.table_named(catalog, name)
    table, verb = original.copy(), ""
    for action in actions:
        if change := action.sees(*_PARTITION_CHANGES):
            cursor.at = cursor.tokens.index(action.tokens[0])
            _change_partitions(change, cursor, catalog, table)
            break
        continues = verb and catalog.dialect == "sqlserver"  # T-SQL says the verb once for a list
        if _is_setting(action) and not continues:
            _set_options(action, catalog, table)
            continue
        verb = action.take(*_CHANGES) or (verb if continues else "")
        changed, at = table.copy(), action.at
        with action.dispensable(f"A change to the table {table.name.text}"):
            _change(verb, action, catalog, changed)
            action.omit_rest()
            table = changed
            if not only:
                _change_children(verb, action, at, catalog, original.name.key)
        if catalog.dialect == "sqlserver" and actions[1:]:
            action.omissions.starts -= {token.start for token in action.tokens[:at]}
    new, table.name = table.name, original.name
    tables.store(catalog, table)
    tables.rename_table(catalog, table, new)
    kept = (t for t in cursor.tokens[start:] if t.start not in cursor.omissions.starts)
    return any(token.word not in (",", "SET") for token in kept)


def _is_setting(action: Cursor) -> bool:
    """The longer phrase decides: SET SCHEMA is a change, and ADD SYSTEM VERSIONING a setting."""
    longest = max((phrase for phrase in _SETTINGS if action.sees(phrase)), key=len, default="")
    return len(longest) > len(action.sees(*_CHANGES))


def _sets_default(action: Cursor) -> bool:
    return bool(action.sees("ALTER")) and any(token.word == "DEFAULT" for token in action.tokens)


def _set_options(action: Cursor, catalog: Catalog, table: Table) -> None:
    if action.sees("VALIDATE", "ORDER", "OWNER", "ENABLE", "DISABLE", "CLUSTER", "REPLICA"):
        action.omit_rest()
    action.take("SET")  # it stays, so that a history table after it is read again
    read_table_options(action, catalog, table)


def _change_children(verb: str, action: Cursor, at: int, catalog: Catalog, parent: str) -> None:
    """Repeats a change in the tables that inherit it. They inherit no key and no foreign key."""
    if verb not in ("ADD", "DROP", "ALTER", "RENAME") or action.word(at - action.at) == "TO":
        return
    for child in tables.children(catalog, parent):
        again = Cursor(action.source, action.tokens, action.dialect, action.schema)
        again.at, before = at, list(child.constraints)
        with suppress(Unreadable):
            _change(verb, again, catalog, child)
        if verb == "ADD":
            added = child.constraints[len(before) :]
            checks = (
                r for r in added if isinstance(r, Check) and "NO INHERIT" not in r.options.upper()
            )
            child.constraints = [*before, *checks]
        _change_children(verb, action, at, catalog, child.name.key)


def _change_partitions(change: str, cursor: Cursor, catalog: Catalog, table: Table) -> None:
    cursor.at += 2
    if change == "ATTACH PARTITION":
        child = tables.table_named(catalog, cursor.qualified())
        tables.refuse_cycle(catalog, table, child.name.key)
        attach(catalog, table, child, read_bound(cursor))
    elif change == "DETACH PARTITION":
        detach(catalog, table, cursor.qualified().key)
    elif table.partitioning is None:
        cursor.omit_rest(cursor.at - 2)
    elif change == "REMOVE PARTITIONING":
        table.partitioning = None
    else:
        cursor.take("IF EXISTS")
        while not (cursor.done or cursor.take("INTO") or cursor.sees("(")):
            detach(catalog, table, cursor.name().key)
            cursor.take(",")
        table.partitioning.parts += read_partitions(cursor) if cursor.sees("(") else []
    cursor.omit_rest()


def _change(verb: str, cursor: Cursor, catalog: Catalog, table: Table) -> None:
    is_column = bool(cursor.take("COLUMN"))
    guarded = cursor.take("IF NOT EXISTS", "IF EXISTS")
    known = not cursor.done and cursor.tokens[cursor.at].text.lower() in table.columns
    if not verb:
        cursor.fail()
    elif verb == "ADD":
        if guarded and known:
            cursor.omit_rest(0)
        for item in cursor.group().items() if cursor.sees("(") else [cursor] * (not cursor.done):
            (add_column if is_column else add_element)(item, catalog, table)
    elif verb == "DROP":
        before = table.copy()
        _drop(cursor, catalog, table, is_column, bool(guarded))
        if cursor.take("CASCADE") and catalog.dialect == "postgresql":
            tables.drop_references(catalog, table, [k for k in before.keys if k not in table.keys])
    elif verb.endswith("CHECK CONSTRAINT"):
        name = None if cursor.take("ALL") else cursor.name()
        tables.switch(catalog, table, name, on=verb.startswith("CHECK"))
    elif verb == "RENAME":
        _rename(cursor, catalog, table)
    elif verb == "SET SCHEMA":
        table.name = in_schema(cursor, cursor.name(), table.name)
    elif verb.endswith("INHERIT"):
        parent = tables.table_named(catalog, cursor.qualified())
        tables.refuse_cycle(catalog, parent, table.name.key)
        others = tuple(key for key in table.parents if key != parent.name.key)
        table.parents = others + (parent.name.key,) * (verb == "INHERIT")
    elif not is_column and cursor.take("CONSTRAINT", "INDEX", "CHECK"):
        name = cursor.name()
        if state := cursor.skip_to("NOT ENFORCED", "ENFORCED"):
            tables.switch(catalog, table, name, on=cursor.take(state) == "ENFORCED")
    elif known or not guarded:
        start, column = cursor.at, column_named(cursor, table)
        if verb == "ALTER":
            _alter_column(cursor, catalog, table, column)
        else:
            cursor.at = start if verb == "MODIFY" else cursor.at
            add_column(cursor, catalog, table, column.name.key)
    else:
        cursor.omit_rest(0)


def in_schema(cursor: Cursor, schema: Name, table: Name) -> Name:
    """A table's name in another schema."""
    own = Cursor.over(table.sql, cursor.dialect).path()[-1]
    return cursor.qualified([schema, own])


def _alter_column(cursor: Cursor, catalog: Catalog, table: Table, column: Column) -> None:
    if change := cursor.take("SET NOT NULL", "DROP NOT NULL"):
        column = replace(column, not_null=change == "SET NOT NULL")
    elif cursor.sees("SET DEFAULT", "ADD GENERATED"):
        cursor.next()
        column = read_clause(cursor, column)
    elif cursor.take("DROP DEFAULT"):
        is_serial = catalog.dialect == "postgresql" and not column.clauses
        column = replace(column, numbered="") if is_serial else without_default(column)
    elif change := cursor.take("SET GENERATED ALWAYS", "SET GENERATED BY DEFAULT", "DROP IDENTITY"):
        when = change.split()[-1]
        column = replace(
            column,
            numbered="always" if when == "ALWAYS" else "default" if when == "DEFAULT" else "",
        )
    elif cursor.take("DROP EXPRESSION"):
        column = replace(column, generated="")
    elif cursor.take("SET EXPRESSION AS"):
        column = replace(column, generated=f"({cursor.group().rest()})")
    elif cursor.take("SET DATA TYPE", "TYPE"):
        typed, rules = read_typed_column(cursor, catalog, column.name)
        old = [c for c in table.checks if c.of_domain and c.column == column.name.key]
        table.constraints = [rule for rule in table.constraints if rule not in old] + rules
        column = replace(column, type=typed.type, not_null=column.not_null or typed.not_null)
    elif cursor.sees("SET", "DROP", "ADD", "RESET", "RESTART", "OPTIONS"):
        cursor.omit_rest(0)
    elif catalog.dialect == "sqlserver":
        restated = read_column(cursor, catalog, column.name)[0]
        collations = tuple(c for c in column.clauses if not c.upper().startswith("COLLATE"))
        column = replace(column, type=restated.type, not_null=restated.not_null)
        column = replace(column, clauses=collations + restated.clauses)
    else:
        cursor.fail()
    table.columns[column.name.key] = column


def _drop(cursor: Cursor, catalog: Catalog, table: Table, is_column: bool, guarded: bool) -> None:
    if cursor.take("PRIMARY KEY"):
        for key in (key for key in table.keys if key.primary):
            table.constraints.remove(key)
            tables.forget_key(catalog, table, key)
        return
    is_index = cursor.sees("INDEX", "KEY")
    kind = "" if is_column or (is_index and catalog.dialect != "mysql") else cursor.take(*_KINDS)
    guarded |= bool(cursor.take("IF EXISTS"))
    name = cursor.name()
    if not kind:  # T-SQL needs no word before a constraint's name
        if is_column or not (
            catalog.dialect == "sqlserver" and tables.drop_named(catalog, table, name)
        ):
            tables.drop_column(catalog, table, name.key)
    elif not tables.drop_named(catalog, table, name, _KINDS[kind]):
        table.index_names = tuple(other for other in table.index_names if other != name.key)
        is_no_rule = is_index or "PERIOD" in kind or name.key.startswith("df_")
        if not (guarded or is_no_rule):
            raise Unreadable(f"it drops {name.text}, and no constraint is known by that name")


def _rename(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    if cursor.take("TO", "AS") or "TO" not in (cursor.word(1), cursor.word(2)):
        cursor.schema = table.name.key.rpartition(".")[0]
        table.name = cursor.qualified()
    elif cursor.word(1) != "TO" and cursor.take("CONSTRAINT", "INDEX", "KEY"):
        old = cursor.name()
        cursor.expect("TO")
        tables.rename_constraint(table, old, cursor.name())
    else:
        column = column_named(cursor, table)
        cursor.expect("TO")
        tables.rename_column(catalog, table, column.name.key, cursor.name())
