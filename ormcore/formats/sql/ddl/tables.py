"""Reads CREATE TABLE and ALTER TABLE."""

from dataclasses import replace

from ormcore.formats.sql.catalog import (
    Catalog,
    Check,
    Column,
    ForeignKey,
    Key,
    Name,
    Table,
    TableConstraint,
    columns_of,
)
from ormcore.formats.sql.ddl.columns import read_clause, read_column, read_typed_column
from ormcore.formats.sql.ddl.constraints import (
    KINDS,
    read_constraint,
    read_index,
    with_default_name,
)
from ormcore.formats.sql.ddl.cursor import Cursor, Unreadable, with_column_renamed

_INDEXES = ("KEY", "INDEX", "FULLTEXT", "SPATIAL")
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
        _add_element(item, catalog, table)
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


def drop_table(catalog: Catalog, name: Name) -> bool:
    """Drops a table, and says whether there was one. In PostgreSQL the keys to it go too."""
    if catalog.tables.pop(name.key, None) is None:
        return False
    for table in catalog.tables.values() if catalog.dialect == "postgresql" else ():
        gone = [key for key in table.foreign_keys if key.target.key == name.key]
        table.constraints = [rule for rule in table.constraints if rule not in gone]
    return True


def table_named(catalog: Catalog, name: Name) -> Table:
    if table := find_table(catalog, name):
        return table
    raise Unreadable(f"no table {name.text} has been defined")


def find_table(catalog: Catalog, name: Name) -> Table | None:
    """The table with a name. One that is given without its schema may be in any."""
    bare = name.key.rpartition(".")[2]
    if name.key in catalog.tables or name.has_schema:
        return catalog.tables.get(name.key)
    found = [table for key, table in catalog.tables.items() if key.rpartition(".")[2] == bare]
    return catalog.tables.get(bare) or (found[0] if len(found) == 1 else None)


def store(catalog: Catalog, table: Table) -> None:
    """Puts a table into the catalog, once its keys are known to fit it."""
    for rule in table.keys + table.foreign_keys:
        if unknown := [column for column in rule.columns if column not in table.columns]:
            raise Unreadable(f"the table {table.name.text} has no column {unknown[0]}")
    catalog.tables[table.name.key] = table


def add_constraint(catalog: Catalog, table: Table, rule: TableConstraint | None) -> None:
    if rule is None:
        return
    if isinstance(rule, Key) and rule.primary and table.primary_key:
        if table.primary_key == rule.columns:
            return
        raise Unreadable(f"the table {table.name.text} has a primary key already")
    table.constraints.append(with_default_name(rule, table, catalog.dialect))


def _add_element(cursor: Cursor, catalog: Catalog, table: Table) -> None:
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
    elif kind == "DEFAULT" or cursor.sees("PERIOD FOR") or _is_plain_index(cursor):
        return
    elif kind == "NOT":  # PostgreSQL's NOT NULL as a constraint of the table
        cursor.at += 4 if cursor.sees("CONSTRAINT") else 2
        column = _column_named(cursor, table)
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
        _add_column(cursor, catalog, table)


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


def _add_column(cursor: Cursor, catalog: Catalog, table: Table, old: str = "") -> None:
    name = cursor.name()
    if old and old != name.key:
        _rename_column(catalog, table, old, name)
    elif not old and name.key in table.columns:
        raise Unreadable(f"the table {table.name.text} has a column {name.text} already")
    table.columns[name.key], rules = read_column(cursor, catalog, name)
    for rule in rules:
        add_constraint(catalog, table, rule)


def _copy_from(original: Table, table: Table, with_keys: bool) -> None:
    inherited = {
        key: replace(column, not_null=not original.is_nullable(key))
        for key, column in original.columns.items()
    }
    table.columns = inherited | table.columns
    table.constraints += [*original.checks, *(original.keys if with_keys else ())]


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
                _add_element(item, catalog, table)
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
        start, column = cursor.at, _column_named(cursor, table)
        if verb == "ALTER":
            table.columns[column.name.key] = _altered(cursor, catalog, column)
        else:
            cursor.at = start if verb == "MODIFY" else cursor.at
            _add_column(cursor, catalog, table, column.name.key)


def _switch(cursor: Cursor, table: Table, on: bool) -> None:
    """SQL Server can switch foreign keys and checks off, and then they do not count."""
    name = None if cursor.take("ALL") else cursor.name().key
    old, new = (table.disabled, table.constraints) if on else (table.constraints, table.disabled)
    for rule in [rule for rule in old if not isinstance(rule, Key)]:
        if name is None or (rule.name and rule.name.key == name):
            old.remove(rule)
            new.append(rule)


def _column_named(cursor: Cursor, table: Table) -> Column:
    name = cursor.name()
    if name.key not in table.columns:
        raise Unreadable(f"the table {table.name.text} has no column {name.text}")
    return table.columns[name.key]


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


def drop_named(table: Table, name: Name, only_keys: bool = False) -> bool:
    """Drops the constraint or index with a name, and says whether there was one."""
    named = (rule for rule in table.constraints if rule.name and rule.name.key == name.key)
    gone = [rule for rule in named if isinstance(rule, Key) or not only_keys]
    table.constraints = [rule for rule in table.constraints if rule not in gone]
    table.dependents = [pair for pair in table.dependents if pair[0] != name.key]
    return bool(gone)


def _rename(cursor: Cursor, catalog: Catalog, table: Table) -> None:
    if cursor.take("TO", "AS") or "TO" not in (cursor.word(1), cursor.word(2)):
        cursor.schema = table.name.key.rpartition(".")[0]
        table.name = cursor.qualified()
    elif cursor.word(1) != "TO" and cursor.take("CONSTRAINT", "INDEX", "KEY"):
        old = cursor.name()
        cursor.expect("TO")
        rename_constraint(table, old, cursor.name())
    else:
        column = _column_named(cursor, table)
        cursor.expect("TO")
        _rename_column(catalog, table, column.name.key, cursor.name())


def rename_constraint(table: Table, old: Name, new: Name) -> None:
    table.constraints = [
        replace(rule, name=new) if rule.name and rule.name.key == old.key else rule
        for rule in table.constraints
    ]


def _rename_column(catalog: Catalog, table: Table, old: str, new: Name) -> None:
    def renamed(columns: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new.key if column == old else column for column in columns)

    table.columns[old] = replace(table.columns[old], name=new)
    table.columns = {column.name.key: column for column in table.columns.values()}
    for at, rule in enumerate(table.constraints):
        if isinstance(rule, Check):
            condition = with_column_renamed(rule.condition, old, new, catalog.dialect)
            rule = replace(rule, condition=condition, column=renamed((rule.column,))[0])
        else:
            rule = replace(rule, columns=renamed(rule.columns))
        if isinstance(rule, Key) and rule.where:
            rule = replace(rule, where=with_column_renamed(rule.where, old, new, catalog.dialect))
        table.constraints[at] = rule
    for other in (catalog.tables | {table.name.key: table}).values():
        for at, rule in enumerate(other.constraints):
            if isinstance(rule, ForeignKey) and rule.target.key == table.name.key:
                other.constraints[at] = replace(rule, target_columns=renamed(rule.target_columns))


def rename_table(catalog: Catalog, table: Table, new: Name) -> None:
    """Gives a table of the catalog another name. The foreign keys to it follow."""
    old = table.name.key
    if old == new.key:
        return
    table.name = new
    catalog.tables[new.key] = catalog.tables.pop(old)
    for other in catalog.tables.values():
        for at, rule in enumerate(other.constraints):
            if isinstance(rule, ForeignKey) and rule.target.key == old:
                other.constraints[at] = replace(rule, target=new)
