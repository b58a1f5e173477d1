"""Queries on the live catalogue of MySQL and MariaDB, which a migration asks before it alters."""

from collections.abc import Iterator
from functools import partial

from ormcore.formats.sql.migration.plan import UNCHANGED
from ormcore.relational.catalog import Check, Column, ForeignKey, Key, Table, columns_of
from ormcore.relational.dialects import quoted_text
from ormcore.relational.rules.alterations import Add, path_of

_text = partial(quoted_text, dialect="mysql")
MARIADB = "@@version LIKE '%MariaDB%'"
_LONGEST_KEY = 3072


def about(table: Table, schema_field: str = "table_schema", field: str = "table_name") -> str:
    """The condition for the rows of the catalogue that are about a table."""
    return f"{schema_field} = {_schema_of(table)} AND {field} = {_text(table.name.text)}"


def _schema_of(table: Table) -> str:
    outer = path_of(table, "mysql")[:-1]
    return _text(outer[-1].text) if outer else "DATABASE()"


def _listed(table: Table, columns: tuple[str, ...]) -> str:
    return ", ".join(_text(table.columns[name].name.text) for name in columns)


def has_constraint(table: Table, name: str) -> str:
    named = f"{about(table)} AND constraint_name = {_text(name)}"
    return f"EXISTS (SELECT 1 FROM information_schema.table_constraints WHERE {named})"


def is_in_column(name: str, column: Column) -> str:
    """MariaDB keeps a CHECK that was written in a column as a part of it, under its name."""
    return f"({MARIADB} AND {name} <=> {_text(column.name.text)})"


def table_test(table: Table) -> tuple[str, str]:
    """The test for a table that has gone, or whose place a view has taken."""
    found = f"SELECT 1 FROM information_schema.tables WHERE {about(table)} AND table_type <> 'VIEW'"
    return f"NOT EXISTS ({found})", f"{UNCHANGED} {table.name.text} is no longer a table."


def has_column(table: Table, column: Column) -> str:
    named = f"{about(table)} AND column_name = {_text(column.name.text)}"
    return f"EXISTS (SELECT 1 FROM information_schema.columns WHERE {named})"


def needs_index(table: Table, column: str) -> str:
    """The test that a foreign key or a counter relies on an index that starts with a column."""
    named = f"{about(table)} AND column_name = {_listed(table, (column,))}"
    return (
        f"EXISTS (SELECT 1 FROM information_schema.key_column_usage WHERE {named}"
        "\n        AND ordinal_position = 1 AND referenced_table_name IS NOT NULL)"
        f"\n      OR EXISTS (SELECT 1 FROM information_schema.columns WHERE {named}"
        "\n        AND extra LIKE '%auto_increment%')"
    )


def primary_key_test(table: Table, column: Column) -> tuple[str, str]:
    """The test for a column that cannot take NULL. MariaDB would leave it so without a word."""
    part = f"{about(table)} AND index_name = 'PRIMARY' AND column_name = {_text(column.name.text)}"
    return (
        f"EXISTS (SELECT 1 FROM information_schema.statistics WHERE {part})",
        f"{UNCHANGED} {table.name.text}.{column.name.text} is in the primary key now.",
    )


def reference_test(table: Table, key: Key) -> tuple[str, str]:
    """The test for a foreign key to a key that is to be dropped."""
    columns = ",".join(table.columns[name].name.text for name in key.columns)
    return (
        "EXISTS (SELECT 1 FROM information_schema.key_column_usage"
        f"\n      WHERE {about(table, 'referenced_table_schema', 'referenced_table_name')}"
        "\n      GROUP BY constraint_schema, constraint_name HAVING"
        f" GROUP_CONCAT(referenced_column_name ORDER BY ordinal_position) = {_text(columns)})",
        f"{UNCHANGED} a foreign key relies on the key of {table.name.text} ({columns}).",
    )


def tests_for_ignored(add: Add) -> Iterator[tuple[str, str]]:
    """The tests for a server that would take a constraint and not enforce it."""
    if isinstance(add.rule, Check):
        old = "@@version REGEXP '^(5[.]|8[.]0[.]([0-9]|1[0-5])([^0-9]|$))'"
        yield old, f"{UNCHANGED} MySQL ignores a CHECK before 8.0.16."
    if isinstance(add.rule, ForeignKey):
        for table in filter(None, (add.table, add.target)):
            other = f"SELECT 1 FROM information_schema.tables WHERE {about(table)}"
            message = f"{UNCHANGED} a foreign key needs {table.name.text} to be an InnoDB table."
            yield f"EXISTS ({other} AND engine <> 'InnoDB')", message


def tests_for_refused(add: Add) -> Iterator[tuple[str, str]]:
    """The tests for a constraint that the server would refuse after altering other tables."""
    table, rule = add.table, add.rule
    if not (columns := rule.columns if isinstance(rule, Key) else columns_of(rule)):
        return
    own = f"{about(table)} AND column_name IN ({_listed(table, columns)})"
    named = f"{table.name.text} ({', '.join(columns)})"
    if not isinstance(rule, Key):  # its name must be the only one in the database
        other = f"table_schema = {_schema_of(table)} AND table_name <> {_text(table.name.text)}"
        yield (
            f"NOT {MARIADB} AND "
            * isinstance(rule, Check)
            + "EXISTS (SELECT 1 FROM information_schema.table_constraints"
            f"\n      WHERE {other} AND constraint_name = {_text(add.name.text)})",
            f"{UNCHANGED} another table has a constraint named {add.name.text}.",
        )
    if isinstance(rule, Key):
        size = "IF(data_type REGEXP 'text|blob|json', 9999, character_octet_length)"
        yield (
            f"NOT {MARIADB} AND {_LONGEST_KEY} < (SELECT SUM({size})"
            f"\n      FROM information_schema.columns WHERE {own})",
            f"{UNCHANGED} {named} is too long for a key. Make it a shorter VARCHAR first.",
        )
        parts = "REPLACE(CONCAT_WS(',', partition_expression, subpartition_expression), '`', ' ')"
        yield (
            "EXISTS (SELECT 1 FROM information_schema.partitions"
            " JOIN information_schema.columns USING (table_schema, table_name)"
            f"\n      WHERE {about(table)} AND column_name NOT IN ({_listed(table, columns)})"
            f"\n      AND {parts} REGEXP CONCAT('\\\\b\\\\Q', column_name, '\\\\E\\\\b'))",
            f"{UNCHANGED} a key on {named} needs the columns by which it is partitioned.",
        )
    elif isinstance(rule, Check):
        yield (
            "EXISTS (SELECT 1 FROM information_schema.columns"
            f"\n      WHERE {own} AND extra LIKE '%auto_increment%')",
            f"{UNCHANGED} a counter sets {named} and so it can have no CHECK.",
        )
        yield (
            "EXISTS (SELECT 1 FROM information_schema.key_column_usage"
            " JOIN information_schema.referential_constraints"
            f"\n      USING (constraint_schema, constraint_name, table_name) WHERE {own}"
            "\n      AND (delete_rule = 'SET NULL' OR update_rule IN ('SET NULL', 'CASCADE')))",
            f"{UNCHANGED} a foreign key sets {named} and so it can have no CHECK.",
        )
    elif add.target:
        kind = "CONCAT_WS(' ', IFNULL(collation_name, data_type), column_type LIKE '%unsigned%')"
        for ours, theirs in zip(rule.columns, rule.target_columns, strict=True):
            pair = (
                f"{about(owner)} AND column_name = {_listed(owner, (name,))}"
                for owner, name in ((table, ours), (add.target, theirs))
            )
            yield (
                f"1 < (SELECT COUNT(DISTINCT {kind}) FROM information_schema.columns"
                f"\n      WHERE {' OR '.join(pair)})",
                f"{UNCHANGED} a foreign key needs {ours} to have the type of {theirs}.",
            )
