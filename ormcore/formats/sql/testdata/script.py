"""The script around the INSERTs: it refuses tables that have rows, and moves sequences on.

A client may go on after an error, so it is not enough to raise one. PostgreSQL and SQL Server get a
single block. MySQL and SQLite have none, so there each statement looks at the guard's result.
"""

from collections.abc import Iterator
from itertools import count

from ormcore.document import Dialect
from ormcore.formats.sql.testdata.rows import TableRow
from ormcore.relational.catalog import Column, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.dialects import quoted_name, quoted_text
from ormcore.relational.mapping import Mapping

GUARD_PASSED: dict[Dialect, str] = {
    "mysql": "@ormgrid_stop = ''",
    "sqlite": "EXISTS (SELECT * FROM temp.ormgrid_go)",
}
"""The condition under which a statement may change a table."""

_Counter = tuple[Table, Column, int]  # a column that the database numbers, and its highest value

# The sequence is looked up in the database, where it may have another name than in the script.
_POSTGRESQL_COUNTERS = """\
-- Each sequence moves on past these rows, and never back.
DECLARE
  counter regclass;
  highest numeric;
BEGIN
  FOR counter, highest IN
    SELECT to_regclass(coalesce(
      replace(substring(pg_get_expr(adbin, adrelid) FROM '''(.*)'''), '''''', ''''),
      pg_get_serial_sequence(table_name, column_name))), number
    FROM (VALUES
{values}
    ) AS loaded (table_name, column_name, number)
    JOIN pg_attribute ON attrelid = table_name::regclass AND attname = column_name
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  LOOP
    CONTINUE WHEN counter IS NULL;
    EXECUTE format('SELECT setval($1, $2::bigint) FROM %s, pg_sequence WHERE seqrelid = $1'
      || ' AND seqincrement > 0 AND $2 BETWEEN last_value AND seqmax', counter)
      USING counter, highest;
  END LOOP;
END;"""


def keeps_own_rows(mapping: Mapping, table: Table) -> bool:
    """Whether a table is passed over if it has rows: the script's own, which bear on no other."""
    if not table.seeded or table.foreign_keys:
        return False
    targets = (key.target.key for model in mapping.tables.values() for _, key in model.references)
    return table.name.key not in targets


def guarded(mapping: Mapping, rows: dict[str, list[TableRow]], body: list[str]) -> list[str]:
    """The statements of the whole script, given those that load the rows."""
    dialect = mapping.catalog.dialect
    tables = [model.table for model in mapping.tables.values()]
    must_be_empty = [table for table in tables if not keeps_own_rows(mapping, table)]
    counters = list(_counters(mapping, rows))
    write = {"postgresql": _postgresql, "mysql": _mysql, "sqlite": _sqlite, "sqlserver": _sqlserver}
    script = write[dialect](must_be_empty, body, counters)
    encoding = {"mysql": "SET NAMES utf8mb4;", "postgresql": "SET client_encoding = 'UTF8';"}
    declared = dialect in encoding and not all(map(str.isascii, script))
    return [encoding[dialect], *script] if declared else script


def has_rows(table: Table) -> str:
    return f"EXISTS (SELECT * FROM {table.name.sql})"


def _refusal(table: Table) -> str:
    return f"No test data was loaded: the table {table.name.text} has rows already."


def _counters(mapping: Mapping, rows: dict[str, list[TableRow]]) -> Iterator[_Counter]:
    for key, model in mapping.tables.items():
        for name, column in model.table.columns.items():
            numbers = [int(v) for row in rows[key] if (v := row.get(name) or "").isdecimal()]
            if column.numbered and any(numbers):
                yield model.table, column, max(numbers)


def _postgresql(tables: list[Table], body: list[str], counters: list[_Counter]) -> list[str]:
    def text(value: str) -> str:
        return quoted_text(value, "postgresql")

    guard = "\n".join(
        f"IF {has_rows(table)} THEN RAISE USING MESSAGE = {text(_refusal(table))}; END IF;"
        for table in tables
    )
    if guard:  # a policy could hide the rows; this makes it an error
        guard = f"SET LOCAL row_security = off;\n{guard}\nSET LOCAL row_security = DEFAULT;"
    values = ",\n".join(
        f"      ({text(table.name.sql)}, {text(column.name.key)}, {_highest(table, column, n)})"
        for table, column, n in counters
    )
    parts = [*filter(None, [guard, *body, values and _POSTGRESQL_COUNTERS.format(values=values)])]
    tags = (f"$ormgrid{number or ''}$" for number in count())
    tag = next(tag for tag in tags if not any(tag in part for part in parts))
    return [f"DO {tag}\n#variable_conflict use_column\nBEGIN", *parts, f"END {tag};"]


def _highest(table: Table, column: Column, loaded: int) -> str:
    """A table may hold other rows than those of the script, where a trigger or a seed filled it."""
    is_whole = data_type_for(column.type, "postgresql").kind == "integer"
    return f"(SELECT max({column.name.sql}) FROM {table.name.sql})" if is_whole else str(loaded)


def _mysql(tables: list[Table], body: list[str], counters: list[_Counter]) -> list[str]:
    """The error of a wrong sql_mode is the one way to stop with words of our own outside a routine.

    START TRANSACTION would commit the caller's work, even on a refusal, so autocommit is turned off
    instead. Only MariaDB can tell without an error that a transaction is open.
    AUTO_INCREMENT follows the rows by itself, and MariaDB's SETVAL never goes back.
    """
    passed = GUARD_PASSED["mysql"]
    cases = "".join(
        f"\n  WHEN {has_rows(table)} THEN {quoted_text(_refusal(table), 'mysql')}"
        for table in tables
    )
    guard = [
        "SET @ormgrid_stop = 'No test data was loaded: the tables could not be read.';",
        f"SET @ormgrid_stop = CASE{cases}\n  ELSE '' END;" if cases else "SET @ormgrid_stop = '';",
        f"SET sql_mode = IF({passed}, @@sql_mode, CONVERT(@ormgrid_stop USING utf8mb4));",
    ]
    start = (
        "SET @ormgrid_autocommit = @@autocommit;\n"
        f"SET autocommit = IF({passed} /*M! AND NOT @@in_transaction */, 0, @@autocommit);"
    )
    sequences = [
        f"DO IF({passed}, SETVAL({column.sequence}, {highest}), 0);"
        for _, column, highest in counters
        if column.sequence
    ]
    return ["\n".join(guard), start, *body, *sequences, "SET autocommit = @ormgrid_autocommit;"]


def _sqlite(tables: list[Table], body: list[str], counters: list[_Counter]) -> list[str]:
    """The guard is a table that gets a row if all is well. AUTOINCREMENT follows the rows."""
    checks = "".join(
        f"\n  CONSTRAINT {quoted_name(_refusal(table), 'sqlite')} CHECK (filled <> {number})"
        for number, table in enumerate(tables, 1)
    )
    cases = "".join(f"\n  WHEN {has_rows(t)} THEN {number}" for number, t in enumerate(tables, 1))
    filled = f"CASE{cases}\n  ELSE 0 END" if cases else "0"
    guard = [
        "DROP TABLE IF EXISTS temp.ormgrid_go;",
        f"CREATE TEMP TABLE ormgrid_go (filled{checks});",
        f"INSERT INTO temp.ormgrid_go SELECT {filled};",
    ]
    ending = "RELEASE ormgrid;\nDROP TABLE temp.ormgrid_go;"
    return ["\n".join(guard), "SAVEPOINT ormgrid;", *body, ending]


def _sqlserver(tables: list[Table], body: list[str], counters: list[_Counter]) -> list[str]:
    """IDENTITY follows the rows by itself."""
    guard = "\n".join(
        f"IF {has_rows(table)} THROW 50000, "
        f"{quoted_text(_refusal(table).replace('%', '%%'), 'sqlserver')}, 1;"
        for table in tables
    )
    sequences = [
        "IF EXISTS (SELECT * FROM sys.sequences"
        f" WHERE object_id = OBJECT_ID({quoted_text(column.sequence, 'sqlserver')})\n"
        "    AND CAST(increment AS decimal(38)) > 0"
        f" AND CAST(current_value AS decimal(38)) <= {highest}\n"
        f"    AND CAST(maximum_value AS decimal(38)) > {highest})\n"
        f"  ALTER SEQUENCE {column.sequence} RESTART WITH {highest + 1};"
        for _, column, highest in counters
        if column.sequence
    ]
    opening = "BEGIN\nSET XACT_ABORT ON;"
    return [
        *filter(None, [opening, guard, "BEGIN TRANSACTION;", *body, *sequences, "COMMIT;\nEND;"])
    ]
