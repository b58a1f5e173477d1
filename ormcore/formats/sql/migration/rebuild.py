"""A table's definition as text, and how SQLite, which cannot alter a constraint, makes it anew."""

from collections.abc import Mapping

from ormcore.formats.sql.catalog import Check, Column, Key, Table, TableConstraint
from ormcore.formats.sql.dialects import comment, quoted_name

_GUARD = "ormgrid_migration"


def constraint_sql(rule: TableConstraint, table: Table, tables: Mapping[str, Table]) -> str:
    name = f"CONSTRAINT {rule.name.sql} " if rule.name else ""
    if isinstance(rule, Check):
        return f"{name}CHECK ({rule.condition.sql})"
    if isinstance(rule, Key):
        suffixes = rule.suffixes or [""] * len(rule.columns)
        parts = [
            f"{table.columns[c].name.sql} {s}" for c, s in zip(rule.columns, suffixes, strict=False)
        ]
        counted = rule.primary and any(table.columns[c].numbered for c in rule.columns)
        listed = ", ".join(part.strip() for part in parts) + " AUTOINCREMENT" * counted
        return (
            f"{name}{'PRIMARY KEY' if rule.primary else 'UNIQUE'} ({listed}) {rule.options}".strip()
        )
    target = tables.get(rule.target.key)
    named = [
        target.columns[c].name.sql if target and c in target.columns else quoted_name(c, "sqlite")
        for c in rule.target_columns
    ]
    referred = rule.target.sql + f" ({', '.join(named)})" * bool(named)
    listed = table.column_list(rule.columns)
    return f"{name}FOREIGN KEY ({listed}) REFERENCES {referred} {rule.options}".strip()


def _column_sql(column: Column) -> str:
    null = "NOT NULL" * column.not_null
    return " ".join(
        filter(
            None,
            (
                column.name.sql,
                column.type.sql,
                null,
                column.on_null * column.not_null,
                *column.clauses,
            ),
        )
    )


def create_statement(table: Table, name: str, tables: Mapping[str, Table]) -> str:
    inline = (rule for rule in table.constraints if not (isinstance(rule, Key) and rule.index))
    parts = [
        *map(_column_sql, table.columns.values()),
        *(constraint_sql(r, table, tables) for r in inline),
    ]
    body = ",\n".join(f"  {part}" for part in parts)
    return f"CREATE TABLE {name} (\n{body}\n) {table.options}".strip() + ";"


def rebuild_statements(
    others: list[str], rebuilt: list[Table], tables: Mapping[str, Table]
) -> list[str]:
    """A transaction with some statements, in which each of some tables is copied to its new form.

    SQLite's shell goes on after an error. So the last step undoes all unless every row was copied.
    """
    statements = [
        "PRAGMA foreign_keys = OFF;",
        "PRAGMA legacy_alter_table = ON;",
        "BEGIN;",
        f"CREATE TEMP TABLE {_GUARD} (tables_left, all_rows_copied NOT NULL);",
        f"INSERT INTO {_GUARD} VALUES ({len(rebuilt)}, 0);",
        "",
        *others,
    ]
    for table in rebuilt:
        old, new = table.name.sql, quoted_name(f"{table.name.text}_migrated", "sqlite")
        stored = table.column_list(
            tuple(c for c in table.columns if not table.columns[c].generated)
        )
        statements += [
            comment(f"SQLite cannot change the constraints of {table.name.text} in place."),
            create_statement(table, new, tables),
            f"INSERT OR ABORT INTO {new} ({stored}) SELECT {stored} FROM {old};",
            f"UPDATE {_GUARD} SET tables_left = tables_left - 1\n"
            f"  WHERE (SELECT COUNT(*) FROM {new}) = (SELECT COUNT(*) FROM {old});",
            f"DROP TABLE {old};",
            f"ALTER TABLE {new} RENAME TO {quoted_name(table.name.text, 'sqlite')};",
            *(f"{statement};" for _, statement in table.dependents),
            "",
        ]
    return [
        *statements,
        comment("This undoes everything if a row did not fit its new table."),
        f"UPDATE OR ROLLBACK {_GUARD} SET all_rows_copied = CASE tables_left WHEN 0 THEN 1 END;",
        f"DROP TABLE {_GUARD};",
        "COMMIT;",
        "PRAGMA legacy_alter_table = OFF;",
        "PRAGMA foreign_keys = ON;",
    ]
