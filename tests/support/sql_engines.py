"""Real databases for the tests: SQLite, and PostgreSQL, MariaDB and MySQL in a temporary folder.

A server listens only on a Unix socket in that folder, and reads no configuration of the machine.
MySQL's programs have the same names as MariaDB's, so ORMGRID_TEST_PATH may list folders that are
searched before PATH.
"""

import os
import shutil
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import pytest

_NUMBERS = count()


class Refused(Exception):
    """The engine's message for a statement that it rejected."""


class SQLite:
    name = dialect = "sqlite"

    def __init__(self, folder):
        self.folder = folder
        self.reset()

    def reset(self):
        self.path = self.folder / f"{next(_NUMBERS)}.db"

    def run(self, script):
        """The rows of a script's queries, as texts. It stops at the first error."""
        connection, rows, pending = sqlite3.connect(self.path, isolation_level=None), [], ""
        try:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA synchronous = OFF")
            for line in script.splitlines(keepends=True):
                if sqlite3.complete_statement(pending := pending + line):
                    rows += ["|".join(map(str, row)) for row in connection.execute(pending)]
                    pending = ""
        except sqlite3.Error as error:
            raise Refused(f"{error}\n{pending}") from None
        finally:
            connection.close()
        return rows

    def accepts(self, statements):
        """For each statement, whether it can be run. Each is undone."""
        found = []
        for statement in statements:
            try:
                self.run(f"BEGIN;\n{statement};\nROLLBACK;")
                found.append(True)
            except Refused:
                found.append(False)
        return found

    def run_past_errors(self, script, shell="sqlite3"):
        """The errors of a script, in a shell that goes on after them, under the C locale."""
        command = [_required(shutil.which(shell), "sqlite3"), "-init", os.devnull, self.path]
        return _errors_of(command, f"PRAGMA synchronous = OFF;\n{script}", os.environ)

    def send(self, script):
        """Runs a script as a driver does that takes it whole."""
        with closing(sqlite3.connect(self.path, isolation_level=None)) as connection:
            try:
                connection.executescript(script)
            except sqlite3.Error as error:
                raise Refused(str(error)) from None

    def dump(self):
        connection = sqlite3.connect(self.path)
        try:
            return "\n".join(connection.iterdump()).encode()
        finally:
            connection.close()


class _Server:
    def __init__(self, folder):
        self.folder = folder
        # Neither server runs as root.
        self.user = {}
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            self.user = {"user": "nobody", "group": folder.stat().st_uid, "extra_groups": []}
        own = ("PG", "MYSQL", "MARIADB")
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(own)}

    def call(self, *command, script="", **options):
        done = subprocess.run(
            [*map(str, command)], input=script.encode(), capture_output=True, timeout=120,
            cwd=self.folder, env=self.environment, **options,
        )  # fmt: skip
        if done.returncode:
            raise Refused(done.stderr.decode(errors="replace"))
        return done.stdout

    def start(self, *command):
        log = self.folder / "server.log"
        with log.open("wb") as stream:
            self.process = subprocess.Popen(
                [*map(str, command)], stdout=stream, stderr=stream, cwd=self.folder,
                env=self.environment, **self.user,
            )  # fmt: skip
        for _ in range(600):
            try:
                return self.reset()
            except Refused:
                if self.process.poll() is not None:
                    break
                time.sleep(0.1)
        self.stop()
        raise RuntimeError(f"The server did not start:\n{log.read_text()}")

    def stop(self):
        self.process.terminate()
        self.process.wait(60)


class PostgreSQL(_Server):
    name = dialect = "postgresql"

    def __init__(self, folder):
        super().__init__(folder)
        packaged = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self.tools = _required(
            packaged[-1] if packaged else shutil.which("initdb"), "PostgreSQL"
        ).parent
        self.address = ("-h", folder, "-p", "5432", "-U", "tester", "-d", "postgres")
        data = folder / "data"
        options = ("-A", "trust", "-U", "tester", "-E", "UTF8", "--no-locale", "--no-sync")
        self.call(self.tools / "initdb", "-D", data, *options, **self.user)
        self.start(
            self.tools / "postgres",
            "-D",
            data,
            "-k",
            folder,
            "-p",
            "5432",
            "-F",
            "-c",
            "listen_addresses=",
        )

    def reset(self):
        self.run("DROP SCHEMA IF EXISTS public, sales CASCADE; CREATE SCHEMA public;")

    def run(self, script):
        flags = ("-X", "-q", "-A", "-t", "-v", "ON_ERROR_STOP=1")
        return (
            self.call(self.tools / "psql", *self.address, *flags, script=script)
            .decode()
            .splitlines()
        )

    def accepts(self, statements):
        tries = (
            f"BEGIN; {statement}; SELECT {at}; ROLLBACK;" for at, statement in enumerate(statements)
        )
        passed = self.run("\n".join(["\\set ON_ERROR_STOP 0", *tries]))
        return [str(at) in passed for at in range(len(statements))]

    def run_past_errors(self, script):
        command = [self.tools / "psql", *self.address, "-X", "-q"]
        own = {"PGCLIENTENCODING": "LATIN1", "PGOPTIONS": "-c client_min_messages=error"}
        return _errors_of(command, script, self.environment | own)

    def send(self, script):
        self.call(self.tools / "psql", *self.address, "-X", "-c", script)

    def dump(self):
        return self.call(self.tools / "pg_dump", *self.address)


class MariaDB(_Server):
    name, dialect = "mariadb", "mysql"
    client, dumper = "mariadb", ("mariadb-dump",)

    def __init__(self, folder):
        super().__init__(folder)
        server = _required(
            shutil.which("mariadbd") or shutil.which("/usr/sbin/mariadbd"), "MariaDB"
        )
        socket = f"--socket={folder / 'socket'}"
        self.address = (
            "--no-defaults",
            "--protocol=socket",
            socket,
            "-u",
            "root",
            "--default-character-set=utf8mb4",
        )
        options = (
            "--no-defaults", f"--datadir={folder / 'data'}", f"--tmpdir={folder}",
            "--innodb-log-file-size=8M", "--innodb-buffer-pool-size=16M",
            "--innodb-flush-log-at-trx-commit=0", "--innodb-file-per-table=0", "--debug-no-sync",
        )  # fmt: skip
        self.call(
            "mariadb-install-db",
            *options,
            "--auth-root-authentication-method=normal",
            "--skip-test-db",
            "--skip-name-resolve",
            **self.user,
        )
        self.start(server, *options, socket, "--skip-networking", "--character-set-server=utf8mb4")

    def reset(self):
        self.call(
            self.client, *self.address, script="DROP DATABASE IF EXISTS test; CREATE DATABASE test;"
        )

    def run(self, script):
        printed = self.call(self.client, *self.address, "-B", "-N", "test", script=script)
        return printed.decode().replace("\t", "|").splitlines()

    def accepts(self, statements):
        handler = "DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT 0"
        tries = (
            f"BEGIN// BEGIN NOT ATOMIC {handler}; {statement}; SELECT 1; END// ROLLBACK//"
            for statement in statements
        )
        return [line == "1" for line in self.run("\n".join(["DELIMITER //", *tries]))]

    def run_past_errors(self, script):
        address = (option for option in self.address if "character-set" not in option)
        return _errors_of([self.client, *address, "--force", "test"], script, self.environment)

    def send(self, script):
        self.run(f"DELIMITER @@@\n{script}@@@")

    def dump(self):
        return self.call(*self.dumper, *self.address, "test")


class MySQL(MariaDB):
    name = "mysql"

    def __init__(self, folder):
        _Server.__init__(self, folder)
        server = _required(program("mysqld"), "MySQL")
        if b"MariaDB" in self.call(server, "--no-defaults", "--version"):
            _required(None, "MySQL")
        self.client, self.dumper = program("mysql"), (program("mysqldump"),)
        socket = f"--socket={folder / 'socket'}"
        self.address = (
            "--no-defaults", "--protocol=socket", socket, "-u", "root",
            "--default-character-set=utf8mb4",
        )  # fmt: skip
        options = (
            "--no-defaults", f"--datadir={folder / 'data'}", f"--tmpdir={folder}",
            "--innodb-redo-log-capacity=8M", "--innodb-buffer-pool-size=32M",
            "--innodb-flush-log-at-trx-commit=0", "--character-set-server=utf8mb4",
            "--innodb-doublewrite=0", "--innodb-flush-method=nosync", "--skip-log-bin",
            "--performance-schema=0",
        )  # fmt: skip
        self.call(server, *options, "--initialize-insecure", **self.user)
        self.start(server, *options, socket, "--skip-networking", "--mysqlx=0")

    def accepts(self, statements):
        """MySQL has handlers only in stored programs."""
        handler = "DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT 0"
        tries = (
            f"CREATE PROCEDURE try() BEGIN {handler}; {statement}; SELECT 1; END//"
            " BEGIN// CALL try()// ROLLBACK// DROP PROCEDURE try//"
            for statement in statements
        )
        return [line == "1" for line in self.run("\n".join(["DELIMITER //", *tries]))]


def _errors_of(command, script, environment):
    done = subprocess.run(
        [*map(str, command)], input=script.encode(), capture_output=True, timeout=120,
        env={**environment, "LC_ALL": "C"},
    )  # fmt: skip
    return done.stderr.decode(errors="replace")


def program(name):
    """The path of a program, or None."""
    folders = os.environ.get("ORMGRID_TEST_PATH", "").split(os.pathsep)
    places = [*(os.path.join(folder, name) for folder in folders if folder), name]
    return next(filter(None, map(shutil.which, places)), None)


def lacks(name):
    """Skips a test for want of a program. CI installs them all, so there it fails."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")


def _required(path, name):
    if not path:
        lacks(name)
    return Path(path)


ENGINES = {engine.name: engine for engine in (SQLite, PostgreSQL, MariaDB, MySQL)}


@contextmanager
def running(name):
    """An engine, for as long as the block lasts. The path of a socket must be short."""
    if name != "sqlite" and os.name != "posix":
        _required(None, "A server with a Unix socket")
    with tempfile.TemporaryDirectory(prefix="ormgrid-") as folder:
        engine = ENGINES[name](Path(folder))
        try:
            yield engine
        finally:
            if name != "sqlite":
                engine.stop()
