import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from ormcore.formats.document.writer import document_bytes
from ormcore.formats.load import load
from ormcore.grid_edits import with_grid
from ormgrid.files.journal import JournalEntry, journal_folder
from ormgrid.files.settings import data_folder
from ormgrid.files.work import read_file
from support.dialogs import answering
from support.documents import orders_file, pets_file, rename_grid
from support.window import action


@contextmanager
def doomed(doing, file):
    """Another ormgrid, in the middle of editing or saving a file. It is killed at the end."""
    command = [sys.executable, "-m", "support.doomed_window", doing, file, data_folder().parent]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as other:
        try:
            assert other.stdout.readline().strip() == b"ready"
            yield other
        finally:
            other.kill()


def entries():
    return sorted(journal_folder().glob("*.ormgrid"))


def recover(qtbot, window, *answers):
    with answering(qtbot, *answers) as texts:
        action(window, "Recover Unsaved Work").trigger()
    return texts


@pytest.fixture
def abandoned(tmp_path, window):
    """A document whose edit, a grid renamed to "lost", is in a journal that nobody holds."""
    path = orders_file(tmp_path)
    opened = read_file(path)
    document = opened.document
    journal_folder().mkdir(parents=True)
    edited = with_grid(document, 0, document.grids[0].but(name="lost"))
    entry = JournalEntry(journal_folder() / "entry.ormgrid")
    entry.write(document_bytes(edited, entry.path), opened.origin)
    return path


def test_a_kill_in_mid_edit(start, qtbot, window, tmp_path):
    source = pets_file(tmp_path)
    with doomed("edit", source):
        assert entries()
        recover(qtbot, window)  # the work of a window that still runs is not offered
    with answering(qtbot, "Recover") as texts:
        start(None)
    assert "pets.orm" in texts[0]
    assert window.workspace.spec.name.startswith("edit ") and window.isWindowModified()
    assert source.samefile(window.workspace.document.source.path)
    with answering(qtbot, tmp_path / "pets"):
        action(window, "Save").trigger()
    assert load(tmp_path / "pets.ormgrid") == window.workspace.document
    assert os.listdir(journal_folder()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_ends_the_window_and_keeps_the_latest_edit(qtbot, start, window, tmp_path):
    with doomed("wait", orders_file(tmp_path)) as other:
        other.send_signal(signal.SIGINT)
        assert other.wait(60) == 130
    with answering(qtbot, "Recover"):
        start(None)
    assert window.workspace.spec.name == "edit 1"


def test_a_kill_in_mid_save(start, qtbot, window, tmp_path):
    path = orders_file(tmp_path)
    before = path.read_bytes()
    with doomed("save", path):
        pass
    assert path.read_bytes() == before
    with answering(qtbot, "Recover"):
        start(path)
    with answering(qtbot):
        action(window, "Save").trigger()
    assert load(path).grids[0].name == "edit 1"


def test_the_journal_follows_the_unsaved_changes(qtbot, window, opened):
    rename_grid(window, "Mine")
    qtbot.waitUntil(lambda: len(entries()) == 1, timeout=30_000)
    assert load(entries()[0]) == window.workspace.document
    recover(qtbot, window)
    window.workspace.undo_stack.undo()
    assert entries() == []
    rename_grid(window, "Mine")
    qtbot.waitUntil(lambda: len(entries()) == 1, timeout=30_000)
    with answering(qtbot, "Discard"):
        window.close()
    assert os.listdir(journal_folder()) == []


def test_later_keeps_the_work_and_discard_drops_it(qtbot, window, abandoned):
    recover(qtbot, window, "Later")
    assert len(entries()) == 1
    recover(qtbot, window, "Discard")
    assert os.listdir(journal_folder()) == []


def test_recovered_work_stays_journalled_and_respects_a_newer_file(qtbot, window, abandoned):
    orders_file(abandoned.parent, grid="Order")
    recover(qtbot, window, "Recover")
    assert load(*entries()).grids[0].name == window.workspace.spec.name == "lost"
    with answering(qtbot, "Cancel") as texts:
        action(window, "Save").trigger()
    assert "changed on disk" in texts[0]


def test_an_entry_without_its_note_is_still_recovered(qtbot, window, abandoned):
    entries()[0].with_suffix(".origin").unlink()
    recover(qtbot, window, "Recover")
    assert window.workspace.spec.name == "lost"


def test_an_unreadable_entry_is_kept(qtbot, window, abandoned):
    entries()[0].write_text('{"ormgrid": 99}')
    assert "a newer ormgrid" in recover(qtbot, window, "Recover", "OK")[1]
    assert len(entries()) == 1


def test_a_journal_that_cannot_be_written_says_so(qtbot, window, opened):
    data_folder().mkdir(parents=True)
    journal_folder().write_text("a file is in the way")
    rename_grid(window, "Mine")
    qtbot.waitUntil(lambda: "crash" in window.statusBar().currentMessage(), timeout=30_000)
