import errno
import os
import sqlite3
from contextlib import closing

import pytest

from ormcore.atomic import WriteError
from ormcore.formats.document.bundled import bundled_models
from ormcore.formats.load import load
from ormcore.formats.overwrite import OverwriteError, unused_path, write_export, write_exports
from support.documents import orders_file, pets_file


@pytest.fixture
def document(tmp_path_factory):
    return load(pets_file(tmp_path_factory.mktemp("model")))


def assert_kept(path, document, cause):
    before = path.read_bytes()
    with pytest.raises(OverwriteError, match=cause):
        write_export(path, b"a table", document)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "content",
    [b"id,name\n1,Ann\n", b'{"format": 1}', b"-- Written by ormgrid\n", b"\x89PNG", b"\n"],
)
def test_a_file_of_any_kind_is_replaced_only_when_asked(tmp_path, document, content):
    (path := tmp_path / "out").write_bytes(content)
    assert_kept(path, document, "no record")
    write_export(path, b"asked", document, force=True)
    assert path.read_bytes() == b"asked"


def test_an_export_is_replaced_until_someone_edits_it(tmp_path, document):
    for content in (b"first", b"second"):
        write_export(path := tmp_path / "out", content, document)
    assert path.read_bytes() == b"second"
    path.write_bytes(b"secund")
    assert_kept(path, document, "changed since")


def test_a_copy_of_an_export_is_the_users_own(tmp_path, document):
    write_export(tmp_path / "out", b"first", document)
    (tmp_path / "kept").write_bytes(b"first")
    assert_kept(tmp_path / "kept", document, "no record")


@pytest.mark.parametrize("content", [b"", b"first"])
def test_a_file_with_nothing_to_lose_becomes_an_export(tmp_path, document, content):
    (path := tmp_path / "out").write_bytes(content)
    write_export(path, b"first", document)
    write_export(path, b"second", document)
    assert path.read_bytes() == b"second"


def test_the_file_behind_a_link_is_judged(tmp_path, document):
    write_export(link := tmp_path / "link", b"first", document)
    link.unlink()
    (tmp_path / "mine").write_bytes(b"first")
    link.symlink_to(tmp_path / "mine")
    assert_kept(link, document, "no record")
    write_export(tmp_path / "mine", b"first", document)
    write_export(link, b"second", document)
    assert link.is_symlink() and (tmp_path / "mine").read_bytes() == b"second"


def test_without_a_place_for_records_it_writes_and_then_says_why_not(
    tmp_path, document, monkeypatch
):
    (tmp_path / "home").touch()
    for name in ("XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    for _ in range(2):
        write_export(tmp_path / "out", b"first", document)
    assert_kept(tmp_path / "out", document, "cannot write to .*home")


@pytest.mark.parametrize("obstacle", ["a file", "a folder", "a full disk"])
def test_several_files_are_written_all_or_none(tmp_path, document, monkeypatch, obstacle):
    first, second, last = (tmp_path / name for name in "abc")
    write_export(first, b"old", document)
    if obstacle == "a file":
        last.write_bytes(b"mine")
    elif obstacle == "a folder":
        last.mkdir()
    else:
        room = [None, None]

        def fsync(_):
            if not room:
                raise OSError(errno.ENOSPC, "")
            room.pop()

        monkeypatch.setattr(os, "fsync", fsync)
    before = set(tmp_path.iterdir())
    with pytest.raises((OverwriteError, WriteError), match="c: not written"):
        write_exports(dict.fromkeys((first, second, last), b"new"), document)
    assert (set(tmp_path.iterdir()), first.read_bytes()) == (before, b"old")


def test_asking_does_not_reach_the_source_a_document_or_the_examples(tmp_path, document):
    (tmp_path / "source.txt").hardlink_to(document.source.path)
    (tmp_path / "link.html").symlink_to(orders_file(tmp_path))
    paths = [tmp_path / name for name in ("source.txt", "link.html", "new.ormgrid")]
    for path in (*paths, bundled_models()[0].with_suffix(".txt")):
        before = path.exists() and path.read_bytes()
        with pytest.raises(WriteError):
            write_export(path, b"a table", document, force=True)
        assert (path.exists() and path.read_bytes()) == before


def test_an_unused_path_is_numbered(tmp_path):
    for expected in ("a.orm", "a-2.orm", "a-3.orm"):
        unused_path(tmp_path / "a.orm").touch()
        assert (tmp_path / expected).exists()


@pytest.mark.parametrize("mode", ["wal", "delete"])
def test_a_database_in_use_is_not_replaced_even_when_asked(tmp_path, document, mode):
    path = tmp_path / "shop.db"
    with closing(sqlite3.connect(path)) as database:
        database.executescript(f"PRAGMA journal_mode = {mode}; CREATE TABLE t (a)")
        database.execute("INSERT INTO t VALUES (1)")
        before = path.read_bytes()
        with pytest.raises(WriteError, match="in use"):
            write_export(path, b"new", document, force=True)
        assert path.read_bytes() == before
    write_export(path, b"new", document, force=True)
    assert path.read_bytes() == b"new"
