"""A database that is only read: its tables, and queries that can be watched and stopped."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self
from weakref import WeakSet

from ormcore.document import Dialect
from ormcore.errors import OrmgridError
from ormcore.progress import Progress, silent
from ormcore.relational.catalog import Catalog, Column, ColumnType, Key, Name, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.dialects import quoted_name
from ormcore.schema.elements import DataKind

Record = tuple[Any, ...]
Results = dict[str, list[Record] | None]
"""The rows of each query; None where it ran out of time."""

TRUTH = ColumnType("boolean", "boolean")
YES = "('1', 't', 'true', 'y', 'yes')"  # how texts spell a truth, in lower case

_POLL_SECONDS = 0.1

_open: "WeakSet[Database]" = WeakSet()


class QueryFailed(OrmgridError):
    """A statement that was refused or ran out of time. Others may still run. `cause` says why."""

    def __init__(self, source: str, cause: str) -> None:
        super().__init__(f"{source}: {cause}")
        self.cause = cause

    def __reduce__(self) -> tuple[Any, ...]:
        return OrmgridError, (str(self),)


@dataclass(frozen=True)
class Limits:
    """What work on rows may take."""

    seconds: float = 60  # for each statement, apart from loading a file
    megabytes: int = 2048  # for the whole process


class Database(ABC):
    """An open source of rows. Close it, or use it in a `with`."""

    dialect: Dialect  # of the SQL that it takes
    is_files = False
    errors: tuple[type[Exception], ...]  # those of its driver

    def __init__(self, location: str, limits: Limits, progress: Progress = silent) -> None:
        self.location = location  # never with a password
        self.limits, self.progress = limits, progress
        self.catalog = Catalog(self.dialect)  # columns, NOT NULL and primary keys; no other rule
        self.notes: list[str] = []  # what was skipped or left as text
        self.results: Results | None = None  # if they are kept, so that no query runs twice
        self._thread = ThreadPoolExecutor(1)
        _open.add(self)

    def query(self, sql: str, step: str, timed: bool = True) -> list[Record]:
        """The rows of a query. Meanwhile `progress` hears of `step`, and may cancel it."""
        self.progress(step)
        results = {} if self.results is None else self.results
        if sql not in results:
            results[sql] = self._within_limit(sql, step, timed)
        if (rows := results[sql]) is None:
            late = f"a statement took more than the limit of {self.limits.seconds:g} s."
            raise QueryFailed(self.location, late)
        return rows

    def _within_limit(self, sql: str, step: str, timed: bool) -> list[Record] | None:
        deadline = time.monotonic() + self.limits.seconds
        running = self._thread.submit(self._execute, sql)
        try:
            while not wait([running], _POLL_SECONDS).done:
                self.progress(step)  # which may pause for longer than the statement takes
                if timed and time.monotonic() > deadline and not running.done():
                    return None
            return running.result()
        except self.errors as error:
            if timed and time.monotonic() > deadline:
                return None
            raise QueryFailed(self.location, self._cause(error)) from None
        finally:
            while not running.done():
                with suppress(*self.errors):
                    self._interrupt()
                wait([running], _POLL_SECONDS)

    def quoted(self, name: str) -> str:
        return quoted_name(name, self.dialect)

    def kind_of(self, column: Column) -> DataKind:
        """The kind of a column's values; unspecified for arrays, JSON and the like."""
        stated = column.type
        kind = data_type_for(stated, self.dialect).kind
        is_text = any(word in stated.name for word in ("char", "text", "clob", "enum", "string"))
        return "unspecified" if stated.array or (kind == "text" and not is_text) else kind

    def exactly(self, column: Column) -> str:
        """The expression for a text column that tells all different texts apart."""
        return column.name.sql

    def read_as(self, table: Table, column: Column, kind: DataKind) -> tuple[str, ColumnType]:
        """The expression and type of a column that should hold some kind of value.

        A database has its own types, but may spell a truth value as 'Y' or 'N'.
        """
        if kind == "boolean" and self.kind_of(column) == "text":
            return f"(LOWER({self.as_text(column.name.sql)}) IN {YES})", TRUTH
        return column.name.sql, column.type

    def as_text(self, cell: str) -> str:
        return f"CAST({cell} AS text)"

    def length_of(self, text: str) -> str:
        """The expression for the characters in a text. MySQL's LENGTH counts bytes."""
        return f"{'CHAR_' * (self.dialect == 'mysql')}LENGTH({text})"

    def equal(self, first: str, second: str, is_mixed: bool) -> str:
        """That two values agree. They are mixed if just one is a text, as '12' beside 12."""
        return " = ".join(map(self.as_text if is_mixed else str, (first, second)))

    def add_table(
        self, name: Name, columns: Iterable[tuple[str, ColumnType, bool]], key: Iterable[str] = ()
    ) -> Table:
        """Lists a table, given the name, type and NOT NULL of each column."""
        table = self.catalog.tables[name.key] = Table(name)
        for text, stated, not_null in columns:
            table.columns[text] = Column(Name(text, text, self.quoted(text)), stated, not_null)
        if primary := tuple(key):
            table.constraints.append(Key(primary, primary=True))
        return table

    def close(self) -> None:
        _open.discard(self)
        self._thread.shutdown()
        with suppress(*self.errors):
            self._disconnect()

    def abandon(self) -> None:
        """Leaves nothing running or stored, as the process is about to end."""
        self._interrupt()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _cause(self, error: Exception) -> str:
        return str(error).strip().partition("\n")[0]

    @abstractmethod
    def read_tables(self) -> None:
        """Fills `catalog`."""

    @abstractmethod
    def _execute(self, sql: str) -> list[Record]:
        """Runs a statement, in the database's own thread."""

    @abstractmethod
    def _interrupt(self) -> None:
        """Stops the statement that is running."""

    @abstractmethod
    def _disconnect(self) -> None: ...


def abandon_all() -> None:
    """Abandons each open database. Any thread may call it."""
    for database in list(_open):
        with suppress(Exception):  # as from one that is still connecting
            database.abandon()
