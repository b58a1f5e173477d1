"""Finding, storing, dropping and renaming the tables of a catalog and their parts."""

from dataclasses import replace

from ormcore.relational.catalog import (
    Catalog,
    Check,
    ForeignKey,
    Key,
    Name,
    Table,
    TableConstraint,
    columns_of,
)
from ormcore.relational.ddl.columns import without_default
from ormcore.relational.ddl.cursor import Unreadable, renamed_in, with_column_renamed
from ormcore.relational.ddl.given_names import (
    follow_rename,
    is_named,
    postgresql_name,
    with_given_name,
)


def find_table(catalog: Catalog, name: Name) -> Table | None:
    """The table with a name. One that is given without its schema may be in any."""
    bare = name.key.rpartition(".")[2]
    if name.key in catalog.tables or name.has_schema:
        return catalog.tables.get(name.key)
    found = [table for key, table in catalog.tables.items() if key.rpartition(".")[2] == bare]
    return catalog.tables.get(bare) or (found[0] if len(found) == 1 else None)


def table_named(catalog: Catalog, name: Name) -> Table:
    """The table or the partition with a name."""
    if table := catalog.partitions.get(name.key) or find_table(catalog, name):
        return table
    raise Unreadable(f"no table {name.text} has been defined")


def is_unmodelled(catalog: Catalog, name: Name) -> bool:
    """Whether a name is that of a view, a temporary table or a virtual one."""
    return name.key in catalog.unmodelled and name.key not in catalog.tables


def children(catalog: Catalog, key: str) -> list[Table]:
    """The tables that inherit from one, and its partitions."""
    return [t for t in (*catalog.tables.values(), *catalog.partitions.values()) if key in t.parents]


def refuse_cycle(catalog: Catalog, parent: Table, child: str) -> None:
    """Raises `Unreadable` if a table would become its own ancestor."""
    if parent.name.key == child:
        raise Unreadable(f"the table {parent.name.text} would be a part of itself")
    for below in children(catalog, child):
        refuse_cycle(catalog, parent, below.name.key)


def store(catalog: Catalog, table: Table) -> None:
    """Puts a table into the catalog, once its keys are known to fit it."""
    for rule in table.keys + table.foreign_keys:
        if unknown := [column for column in rule.columns if column not in table.columns]:
            raise Unreadable(f"the table {table.name.text} has no column {unknown[0]}")
    periods = {name for c in table.checks if c.of_period for name in c.condition.columns}
    for key, column in table.columns.items():
        if key in periods:
            table.columns[key] = replace(column, not_null=True)
        elif catalog.dialect == "postgresql" and column.not_null and not column.not_null_name:
            given = postgresql_name(table, key, "not_null")
            table.columns[key] = replace(column, not_null_name=given)
    # MariaDB adds the end of a row's life to each key. It is the same for all current rows.
    ends = {key for key, column in table.columns.items() if column.generated == "ROW END"}
    for at, other in enumerate(table.constraints if ends else ()):
        if isinstance(other, Key) and other.columns[1:] and other.columns[-1] in ends:
            table.constraints[at] = replace(other, columns=other.columns[:-1])
    is_partition = table.name.key in catalog.partitions
    (catalog.partitions if is_partition else catalog.tables)[table.name.key] = table


def add_constraint(catalog: Catalog, table: Table, rule: TableConstraint) -> None:
    """Adds a constraint, under the name that the database would give it if it has none."""
    if isinstance(rule, Key) and rule.primary and table.primary_key:
        if table.primary_key == rule.columns:
            return
        raise Unreadable(f"the table {table.name.text} has a primary key already")
    rule = with_given_name(rule, table, catalog)
    if rule.name:
        catalog.used_names.add(rule.name.key)
    if isinstance(rule, Key) and rule.primary and rule.expression:  # WITHOUT OVERLAPS
        for name in set(rule.part_names) & set(table.columns):
            table.columns[name] = replace(table.columns[name], not_null=True)
        rule = replace(rule, primary=False)
    (table.disabled if "NOT ENFORCED" in rule.options.upper() else table.constraints).append(rule)


def drop_table(catalog: Catalog, key: str) -> bool:
    """Drops a table, and says whether there was one. In PostgreSQL the keys to it go too."""
    if (dropped := catalog.tables.pop(key, None) or catalog.partitions.pop(key, None)) is None:
        return False
    for table in (*catalog.tables.values(), *catalog.partitions.values()):
        if table.partitioning and table.name.key in dropped.parents:
            table.partitioning.parts[:] = [p for p in table.partitioning.parts if p.name != key]
        if catalog.dialect == "postgresql":
            gone = [rule for rule in table.foreign_keys if rule.target.key == key]
            table.constraints = [rule for rule in table.constraints if rule not in gone]
    for child in children(catalog, key):
        drop_table(catalog, child.name.key)
    return True


def drop_named(catalog: Catalog, table: Table, name: Name, kind: type = object) -> bool:
    """Drops the constraint, index, NOT NULL or default with a name; says whether there was one."""
    rules = [rule for rule in table.constraints + table.disabled if isinstance(rule, kind)]
    gone = [rule for rule in rules if is_named(rule, name, catalog.dialect)]
    if gone[1:] and catalog.dialect == "sqlserver":
        raise Unreadable("SQL Server made up that name, and it fits several constraints")
    table.constraints = [rule for rule in table.constraints if rule not in gone]
    table.disabled = [rule for rule in table.disabled if rule not in gone]
    if kind is Key:
        table.indexes = tuple(i for i in table.indexes if not i.name or i.name.key != name.key)
    for key in (rule for rule in gone if isinstance(rule, Key)):
        forget_key(catalog, table, key)
    for column in table.columns.values() if kind is object and not gone else ():
        if name.key == column.not_null_name:
            table.columns[column.name.key] = replace(column, not_null=False, not_null_name="")
            return True
        if name.key == column.default_name:
            table.columns[column.name.key] = replace(without_default(column), default_name="")
            return True
    return bool(gone)


def drop_references(catalog: Catalog, table: Table, dropped: list[Key]) -> None:
    """Drops the foreign keys that relied on some keys of a table, as CASCADE does."""
    for key in dropped:
        for other in (catalog.tables | {table.name.key: table}).values():
            for rule in other.foreign_keys:
                named = set(rule.target_columns or key.columns * key.primary)
                if rule.target.key == table.name.key and named == set(key.columns):
                    other.constraints.remove(rule)


def forget_key(catalog: Catalog, table: Table, key: Key) -> None:
    """The columns of a primary key that is dropped stay NOT NULL."""
    for name in key.columns if key.primary and catalog.dialect != "sqlite" else ():
        table.columns[name] = replace(table.columns[name], not_null=True)


def drop_column(catalog: Catalog, table: Table, name: str) -> None:
    """Drops a column with its constraints. MySQL keeps a key on the columns that remain."""
    table.columns.pop(name, None)
    kept: list[TableConstraint] = []
    for rule in table.constraints:
        if name not in columns_of(rule):
            kept.append(rule)
        elif isinstance(rule, Key) and catalog.dialect == "mysql" and rule.columns[1:]:
            parts = [p for p in zip(rule.columns, rule.suffixes, strict=False) if p[0] != name]
            columns, suffixes = tuple(p[0] for p in parts), tuple(p[1] for p in parts)
            kept.append(replace(rule, columns=columns, suffixes=suffixes))
        elif isinstance(rule, Key) and rule.primary:
            forget_key(catalog, table, replace(rule, columns=(*set(rule.columns) - {name},)))
    table.constraints = kept
    table.indexes = tuple(index for index in table.indexes if name not in index.columns)
    table.disabled = [rule for rule in table.disabled if name not in columns_of(rule)]


def switch(catalog: Catalog, table: Table, name: Name | None, on: bool) -> None:
    """Switches a constraint on or off, or without a name all foreign keys and checks."""
    old, new = (table.disabled, table.constraints) if on else (table.constraints, table.disabled)
    for rule in list(old):
        if is_named(rule, name, catalog.dialect) if name else not isinstance(rule, Key):
            old.remove(rule)
            new.append(rule)


def rename_constraint(table: Table, old: Name, new: Name) -> None:
    table.constraints = [
        replace(rule, name=new) if rule.name and rule.name.key == old.key else rule
        for rule in table.constraints
    ]
    table.indexes = tuple(
        replace(i, name=new) if i.name and i.name.key == old.key else i for i in table.indexes
    )
    for key, column in table.columns.items():
        if column.not_null_name == old.key:
            table.columns[key] = replace(column, not_null_name=new.key)
        elif column.default_name == old.key:
            table.columns[key] = replace(column, default_name=new.key)


def rename_column(catalog: Catalog, table: Table, old: str, new: Name) -> None:
    """Gives a column another name, in all the constraints that mention it too."""

    def renamed(columns: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new.key if column == old else column for column in columns)

    def in_text(sql: str) -> str:
        return sql and renamed_in(sql, old, new, catalog.dialect)

    table.columns[old] = replace(table.columns[old], name=new)
    table.columns = {
        column.name.key: replace(column, generated=in_text(column.generated))
        for column in table.columns.values()
    }
    table.indexes = tuple(replace(i, columns=renamed(i.columns)) for i in table.indexes)
    if table.partitioning:
        table.partitioning.expressions = tuple(map(in_text, table.partitioning.expressions))
    for rules in (table.constraints, table.disabled):
        for at, rule in enumerate(rules):
            if isinstance(rule, Check):
                condition = with_column_renamed(rule.condition, old, new, catalog.dialect)
                rule = replace(rule, condition=condition, column=renamed((rule.column,))[0])
            else:
                rule = replace(rule, columns=renamed(rule.columns))
            if isinstance(rule, Key):
                where = rule.where and with_column_renamed(rule.where, old, new, catalog.dialect)
                rule = replace(rule, where=where, expression=in_text(rule.expression))
            rules[at] = rule
    for other in (catalog.tables | {table.name.key: table}).values():
        for at, rule in enumerate(other.constraints):
            if isinstance(rule, ForeignKey) and rule.target.key == table.name.key:
                other.constraints[at] = replace(rule, target_columns=renamed(rule.target_columns))


def rename_table(catalog: Catalog, table: Table, new: Name) -> None:
    """Gives a table of the catalog another name. The foreign keys to it follow."""
    old = table.name
    if old.key == new.key:
        return
    table.name = new
    among = catalog.partitions if old.key in catalog.partitions else catalog.tables
    among[new.key] = among.pop(old.key)
    if catalog.dialect == "mysql":
        follow_rename(table, old)
    for other in (*catalog.tables.values(), *catalog.partitions.values()):
        other.parents = tuple(new.key if key == old.key else key for key in other.parents)
        for part in other.partitioning.parts if other.partitioning else ():
            part.name = new.key if part.name == old.key else part.name
        for at, rule in enumerate(other.constraints):
            if isinstance(rule, ForeignKey) and rule.target.key == old.key:
                other.constraints[at] = replace(rule, target=new)
