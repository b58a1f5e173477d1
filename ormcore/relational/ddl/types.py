"""Reads enums, domains and row types, and keeps the columns of those types in step with them."""

from contextlib import suppress
from dataclasses import replace

from ormcore.relational.catalog import Catalog, Check, Column, ColumnType, Name, Table
from ormcore.relational.ddl.columns import DOMAIN_VALUE, domain_checks, read_column
from ormcore.relational.ddl.constraints import read_constraint
from ormcore.relational.ddl.create_table import add_column
from ormcore.relational.ddl.cursor import Cursor, Unreadable
from ormcore.relational.ddl.tables import add_constraint, drop_column, drop_named


def create_type(cursor: Cursor, catalog: Catalog, if_absent: bool) -> bool:
    """Adds the type whose name stands next, and says whether a table may depend on it."""
    declared = Table(cursor.qualified())
    if if_absent and declared.name.key in catalog.types:
        return False
    if cursor.take("AS ENUM"):
        labels = tuple(item.next().text for item in cursor.group().items())
        column = Column(DOMAIN_VALUE, ColumnType("enum", arguments=labels))
    elif cursor.tokens[1].word == "DOMAIN" or cursor.sees("FROM"):
        cursor.take("AS", "FROM")
        column, rules = read_column(cursor, catalog, DOMAIN_VALUE)
        for rule in rules:
            _add_check(catalog, declared, rule) if isinstance(rule, Check) else cursor.fail()
    else:
        with suppress(Unreadable):
            cursor.expect("AS")
            for item in cursor.group().items():
                add_column(item, catalog, declared)
            cursor.omit_rest()
            catalog.row_types[declared.name.key] = declared
            return True
        return False
    declared.columns[DOMAIN_VALUE.key] = column
    catalog.types[declared.name.key] = declared
    cursor.omit_rest()
    return True


def alter_type(cursor: Cursor, catalog: Catalog) -> bool:
    """Changes the type whose name stands next, and says whether that bore on any rows."""
    declared = catalog.types.get(cursor.qualified().key)
    if declared is None or cursor.sees("OWNER", "SET DEFAULT", "DROP DEFAULT", "VALIDATE"):
        return False
    base = declared.columns[DOMAIN_VALUE.key]
    labels, users, required = (
        list(base.type.arguments),
        _columns_of(catalog, declared),
        base.not_null,
    )
    if cursor.take("ADD VALUE IF NOT EXISTS", "ADD VALUE"):
        new, side = cursor.next().text, cursor.take("BEFORE", "AFTER")
        beside = cursor.next().text if side else ""
        at = labels.index(beside) + (side == "AFTER") if beside in labels else len(labels)
        labels[at:at] = [new] * (new not in labels)
    elif cursor.take("RENAME VALUE"):
        old, _, new = (cursor.next().text for _ in range(3))
        labels = [new if label == old else label for label in labels]
    elif cursor.take("ADD") and isinstance(check := read_constraint(cursor), Check):
        _add_check(catalog, declared, check)
    elif cursor.take("DROP CONSTRAINT IF EXISTS", "DROP CONSTRAINT"):
        drop_named(catalog, declared, cursor.name())
    elif change := cursor.take("SET NOT NULL", "DROP NOT NULL"):
        required = change == "SET NOT NULL"
    elif change := cursor.take("RENAME TO", "SET SCHEMA"):
        own = Cursor.over(declared.name.sql, cursor.dialect).path()
        path = [*own[:-1], cursor.name()] if change == "RENAME TO" else [cursor.name(), own[-1]]
        del catalog.types[declared.name.key]
        declared.name = cursor.qualified(path)
        catalog.types[declared.name.key] = declared
    else:
        raise Unreadable("ormgrid does not follow this change to a type")
    cursor.omit_rest()
    changed = replace(base.type, arguments=tuple(labels))
    declared.columns[DOMAIN_VALUE.key] = replace(base, type=changed, not_null=required)
    for table, column in users:
        key = column.name.key
        own_type = replace(column.type, arguments=tuple(labels), declared=declared.name)
        not_null = column.not_null if required == base.not_null else required
        table.columns[key] = replace(column, type=own_type, not_null=not_null)
        old_checks = [c for c in table.checks if c.of_domain and c.column == key]
        table.constraints = [rule for rule in table.constraints if rule not in old_checks]
        table.constraints += domain_checks(declared, column.name, catalog)
    return True


def drop_type(catalog: Catalog, name: Name, cascade: bool) -> bool:
    """Drops a type, and under CASCADE its columns. Says whether there was one."""
    if (declared := catalog.types.pop(name.key, None)) is None:
        return False
    for table, column in _columns_of(catalog, declared) if cascade else ():
        drop_column(catalog, table, column.name.key)
    return True


def _add_check(catalog: Catalog, domain: Table, check: Check) -> None:
    """PostgreSQL names it after the domain alone."""
    add_constraint(catalog, domain, replace(check, condition=replace(check.condition, columns=())))
    domain.constraints[-1] = replace(check, name=domain.constraints[-1].name)


def _columns_of(catalog: Catalog, declared: Table) -> list[tuple[Table, Column]]:
    return [
        (table, column)
        for table in catalog.tables.values()
        for column in table.columns.values()
        if column.type.declared == declared.name
    ]
