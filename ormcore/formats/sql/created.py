"""A finished script for a new database, and its form as a SQLite file. No parser is loaded."""

import sqlite3
from contextlib import closing
from typing import NamedTuple


class Creation(NamedTuple):
    """A script for an empty database."""

    script: str
    summary: str
    notes: tuple[str, ...]  # where the tables had to depart from the model


def sqlite_database(script: str) -> bytes:
    """The database file that a script for SQLite makes."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        connection.executescript(f"PRAGMA user_version = 0;\n{script}")  # no file is left empty
        return connection.serialize()
