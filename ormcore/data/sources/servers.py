"""PostgreSQL, MySQL and MariaDB. Each statement has its own read-only transaction."""

import os
import re
from collections.abc import Callable
from contextlib import closing, suppress
from math import ceil
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from ormcore.data.sources.database import Database, Limits, Record
from ormcore.data.sources.urls import PasswordNeeded, ServerUrl
from ormcore.errors import InputError
from ormcore.progress import Progress
from ormcore.relational.catalog import Column, ColumnType, Name

_CONNECT_SECONDS = 10
_POSTGRESQL_COLUMNS = """
SELECT n.nspname, t.relname, pg_table_is_visible(t.oid), a.attname,
  CASE WHEN b.typtype = 'e' THEN 'enum' ELSE format_type(b.oid, NULL) END,
  format_type(a.atttypid, a.atttypmod), a.attnotnull,
  (SELECT array_position(k.conkey, a.attnum) FROM pg_constraint AS k
   WHERE k.conrelid = t.oid AND k.contype = 'p')
FROM pg_class AS t
JOIN pg_namespace AS n ON n.oid = t.relnamespace
JOIN pg_attribute AS a ON a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped
JOIN pg_type AS d ON d.oid = a.atttypid
JOIN pg_type AS b ON b.oid = CASE WHEN d.typtype = 'd' THEN d.typbasetype ELSE d.oid END
WHERE t.relkind IN ('r', 'p') AND NOT t.relispartition
  AND n.nspname <> 'information_schema' AND n.nspname !~ '^pg_'
ORDER BY 3 DESC, 1, 2, a.attnum"""
_MYSQL_TABLES = """
SELECT table_name FROM information_schema.tables
WHERE table_schema = DATABASE() AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED') ORDER BY 1"""
_MYSQL_COLUMNS = """
SELECT table_name, column_name, data_type, column_type, is_nullable = 'NO'
FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY ordinal_position"""
_MYSQL_KEYS = """
SELECT table_name, column_name FROM information_schema.statistics
WHERE table_schema = DATABASE() AND index_name = 'PRIMARY' ORDER BY seq_in_index"""
_MYSQL_OPTIONS = {"socket": "unix_socket"} | {
    name: name for name in ("unix_socket", "user", "ssl_ca", "ssl_cert", "ssl_key")
}
_ACCESS_DENIED = 1045
_MOMENTS = ("date", "time", "timetz", "timestamp", "timestamptz", "interval")


class PostgreSQL(Database):
    dialect = "postgresql"

    def __init__(self, url: ServerUrl, limits: Limits, progress: Progress) -> None:
        super().__init__(str(url), limits, progress)
        try:
            import psycopg
            from psycopg.types.string import TextLoader
        except ImportError:
            raise _no_driver(url) from None
        self.errors = (psycopg.Error,)
        options: dict[str, Any] = {"fallback_application_name": "ormgrid", **url.secrets}
        if "connect_timeout=" not in url.place:
            options["connect_timeout"] = _CONNECT_SECONDS
        address = "postgresql" + str(url).removeprefix(url.scheme)
        try:
            self._connection = psycopg.connect(
                address, prepare_threshold=None, client_encoding="utf8", **options
            )
        except psycopg.Error as error:
            attempt = error.pgconn if isinstance(error, psycopg.OperationalError) else None
            asked = attempt is not None and (attempt.needs_password or attempt.used_password)
            if "password" in str(error) and (asked or attempt is None):
                raise _no_password(url) from None
            raise InputError(str(url), self._cause(error)) from None
        self._connection.read_only = True
        for name in _MOMENTS:  # Python has no date for 'infinity', and no time for 24:00
            self._connection.adapters.register_loader(name, TextLoader)

    def read_tables(self) -> None:
        tables: dict[Record, list[Record]] = {}
        for row in self.query(_POSTGRESQL_COLUMNS, "Listing the tables"):
            tables.setdefault(row[:3], []).append(row[3:])
        for (schema, table, is_visible), rows in tables.items():
            key = table if is_visible else f"{schema}.{table}"
            name = Name(key, table, f"{self.quoted(schema)}.{self.quoted(table)}", not is_visible)
            columns = ((text, _type(kind, sql), needed) for text, kind, sql, needed, _ in rows)
            primary = sorted((row[4], row[0]) for row in rows if row[4])
            self.add_table(name, columns, (column for _, column in primary))

    def exactly(self, column: Column) -> str:
        return f'CAST({column.name.sql} AS text) COLLATE "C"'

    def _execute(self, sql: str) -> list[Record]:
        # The server keeps the limit too, in case this process is killed.
        settings = (
            f"SET LOCAL statement_timeout = {ceil(self.limits.seconds * 1000)};"
            "SET LOCAL standard_conforming_strings = on; SET LOCAL row_security = off;"
            "SET LOCAL DateStyle = ISO"
        )
        try:
            self._connection.execute(settings.encode())
            return self._connection.execute(sql.encode()).fetchall()
        finally:
            self._connection.rollback()

    def _interrupt(self) -> None:
        self._connection.cancel()

    def _disconnect(self) -> None:
        self._connection.close()


class MySQL(Database):
    dialect = "mysql"

    def __init__(self, url: ServerUrl, limits: Limits, progress: Progress) -> None:
        super().__init__(str(url), limits, progress)
        try:
            import pymysql
        except ImportError:
            raise _no_driver(url) from None
        self.errors = (pymysql.Error,)
        options = _mysql_options(url)
        options["read_timeout"] = limits.seconds + _CONNECT_SECONDS
        self._connect: Callable[[], Any] = lambda: pymysql.connect(**options)
        try:
            self._connection: Any = self._connect()
            with self._connection.cursor() as cursor:
                cursor.execute("SELECT VERSION(), CONNECTION_ID()")
                version, self._id = cursor.fetchall()[0]
                self._is_mariadb = "mariadb" in version.lower()
                limit = f"max_execution_time = {ceil(limits.seconds * 1000)}"
                limit = f"max_statement_time = {limits.seconds}" if self._is_mariadb else limit
                cursor.execute(f"SET SESSION {limit}, sql_mode = ''")
                cursor.execute("SET SESSION TRANSACTION READ ONLY")
        except (pymysql.Error, OSError) as error:
            if error.args[:1] == (_ACCESS_DENIED,):
                raise _no_password(url) from None
            raise InputError(str(url), self._cause(error)) from None

    def read_tables(self) -> None:
        step = "Listing the tables"
        tables: dict[str, list[Record]] = {name: [] for (name,) in self.query(_MYSQL_TABLES, step)}
        keys: dict[str, list[str]] = {}
        for table, name, kind, sql, needed in self.query(_MYSQL_COLUMNS, step):
            tables.get(table, []).append((name, _type(kind, sql), bool(needed)))
        for table, name in self.query(_MYSQL_KEYS, step):
            keys.setdefault(table, []).append(name)
        for table, columns in tables.items():
            self.add_table(Name(table, table, self.quoted(table)), columns, keys.get(table, ()))

    def exactly(self, column: Column) -> str:
        collation = "utf8mb4_nopad_bin" if self._is_mariadb else "utf8mb4_0900_bin"
        return f"CONVERT({column.name.sql} USING utf8mb4) COLLATE {collation}"

    def as_text(self, cell: str) -> str:
        return f"CAST({cell} AS CHAR)"

    def equal(self, first: str, second: str, is_mixed: bool) -> str:
        # The first test can use an index, but by it 'n/a' is 0 and '12x' is 12.
        return f"{first} = {second}" + f" AND CONCAT({first}) = CONCAT({second})" * is_mixed

    def _execute(self, sql: str) -> list[Record]:
        with self._connection.cursor() as cursor:
            try:
                cursor.execute("START TRANSACTION READ ONLY")
                cursor.execute(sql)
                rows = list(cursor.fetchall())
                # MariaDB cuts a recursion short, and only warns.
                if "RECURSIVE" in sql and (warnings := self._connection.show_warnings()):
                    raise self.errors[0](warnings[0][2])
                return rows
            finally:
                with suppress(*self.errors):
                    self._connection.rollback()

    def _interrupt(self) -> None:
        with closing(self._connect()) as other, other.cursor() as cursor:
            cursor.execute(f"KILL QUERY {int(self._id)}")

    def _disconnect(self) -> None:
        self._connection.close()

    def _cause(self, error: Exception) -> str:
        return str(error.args[-1] if error.args else error) or "the connection was lost."


def _mysql_options(url: ServerUrl) -> dict[str, Any]:
    """The driver's arguments. What the URL leaves out comes from ~/.my.cnf and MYSQL_PWD."""
    try:
        parts = urlsplit(f"//{url.place}")
        options: dict[str, Any] = {"host": parts.hostname, "port": parts.port or 0}
    except ValueError:
        raise InputError(str(url), "its host or its port is not valid.") from None
    options |= {"user": unquote(url.user) or None, "database": unquote(parts.path[1:])}
    for name, value in parse_qsl(parts.query):
        if (option := _MYSQL_OPTIONS.get(name.replace("-", "_"))) is None:
            known = ", ".join(_MYSQL_OPTIONS)
            raise InputError(str(url), f"there is no option '{name}'. There are {known}.")
        options[option] = value
    if not options["database"] or not (options["host"] or options.get("unix_socket")):
        raise InputError(str(url), f"name a host and a database: {url.scheme}://user@host/name.")
    if "ssl_ca" in options:
        options |= {"ssl_verify_cert": True, "ssl_verify_identity": True}
    if os.path.isfile(settings := os.path.expanduser("~/.my.cnf")):
        from pymysql.optionfile import Parser

        # The driver would also take a socket from there, and so reach a server that is not named.
        parser = Parser(strict=False)
        parser.read(settings)
        stored = {name: parser.get("client", name) for name in ("user", "password")
                  if parser.has_option("client", name)}  # fmt: skip
        options |= {name: value for name, value in stored.items() if not options.get(name)}
    usual = options.get("password") or os.environ.get("MYSQL_PWD", "")
    password = url.secrets.get("password", usual).encode()
    return options | {"password": password, "connect_timeout": _CONNECT_SECONDS}


def _type(name: str, sql: str) -> ColumnType:
    sizes = re.search(r"\(([\d, ]+)\)", sql)
    arguments = tuple(re.findall(r"\d+", sizes[1])) if sizes else ()
    return ColumnType(
        name.removesuffix("[]"), sql, arguments, sql.endswith("unsigned"), name.endswith("[]")
    )


def _no_driver(url: ServerUrl) -> InputError:
    return InputError(str(url), f"this needs a driver: pip install 'ormgrid[{url.dialect}]'")


def _no_password(url: ServerUrl) -> PasswordNeeded:
    places = "~/.pgpass or PGPASSWORD" if url.dialect == "postgresql" else "~/.my.cnf or MYSQL_PWD"
    return PasswordNeeded(f"{url}: the password is missing or wrong. It may be kept in {places}.")
