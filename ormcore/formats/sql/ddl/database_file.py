"""The definitions in a SQLite database file, which is opened read-only."""

import sqlite3
from contextlib import closing
from pathlib import Path

from ormcore.errors import InputError


def database_script(path: Path) -> bytes:
    """The statements that create what is in a database, tables first. No row is read."""
    real = path.resolve()
    # Even a read-only connection leaves two files beside a database that keeps a write-ahead log.
    mode = "mode=ro" if real.with_name(f"{real.name}-wal").exists() else "immutable=1"
    query = "SELECT sql FROM sqlite_master WHERE sql NOT NULL ORDER BY type <> 'table', rowid"
    try:
        with closing(sqlite3.connect(f"{real.as_uri()}?{mode}", uri=True)) as connection:
            connection.text_factory = bytes
            return b"".join(bytes(sql) + b"\n;\n" for (sql,) in connection.execute(query))
    except sqlite3.Error as error:
        raise InputError(str(path), f"this SQLite database cannot be read: {error}.") from None
