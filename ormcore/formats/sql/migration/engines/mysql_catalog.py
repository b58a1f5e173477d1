"""Queries on the live catalogue of MySQL and MariaDB, which a migration asks before it alters."""

from collections.abc import Iterator
from functools import partial

from ormcore.formats.sql.migration.plan import UNCHANGED
from ormcore.relational.catalog import Check, Column, ForeignKey, Key, Table, columns_of
from ormcore.relational.dialects import quoted_text
from ormcore.relational.rules.alterations import (
    Add,
    AddLabels,
    Alteration,
    DropNotNull,
    SetNotNull,
    path_of,
)

_text = partial(quoted_text, dialect="mysql")
MARIADB = "@@version LIKE '%MariaDB%'"
_LONGEST_KEY = 3072
# A shape has attributes that the catalogue hides, and it shows these defaults only roughly.
_SHAPES = "geom|point|linestring|polygon|vector"
_ROUGH_DEFAULTS = "binary|blob|bit|float|double|timestamp"


def about(table: Table, schema_column: str = "table_schema") -> str:
    """The condition for the rows of the catalogue that are about a table."""
    *outer, name = path_of(table, "mysql")
    schema = _text(outer[-1].text) if outer else "DATABASE()"
    return f"{schema_column} = {schema} AND table_name = {_text(name.text)}"


def _listed(table: Table, columns: tuple[str, ...]) -> str:
    return ", ".join(_text(table.columns[name].name.text) for name in columns)


def has_constraint(table: Table, name: str) -> str:
    named = f"{about(table)} AND constraint_name = {_text(name)}"
    return f"EXISTS (SELECT 1 FROM information_schema.table_constraints WHERE {named})"


def is_in_column(name: str, column: Column) -> str:
    """MariaDB keeps a CHECK that was written in a column as a part of it, under its name."""
    return f"({MARIADB} AND {name} <=> {_text(column.name.text)})"


def changed_definition(
    table: Table, column: Column, made: list[Alteration], dropped_check: str | None
) -> list[str]:
    """The query for what MODIFY takes: the whole column, as it is now but for some changes.

    It gives no row if they have been made, and '?' if the catalogue may not show all of the column.
    There a '?' also stands for any character beyond U+FFFF.
    """
    kind, null = "column_type", "IF(is_nullable = 'YES', 'NULL', 'NOT NULL')"
    needed: list[str] = []
    for change in made:
        if isinstance(change, AddLabels):
            labels = [_text(label) for label in change.labels]
            lacks = {v: f"NOT INSTR(CAST(column_type AS BINARY), {_text(v)})" for v in labels}
            new = ", ".join(f"IF({test}, {_text(f',{v}')}, '')" for v, test in lacks.items())
            kind = f"CONCAT(LEFT(column_type, CHAR_LENGTH(column_type) - 1), {new}, ')')"
            needed += lacks.values()
        elif isinstance(change, SetNotNull):
            null = "'NOT NULL'"
            needed.append("is_nullable = 'YES'")
        elif isinstance(change, DropNotNull):
            null = "'NULL'"
            needed.append("is_nullable = 'NO'")
        elif dropped_check:
            needed.append(is_in_column(dropped_check, column))
    own_check = (
        f"{MARIADB} AND {about(table, 'constraint_schema')} AND constraint_name = column_name"
    )
    if dropped_check:
        own_check += f" AND NOT {is_in_column(dropped_check, column)}"
    default = f"NULLIF(IF({MARIADB}, column_default, QUOTE(column_default)), 'NULL')"
    return [
        f"  SELECT IF(extra <> '' OR data_type REGEXP '{_SHAPES}'",
        f"      OR column_default <> 'NULL' AND data_type REGEXP '{_ROUGH_DEFAULTS}'",
        "      OR INSTR(CONCAT_WS('', column_type, column_default), '?'), '?',",
        f"    CONCAT_WS(' ', {kind},",
        f"      CONCAT('COLLATE ', NULLIF(collation_name, table_collation)), {null},",
        f"      CONCAT('DEFAULT ', {default}),",
        "      CONCAT('COMMENT ', NULLIF(QUOTE(column_comment), QUOTE(''))),",
        "      (SELECT CONCAT('CHECK (', check_clause, ')')"
        " FROM information_schema.check_constraints",
        f"        WHERE {own_check})))",
        "  FROM information_schema.columns"
        " JOIN information_schema.tables USING (table_schema, table_name)",
        f"  WHERE {about(table)} AND column_name = {_text(column.name.text)}"
        f" AND ({' OR '.join(needed)})",
    ]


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
    if isinstance(rule, Key):
        size = "IF(data_type REGEXP 'text|blob|json', 9999, character_octet_length)"
        yield (
            f"NOT {MARIADB} AND {_LONGEST_KEY} < (SELECT SUM({size})"
            f"\n      FROM information_schema.columns WHERE {own})",
            f"{UNCHANGED} {named} is too long for a key. Make it a shorter VARCHAR first.",
        )
        if table.partitioning:
            parts = (
                "REPLACE(CONCAT_WS(',', partition_expression, subpartition_expression), '`', ' ')"
            )
            yield (
                "EXISTS (SELECT 1 FROM information_schema.partitions"
                " JOIN information_schema.columns USING (table_schema, table_name)"
                f"\n      WHERE {about(table)} AND column_name NOT IN ({_listed(table, columns)})"
                f"\n      AND {parts} REGEXP CONCAT('\\\\b', column_name, '\\\\b'))",
                f"{UNCHANGED} a key on {named} needs the columns by which it is partitioned.",
            )
    elif isinstance(rule, Check):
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
