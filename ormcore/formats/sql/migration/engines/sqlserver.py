"""A migration for SQL Server: one batch, which on an error undoes its own work and no other."""

from collections.abc import Iterator
from functools import partial

from ormcore.formats.sql.migration.plan import UNCHANGED, Plan
from ormcore.relational.catalog import Check, Column, Key, Table
from ormcore.relational.dialects import comment, quoted_text
from ormcore.relational.rules.alterations import Add, Alteration, Drop, DropNotNull

_text = partial(quoted_text, dialect="sqlserver")
_PROBE = "ormgrid_probe"


def changes(plan: Plan) -> list[str]:
    body = list(_guards(plan))
    for step in plan.steps:
        body += ["", comment(step.heading)]
        body += (line for change in step.alterations for line in _statements(change, plan))
    code = (line for line in body if not line.startswith("--"))
    if wide := next((c for line in code for c in line if 127 < ord(c) < 2**16), None):
        message = f"{UNCHANGED} the script must be read as UTF-8; with sqlcmd, add -f 65001."
        body.insert(0, f"IF UNICODE({_text(wide)}) <> {ord(wide)} {_throw(message)}")
    return [
        "SET QUOTED_IDENTIFIER ON;",
        "DECLARE @outer int = @@TRANCOUNT, @sql nvarchar(max);",
        "BEGIN TRY",
        "  IF @outer = 0 BEGIN TRANSACTION;",
        "  SAVE TRANSACTION ormgrid;",
        *(f"  {line}" if line else "" for line in body),
        "",
        "  IF @outer = 0 COMMIT;",
        "END TRY",
        "BEGIN CATCH",
        "  IF @outer = 0 AND XACT_STATE() <> 0 ROLLBACK;",
        "  IF @outer > 0 AND XACT_STATE() = 1 ROLLBACK TRANSACTION ormgrid;",
        "  THROW;",
        "END CATCH;",
    ]


def _throw(message: str) -> str:
    return f"THROW 50000, {_text(message[:1000].replace('%', '%%'))}, 1;"


def _guards(plan: Plan) -> Iterator[str]:
    for query, message in plan.guards():
        if query.startswith("WITH"):  # it cannot be a subquery
            yield from (f"{query};", f"IF @@ROWCOUNT > 0 {_throw(message)}")
        else:
            yield from (f"IF EXISTS ({query})", f"  {_throw(message)}")


def _id(table: Table) -> str:
    return f"OBJECT_ID({_text(table.name.sql)})"


def _statements(change: Alteration, plan: Plan) -> list[str]:
    match change:
        case Add():
            return _add(change)
        case Drop(rule=Check() as check):
            return _drop_check(change.table, check)
        case Drop(rule=Key() as key):
            return _drop_key(change.table, key, plan)
        case _:
            assert isinstance(change, DropNotNull)
            return _drop_not_null(change.table, change.column)


def _add(add: Add) -> list[str]:
    is_key = isinstance(add.rule, Key)
    among = "sys.indexes WHERE object_id" if is_key else "sys.objects WHERE parent_object_id"
    statement = f"ALTER TABLE {add.table.name.sql} {add.clause};"
    if isinstance(add.rule, Key) and add.rule.where:
        statement = add.index(add.rule)
    found = f"SELECT 1 FROM {among} = {_id(add.table)} AND name = {_text(add.name.text)}"
    return [f"IF NOT EXISTS ({found})", f"  {statement}"]


def _run_found(statement: str, *source: str) -> list[str]:
    """Runs a statement for each row of the catalogue that fits."""
    select = f"SET @sql = (SELECT {statement} + N';'"
    end = "  FOR XML PATH(''), TYPE).value('.', 'nvarchar(max)');"
    return [select, *(f"  {line}" for line in source), end, "EXEC (@sql);"]


def _drop_constraint(table: Table) -> str:
    return f"{_text(f'ALTER TABLE {table.name.sql} DROP CONSTRAINT ')} + QUOTENAME(name)"


def _drop_check(table: Table, check: Check) -> list[str]:
    alter = f"ALTER TABLE {table.name.sql}"
    if check.name:
        return [f"{alter} DROP CONSTRAINT IF EXISTS {check.name.sql};"]
    own = f"FROM sys.check_constraints WHERE parent_object_id = {_id(table)}"
    return [
        comment("It is found by its condition, for which a probe gives the server's own spelling."),
        f"{alter} WITH NOCHECK ADD CONSTRAINT {_PROBE} CHECK ({check.condition.sql});",
        *_run_found(
            _drop_constraint(table),
            own,
            f"  AND definition = (SELECT definition {own} AND name = '{_PROBE}')",
        ),
    ]


def _drop_key(table: Table, key: Key, plan: Plan) -> list[str]:
    if key.name and key.index:
        return [f"DROP INDEX IF EXISTS {key.name.sql} ON {(key.view or table.name).sql};"]
    names = [_text(table.columns[name].name.text) for name in key.columns]
    parts = (
        f"INDEX_COL({_text(table.name.sql)}, index_id, {at + 1})" for at in range(len(names) + 1)
    )
    tests = [f"{part} = {name}" for name, part in zip(names, parts, strict=False)]
    tests.append(f"{next(parts)} IS NULL")
    tests += (f"name <> {_text(add.name.text)}" for add in plan.additions if add.table is table)
    return _run_found(
        _drop_constraint(table),
        f"FROM sys.indexes WHERE object_id = {_id(table)}"
        " AND (is_unique_constraint = 1 OR is_primary_key = 1)",
        *(f"  AND {test}" for test in tests),
    )


def _drop_not_null(table: Table, column: Column) -> list[str]:
    """ALTER COLUMN takes the type again, so that comes from the catalogue."""
    own = (
        f"FROM sys.columns WHERE object_id = {_id(table)} AND name = {_text(column.name.text)}"
        " AND is_nullable = 0"
    )
    special = (
        "is_masked = 1 OR encryption_type IS NOT NULL OR xml_collection_id <> 0"
        " OR user_type_id <> system_type_id"
    )
    message = (
        f"{UNCHANGED} ALTER COLUMN might lose a part of {table.name.text}.{column.name.text}. "
        "Change that column by hand and run this again."
    )
    start = _text(f"ALTER TABLE {table.name.sql} ALTER COLUMN {column.name.sql} ")
    select = _text(f"SELECT {column.name.sql} FROM {table.name.sql}")
    return [
        f"IF EXISTS (SELECT 1 {own}",
        f"    AND ({special}))",
        f"  {_throw(message)}",
        *_run_found(
            f"{start} + system_type_name + ISNULL(N' COLLATE ' + collation_name, N'') + N' NULL'",
            f"FROM sys.dm_exec_describe_first_result_set({select}, NULL, 0) WHERE is_nullable = 0",
        ),
    ]
