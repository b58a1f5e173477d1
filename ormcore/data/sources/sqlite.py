"""A SQLite file, opened read-only."""

import re
import sqlite3
from pathlib import Path

from ormcore.data.sources.database import Database, Limits, Record
from ormcore.errors import InputError
from ormcore.progress import Progress
from ormcore.relational.catalog import Column, ColumnType, Name

_COLUMNS = """
SELECT t.name, c.name, c.type, c."notnull", c.pk
FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c
WHERE t.type = 'table' AND t.rootpage > 0 AND substr(t.name, 1, 7) <> 'sqlite_'
ORDER BY t.rowid, c.cid"""


class SQLite(Database):
    dialect = "sqlite"
    errors = (sqlite3.Error,)

    def __init__(self, path: Path, limits: Limits, progress: Progress) -> None:
        super().__init__(str(path), limits, progress)
        real = path.resolve()
        with real.open("rb") as file:
            keeps_log = file.read(19)[18:] == b"\2"
        # Reading a closed database that keeps a write-ahead log would leave two files beside it.
        is_closed = keeps_log and not real.with_name(f"{real.name}-wal").exists()
        uri = f"{real.as_uri()}?mode=ro{'&immutable=1' * is_closed}"
        try:
            self._connection = sqlite3.connect(uri, uri=True, check_same_thread=False)
            self._connection.execute("PRAGMA query_only = ON")
            self._connection.execute("PRAGMA trusted_schema = OFF")
        except sqlite3.Error as error:
            raise InputError(str(path), f"this SQLite database cannot be read: {error}.") from None
        self._connection.text_factory = lambda data: data.decode(errors="backslashreplace")

    def read_tables(self) -> None:
        tables: dict[str, list[Record]] = {}
        for table, *column in self.query(_COLUMNS, "Listing the tables"):
            tables.setdefault(table, []).append(tuple(column))
        for table, rows in tables.items():
            columns = ((name, _type(stated), bool(needed)) for name, stated, needed, _ in rows)
            key = (row[0] for row in sorted(rows, key=lambda row: row[3]) if row[3])
            self.add_table(Name(table, table, self.quoted(table)), columns, key)

    def exactly(self, column: Column) -> str:
        return f"{column.name.sql} COLLATE BINARY"

    def _execute(self, sql: str) -> list[Record]:
        return self._connection.execute(sql).fetchall()

    def _interrupt(self) -> None:
        self._connection.interrupt()

    def _disconnect(self) -> None:
        self._connection.close()


def _type(stated: str) -> ColumnType:
    name = stated.partition("(")[0].strip().lower()
    return ColumnType(name, stated, tuple(re.findall(r"\d+", stated.partition("(")[2])))
