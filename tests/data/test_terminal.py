"""`check --data` as it is used in a terminal: the password prompt, and Ctrl+C."""

import os
import select
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormcore.schema.constraints import Ring
from support.build import Build
from support.data import add_user, location_of, write_tables

termios = pytest.importorskip("termios")
CTRL_C, CTRL_D = "\x03", "\x04"
# A new session has no controlling terminal, and only that turns a key into a signal.
IN_TERMINAL = (
    "import fcntl, termios, runpy; fcntl.ioctl(0, termios.TIOCSCTTY, 0);"
    "runpy.run_module('ormgrid', run_name='__main__')"
)


class Terminal:
    def __init__(self, keys, process):
        self.keys, self.process, self.screen = keys, process, ""

    def _read(self):
        if ready := select.select([self.keys], [], [], 0.05)[0]:
            self.screen += os.read(self.keys, 4096).decode(errors="replace")
        return ready

    def wait_for(self, text, times=1):
        until(lambda: self._read() is None or self.screen.count(text) >= times)

    def type(self, text):
        os.write(self.keys, text.encode())

    def status(self):
        until(lambda: not self._read() and self.process.poll() is not None)
        return self.process.returncode

    @property
    def echoes(self):
        return bool(termios.tcgetattr(self.keys)[3] & termios.ECHO)


def until(is_done, seconds=40):
    deadline = time.monotonic() + seconds
    while not is_done():
        assert time.monotonic() < deadline


@contextmanager
def checking(model, data, source=None):
    keys, own = os.openpty()
    folder = str(model.parent)
    process = subprocess.Popen(
        [sys.executable, "-c", IN_TERMINAL, "check", source or model, "--data", data],
        stdin=own, stdout=own, stderr=own, start_new_session=True,
        env=os.environ | {"HOME": folder, "TMPDIR": folder, "COLUMNS": "200"},
    )  # fmt: skip
    try:
        yield Terminal(keys, process)
    finally:
        process.kill()
        process.wait()
        for end in (keys, own):
            with suppress(OSError):
                os.close(end)


def test_the_prompt_hides_the_password_and_leaves_the_terminal_as_it_was(engine, tmp_path):
    if engine.name not in ("postgresql", "mariadb"):
        pytest.skip("one server of each driver is enough")
    (model := tmp_path / "a.sql").write_text("CREATE TABLE t (a int NOT NULL);")
    engine.run("CREATE TABLE t (a int);\nINSERT INTO t VALUES (1), (NULL);")
    add_user(engine, "tess", "SECRET")
    for entries, status, said in [
        (["SECRET2\n", "SECRET\n"], 1, "1 of 2 rows of t breaks this"),
        (["SECRET2\n"] * 3, 2, "the password is missing or wrong"),
        ([CTRL_D], 2, "the password is missing or wrong"),
        ([f"SECRET{CTRL_C}"], 130, ""),
    ]:
        with checking(model, location_of(engine, "tess")) as terminal:
            for times, entry in enumerate(entries, 1):
                terminal.wait_for("Password for ", times)
                terminal.type(entry)
            assert (terminal.status(), terminal.echoes) == (status, True), terminal.screen
            assert said in terminal.screen and "SECRET" not in terminal.screen
    url = location_of(engine, "tess")  # as the model too, it is asked for once
    for entry, status in [("SECRET\n", 0), (CTRL_D, 2), (CTRL_C, 130)]:
        with checking(model, url, source=url) as terminal:
            terminal.wait_for("Password for ")
            terminal.type(entry)
            assert (terminal.status(), terminal.echoes) == (status, True), terminal.screen
            assert "Unexpected" not in terminal.screen


CHAIN = [(n, n + 1) for n in range(30_000)]
RUNNING = {
    "postgresql": "SELECT 1 FROM pg_stat_activity WHERE state = 'active' AND query ~ '^WITH REC';",
    "mysql": "SELECT 1 FROM information_schema.processlist WHERE info LIKE 'WITH REC%';",
}


@pytest.fixture
def acyclic(tmp_path):
    build = Build().entity("Person", "nr", "integer")
    build.fact("obeys", "Person", "Person", unique="0", reading="{0} obeys {1}")
    document = Document(
        build.add(Ring, roles=("obeys.0", "obeys.1"), properties=("acyclic",)).done()
    )
    save_document(document, model := tmp_path / "a.ormgrid")
    return model


def interrupt(terminal):
    terminal.type(CTRL_C)
    assert terminal.status() == 130
    assert "Traceback" not in terminal.screen


def test_ctrl_c_ends_a_long_statement_in_its_engine_too(engine, acyclic):
    values = ", ".join(map(str, CHAIN))
    engine.run(f"CREATE TABLE people (nr int, obeys int);\nINSERT INTO people VALUES {values};")
    running = RUNNING.get(engine.dialect)
    with checking(acyclic, location_of(engine)) as terminal:
        terminal.wait_for("obeys themselves", 5)  # the step is shown ten times a second
        until(lambda: not running or engine.run(running))
        interrupt(terminal)
    until(lambda: not (running and engine.run(running)), 20)  # well within its own limit


def test_ctrl_c_leaves_no_copy_of_files(acyclic, tmp_path):
    rows = write_tables(tmp_path / "rows", people=[("nr", "obeys"), *CHAIN])
    with checking(acyclic, rows) as terminal:
        terminal.wait_for("obeys themselves", 5)
        assert list(tmp_path.glob("ormgrid-*"))
        interrupt(terminal)
    assert not list(tmp_path.glob("ormgrid-*"))
