"""A SQLite file, opened read-only."""

import os
import re
import sqlite3
import sys
import time
from pathlib import Path

from ormcore.data.sources.database import TRUTH, YES, Database, Limits, Record
from ormcore.errors import InputError
from ormcore.progress import Progress
from ormcore.relational.catalog import Column, ColumnType, Name, Table
from ormcore.schema.elements import DataKind

_COLUMNS = """
SELECT t.name, c.name, c.type, c."notnull", c.pk
FROM sqlite_master AS t, pragma_table_xinfo(t.name) AS c
WHERE t.type = 'table' AND t.rootpage > 0 AND substr(t.name, 1, 7) <> 'sqlite_'
ORDER BY t.rowid, c.cid"""
_PENDING_BYTE = 0x4000_0000  # which a writer locks while it waits for the readers to leave
_STEPS_PER_LOOK = 200_000
_WRITE_SECONDS = 0.05
_FLAGS = ("boolean", "text", "unspecified")  # the kinds of column that may spell a truth value


class SQLite(Database):
    """Without a write-ahead log a reader keeps writers out, so a statement makes way for them."""

    dialect = "sqlite"
    errors = (sqlite3.Error,)

    def __init__(self, path: Path, limits: Limits, progress: Progress) -> None:
        super().__init__(str(path), limits, progress)
        real = path.resolve()
        self._file = real.open("rb", buffering=0)
        keeps_log = self._file.read(19)[18:] == b"\2"
        self._file.seek(_PENDING_BYTE)
        self._made_way = False
        # Reading a closed database that keeps a write-ahead log would leave two files beside it.
        is_closed = keeps_log and not real.with_name(f"{real.name}-wal").exists()
        uri = f"{real.as_uri()}?mode=ro{'&immutable=1' * is_closed}"
        try:
            self._connection = sqlite3.connect(uri, uri=True, check_same_thread=False)
            self._connection.execute("PRAGMA query_only = ON")
        except sqlite3.Error as error:
            self._file.close()
            raise InputError(str(path), f"this SQLite database cannot be read: {error}.") from None
        self._connection.text_factory = lambda data: data.decode(errors="backslashreplace")
        if not keeps_log:
            self._connection.set_progress_handler(self._makes_way, _STEPS_PER_LOOK)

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

    def read_as(self, table: Table, column: Column, kind: DataKind) -> tuple[str, ColumnType]:
        cell, own = column.name.sql, self.kind_of(column)
        if (own, kind) == ("boolean", "text"):
            return cell, ColumnType("text", "text")
        if (own if kind == "unspecified" else kind) != "boolean" or own not in _FLAGS:
            return cell, column.type
        # Rails and others keep 't' and 'f' in a boolean column.
        spelt = f"LOWER({cell}) IN {YES}"
        return f"CASE WHEN typeof({cell}) = 'text' THEN {spelt} ELSE {cell} END", TRUTH

    def equal(self, first: str, second: str, is_mixed: bool) -> str:
        return f"{first} = {second}"

    def _cause(self, error: Exception) -> str:
        if getattr(error, "sqlite_errorname", "") == "SQLITE_READONLY_ROLLBACK":
            return "a program stopped while changing it. Open it there once, to undo that change."
        return super()._cause(error)

    def _execute(self, sql: str) -> list[Record]:
        while True:
            self._made_way = False
            try:
                return self._connection.execute(sql).fetchall()
            except sqlite3.OperationalError:
                if not self._made_way:
                    raise
            time.sleep(_WRITE_SECONDS)

    def _makes_way(self) -> bool:
        """Whether another program waits to write. If so, the statement ends and starts again."""
        if sys.platform != "win32":
            try:
                os.lockf(self._file.fileno(), os.F_TEST, 1)
            except OSError as error:  # any other is from a file system without locks
                self._made_way = isinstance(error, BlockingIOError | PermissionError)
        return self._made_way

    def _interrupt(self) -> None:
        self._connection.interrupt()

    def _disconnect(self) -> None:
        self._connection.close()
        self._file.close()


def _type(stated: str) -> ColumnType:
    name = stated.partition("(")[0].strip().lower()
    return ColumnType(name, stated, tuple(re.findall(r"\d+", stated.partition("(")[2])))
