import gc
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest

from ormcore.atomic import WriteError
from ormcore.data.in_use import DataInUse
from ormcore.data.sources.kept import forget
from ormcore.document import DataLink, Document
from ormcore.errors import Cancelled
from ormcore.formats.overwrite import write_export
from ormgrid.cli.main import main

ENDLESS = "SELECT COUNT(*) FROM range(1000000000000) AS r(n) WHERE hash(n) = 9"


@pytest.fixture
def data(tmp_path):
    (tmp_path / "loans.csv").write_text("id,member\n1,7\n2,7\n")
    yield DataInUse(str(tmp_path))
    forget()


def count(data, steps=None):
    with data.open((steps if steps is not None else []).append) as database:
        return database.query("SELECT COUNT(*) FROM loans", "Counting")[0][0]


def test_a_password_is_in_no_text_but_reaches_the_worker():
    data = DataInUse.typed("postgresql://ann:s3cret@db/shop?sslpassword=k3y")
    assert data.location == "postgresql://ann@db/shop"
    assert "s3cret" not in repr(data)
    assert "k3y" not in repr(data)
    assert dict(pickle.loads(pickle.dumps(data)).secrets)["password"] == "s3cret"


def test_files_are_loaded_once_and_again_when_they_change(data, tmp_path):
    first, second = [], []
    assert (count(data, first), count(data, second)) == (2, 2)
    assert "Reading loans.csv" in first
    assert set(second) == {"Counting"}
    (tmp_path / "loans.csv").write_text("id,member\n1,7\n2,7\n3,8\n")
    assert count(data) == 3


def test_a_long_statement_holds_up_no_other_and_its_cancel_stops_no_other(data):
    running, stop, outcome = threading.Event(), threading.Event(), []

    def progress(step):
        if step == "Endless":
            running.set()
        if stop.is_set():
            raise Cancelled

    def work():
        with pytest.raises(Cancelled) as raised, data.open(progress) as database:
            database.query(ENDLESS, "Endless")
        outcome.append(raised.type)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    assert running.wait(30)
    try:
        assert count(data) == 2
    finally:
        stop.set()
    thread.join(30)
    assert (outcome, count(data)) == ([Cancelled], 2)


@pytest.mark.filterwarnings("error")
def test_forgotten_files_serve_their_last_reader_and_leave_nothing(data):
    with data.open() as database:
        scratch = Path(database._scratch.name)
        forget()
        assert database.query("SELECT COUNT(*) FROM loans", "") == [(2,)]
    del database
    gc.collect()
    assert not scratch.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it cannot ask there whether a process lives")
def test_what_a_crash_left_goes_when_files_are_next_opened(data, tmp_path_factory, monkeypatch):
    temporary = tmp_path_factory.mktemp("temporary")
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    names = [f"ormgrid-{ended.pid}-{end}" for end in ("ab3_x9zq", "notes", "20260101")]
    names.append(f"ormgrid-{os.getpid()}-ab3_x9zq")
    for name in names:
        (temporary / name).mkdir()
        (temporary / name / "sheet.csv").write_text("secret")
    assert count(data) == 2
    assert [(temporary / name).exists() for name in names] == [False, True, True, True]


@pytest.mark.parametrize("named", ["", "loans.csv"])
def test_no_export_replaces_the_rows_even_by_force(data, tmp_path, named):
    document = Document(data=DataLink(path=str(tmp_path / named)))
    with pytest.raises(WriteError, match="rows are read from this file"):
        write_export(tmp_path / "loans.csv", b"id\n", document, force=True)
    for text in (b"first", b"second"):
        write_export(tmp_path / "report.html", text, document, force=True)
    assert (count(data), (tmp_path / "report.html").read_bytes()) == (2, b"second")


def test_a_document_without_its_spreadsheet_is_checked_and_says_so(data, tmp_path, capsys):
    sheet, document = tmp_path / "loans.csv", str(tmp_path / "a.ormgrid")
    assert main(["convert", str(sheet), "-o", document]) == 0
    moved = sheet.rename(tmp_path / "moved.csv")
    for options, is_lost in (([], True), (["--data", str(moved)], False)):
        assert main(["check", document, *options]) == 0
        assert ("No rows were checked" in capsys.readouterr().out) == is_lost
    assert main(["questions", document]) == 0
