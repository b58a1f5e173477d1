"""The definitions in a SQLite database file, which is opened read-only."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from ormcore.errors import InputError
from ormcore.relational.dialects import quoted_name


def database_script(path: Path) -> bytes:
    """The statements that create what is in a database, tables first. No value is read."""
    real = path.resolve()
    # Unlike rows, definitions are read without a lock, so also while a program holds the file.
    # Even a read-only connection leaves two files beside a database that keeps a write-ahead log.
    mode = "mode=ro" if real.with_name(f"{real.name}-wal").exists() else "immutable=1"
    query = "SELECT sql FROM sqlite_master WHERE sql NOT NULL ORDER BY type <> 'table', rowid"
    try:
        with closing(sqlite3.connect(f"{real.as_uri()}?{mode}", uri=True)) as connection:
            connection.text_factory = bytes
            script = [bytes(sql) for (sql,) in connection.execute(query)]
            return b"\n;\n".join([*script, *_fillings(connection), b""])
    except sqlite3.Error as error:
        raise InputError(str(path), f"this SQLite database cannot be read: {error}.") from None


def _fillings(connection: sqlite3.Connection) -> Iterator[bytes]:
    """For each table that has a row, the statement that says so."""
    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
    for (name,) in connection.execute(query).fetchall():
        table = quoted_name(name.decode(errors="replace"), "sqlite")
        with suppress(sqlite3.Error):  # it needs an extension's collation, say
            if connection.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone():
                yield f"ROWS IN {table}".encode()
