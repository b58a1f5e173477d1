"""Finding, storing, dropping and renaming the tables of a catalog and their parts."""

from dataclasses import replace

from ormcore.formats.sql.catalog import (
    Catalog,
    Check,
    ForeignKey,
    Key,
    Name,
    Table,
    TableConstraint,
)
from ormcore.formats.sql.ddl.constraints import (
    with_default_name,
)
from ormcore.formats.sql.ddl.cursor import Unreadable, renamed_in, with_column_renamed


def find_table(catalog: Catalog, name: Name) -> Table | None:
    """The table with a name. One that is given without its schema may be in any."""
    bare = name.key.rpartition(".")[2]
    if name.key in catalog.tables or name.has_schema:
        return catalog.tables.get(name.key)
    found = [table for key, table in catalog.tables.items() if key.rpartition(".")[2] == bare]
    return catalog.tables.get(bare) or (found[0] if len(found) == 1 else None)


def table_named(catalog: Catalog, name: Name) -> Table:
    if table := find_table(catalog, name):
        return table
    raise Unreadable(f"no table {name.text} has been defined")


def store(catalog: Catalog, table: Table) -> None:
    """Puts a table into the catalog, once its keys are known to fit it."""
    for rule in table.keys + table.foreign_keys:
        if unknown := [column for column in rule.columns if column not in table.columns]:
            raise Unreadable(f"the table {table.name.text} has no column {unknown[0]}")
    catalog.tables[table.name.key] = table


def add_constraint(catalog: Catalog, table: Table, rule: TableConstraint | None) -> None:
    """Adds a constraint, under the name that the database would give it if it has none."""
    if rule is None:
        return
    if isinstance(rule, Key) and rule.primary and table.primary_key:
        if table.primary_key == rule.columns:
            return
        raise Unreadable(f"the table {table.name.text} has a primary key already")
    table.constraints.append(with_default_name(rule, table, catalog.dialect))


def drop_table(catalog: Catalog, name: Name) -> bool:
    """Drops a table, and says whether there was one. In PostgreSQL the keys to it go too."""
    if catalog.tables.pop(name.key, None) is None:
        return False
    for table in catalog.tables.values() if catalog.dialect == "postgresql" else ():
        gone = [key for key in table.foreign_keys if key.target.key == name.key]
        table.constraints = [rule for rule in table.constraints if rule not in gone]
    return True


def drop_named(table: Table, name: Name, only_keys: bool = False) -> bool:
    """Drops the constraint or index with a name, and says whether there was one."""
    named = (rule for rule in table.constraints if rule.name and rule.name.key == name.key)
    gone = [rule for rule in named if isinstance(rule, Key) or not only_keys]
    table.constraints = [rule for rule in table.constraints if rule not in gone]
    table.dependents = [pair for pair in table.dependents if pair[0] != name.key]
    return bool(gone)


def rename_constraint(table: Table, old: Name, new: Name) -> None:
    table.constraints = [
        replace(rule, name=new) if rule.name and rule.name.key == old.key else rule
        for rule in table.constraints
    ]


def rename_column(catalog: Catalog, table: Table, old: str, new: Name) -> None:
    """Gives a column another name, in all the constraints that mention it too."""

    def renamed(columns: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new.key if column == old else column for column in columns)

    table.columns[old] = replace(table.columns[old], name=new)
    table.columns = {column.name.key: column for column in table.columns.values()}
    table.dependents = [
        (n, renamed_in(sql, old, new, catalog.dialect)) for n, sql in table.dependents
    ]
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
        other.dependents = [
            (name, renamed_in(sql, old, new, catalog.dialect, is_table=True))
            for name, sql in other.dependents
        ]
        for at, rule in enumerate(other.constraints):
            if isinstance(rule, ForeignKey) and rule.target.key == old:
                other.constraints[at] = replace(rule, target=new)
