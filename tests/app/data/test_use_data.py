import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton, QWidget

from ormcore.data.in_use import DataInUse
from ormcore.document import DataLink, DataMatch, Document
from ormcore.formats.document.writer import save_document
from ormcore.schema.edits.constraints import toggle_mandatory
from ormgrid.analysis.panels import ProblemsPanel
from ormgrid.analysis.rows_dialog import RowsDialog
from ormgrid.data.feature import DataSign
from ormgrid.data.match_dialog import MatchDialog
from ormgrid.data.server_dialog import ServerDialog
from ormgrid.worker.client import worker
from support.build import Build
from support.data import add_user, location_of, write_tables
from support.dialogs import answering
from support.sql_engines import running
from support.window import action, open_path

LEFT, LONG = Qt.MouseButton.LeftButton, 60_000
MEMBERS = [("nr", "city", "home"), (1, "Graz", "Graz"), (2, None, "Linz"), (3, None, "Wels")]
HOMELESS = "Each Member lives in some City. 2 of 3 rows of members break this."


@pytest.fixture
def club(window):
    build = Build().entity("Member", "nr", "integer").entity("City", "name")
    build.fact("lives", "Member", "City", unique="0", mandatory="0", reading="{0} lives in {1}")
    window.workspace.load(document := Document(build.done()))
    return document


@pytest.fixture
def rows(tmp_path):
    return write_tables(tmp_path / "rows", members=MEMBERS) / "members.csv"


@pytest.fixture
def broken(qtbot, window):
    """Waits for the count, and gives what the Problems panel says of the rows."""
    panel, current = window.findChild(ProblemsPanel), window.findChild(DataSign).current

    def texts():
        jobs = (current.trying, current.opening)
        qtbot.waitUntil(lambda: not any(job.running for job in jobs), timeout=LONG)
        qtbot.waitUntil(lambda: not (panel.rows.pending or panel.runner.pending), timeout=LONG)
        return [e.text for e in panel.entries if e.label in ("Error: broken", "Warning: data")]

    return texts


def sign(window):
    return window.findChild(DataSign).text().removesuffix(" ▾")


def use(qtbot, window, path):
    with answering(qtbot, path):
        action(window, f"Use Data in a {'Folder' if path.is_dir() else 'File'}").trigger()


def test_broken_rules_follow_the_data_the_edits_and_the_files(qtbot, window, club, rows, broken):
    workspace = window.workspace
    assert (sign(window), broken()) == ("Use Data", [])
    use(qtbot, window, rows.parent)
    assert (broken(), sign(window)) == ([HOMELESS], "Data: rows")
    workspace.edit_schema("Toggle", toggle_mandatory(workspace.schema, "lives.0"))
    assert broken() == []
    workspace.undo_stack.undo()
    with qtbot.waitSignal(workspace.data_changed, timeout=LONG):
        write_tables(rows.parent, members=MEMBERS[:3])
    assert "1 of 2 rows" in broken()[0]
    action(window, "Stop Using Data").trigger()
    assert (broken(), sign(window), workspace.document) == ([], "Use Data", club)
    workspace.undo_stack.undo()
    assert "1 of 2 rows" in broken()[0]


def test_the_rows_are_a_click_away_and_can_be_copied(qtbot, window, club, rows, broken):
    use(qtbot, window, rows)
    window.show_panel(panel := window.findChild(ProblemsPanel))
    assert broken() == [HOMELESS]
    qtbot.mouseClick(
        panel.table.indexWidget(panel.table.model().index(0, 2)).findChild(QPushButton), LEFT
    )
    (table,) = window.findChild(RowsDialog).tables
    assert [table.item(1, column).text() for column in range(2)] == ["3", "—"]
    qtbot.keyClick(table, "a", Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClick(table, "c", Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "2\t\n3\t"


def test_a_file_that_is_no_data_changes_nothing(qtbot, window, club, tmp_path):
    (path := tmp_path / "a.parquet").write_text("nothing")
    with answering(qtbot, path, "OK") as texts:
        action(window, "Use Data in a File").trigger()
    assert "no Parquet file" in texts[1]
    assert (window.workspace.document, window.workspace.data) == (club, None)


def test_opening_can_be_cancelled(qtbot, window, club, tmp_path):
    path = tmp_path / "a.db"
    with closing(sqlite3.connect(path, isolation_level=None)) as writer:
        writer.executescript("CREATE TABLE members (nr); BEGIN EXCLUSIVE;")  # so readers wait
        window.findChild(DataSign).current.use(DataInUse(str(path)))
        qtbot.waitUntil(lambda: window.findChild(QProgressDialog) is not None, timeout=LONG)
        qtbot.mouseClick(window.findChild(QProgressDialog).findChild(QPushButton), LEFT)
    qtbot.waitUntil(lambda: worker().idle, timeout=LONG)
    assert (window.workspace.document, window.workspace.data) == (club, None)


def test_the_location_survives_save_as_and_a_move(qtbot, window, club, rows, broken, tmp_path):
    use(qtbot, window, rows)
    broken()
    (rows.parent / "models").mkdir()
    for path in (rows.parent / "a.ormgrid", rows.parent / "models" / "b.ormgrid"):
        with answering(qtbot, path):
            action(window, "Save As").trigger()
    assert "Graz" not in path.read_text()
    moved = Path(shutil.move(rows.parent, tmp_path / "moved"))
    open_path(qtbot, window, moved / "models" / "b.ormgrid")
    assert (broken(), window.workspace.data.location) == ([HOMELESS], str(moved / rows.name))


def test_a_missing_file_is_set_aside_until_it_is_back(qtbot, window, club, rows, broken):
    away = rows.rename(rows.with_name("away"))
    window.workspace.load(document := replace(club, data=DataLink(path=str(rows))))
    assert (broken(), sign(window)) == ([], "Data: members.csv (cannot be read)")
    assert "no such file" in window.findChild(DataSign).toolTip()
    with qtbot.waitSignal(window.workspace.data_changed, timeout=LONG):
        away.rename(rows)
    assert (broken(), window.workspace.document) == ([HOMELESS], document)


def test_a_killed_worker_leaves_no_copy_of_the_rows(qtbot, window, club, rows, broken):
    use(qtbot, window, rows)
    broken()
    (scratch,) = Path(tempfile.gettempdir()).glob(f"ormgrid-{worker().process_id}-*")
    worker().stop()
    assert not scratch.exists()


def test_a_worker_whose_window_has_gone_leaves_no_copy_of_the_rows(tmp_path):
    code = (
        "import os, tempfile; from ormgrid.worker.server import serve;"
        "print(tempfile.mkdtemp(prefix=f'ormgrid-{os.getpid()}-'), flush=True); serve()"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", code], input="", capture_output=True, text=True, env=environment
    )
    assert done.stdout and not Path(done.stdout.strip()).exists()


def lines_of(qtbot, window):
    dialog = window.findChild(MatchDialog)
    qtbot.waitUntil(lambda: not dialog.job.running, timeout=LONG)
    items = dialog.tree.findItems("*", Qt.MatchFlag.MatchWildcard | Qt.MatchFlag.MatchRecursive)
    return dialog, {item.text(0): item for item in items}


def choose(qtbot, window, line, name):
    dialog, items = lines_of(qtbot, window)
    centre = dialog.tree.visualItemRect(items[line]).center()
    qtbot.mouseClick(dialog.tree.viewport(), LEFT, pos=centre)
    (chooser,) = dialog.choosers
    chooser.showPopup()
    chooser.view().setCurrentIndex(chooser.model().index(chooser.findText(name), 0))
    qtbot.keyClick(chooser.view(), Qt.Key.Key_Return)


def met(qtbot, window):
    return {line: item.text(1) for line, item in lines_of(qtbot, window)[1].items()}


def test_a_match_is_corrected_and_undone(qtbot, window, club, rows, broken):
    use(qtbot, window, rows)
    broken()
    action(window, "Match Tables and Columns").trigger()
    by_name = met(qtbot, window)
    assert (by_name["Member"], by_name["Member lives in City"]) == ("members", "city")
    choose(qtbot, window, "Member lives in City", "home")
    assert (met(qtbot, window)["Member lives in City"], broken()) == ("home", [])
    qtbot.mouseClick(window.findChild(MatchDialog).by_name, LEFT)
    assert (met(qtbot, window), broken()) == (by_name, [HOMELESS])
    window.workspace.undo_stack.undo()
    assert met(qtbot, window)["Member lives in City"] == "home"


def test_data_with_other_names_is_matched_by_hand(qtbot, window, club, rows, broken):
    use(qtbot, window, rows.rename(rows.with_name("export.csv")))
    assert "named like anything in the model" in broken()[0]
    choose(qtbot, window, "Member", "export")  # the dialog has opened by itself
    assert broken() == [HOMELESS.replace("members", "export")]


def test_a_correction_that_is_stale_is_named_and_dropped(qtbot, window, club, rows, broken):
    gone = DataMatch(element="lives.1", table="members", columns=("town",))
    window.workspace.load(replace(club, data=DataLink(path=str(rows), matches=(gone,))))
    assert "members.town, which is not there" in broken()[0]
    action(window, "Match Tables and Columns").trigger()
    qtbot.mouseClick(lines_of(qtbot, window)[0].drop_stale, LEFT)
    assert broken() == [HOMELESS]


@contextmanager
def typing(qtbot, *entries):
    """Types a URL, unless it is None, and a password into each server dialog that comes."""
    waiting, faults = list(entries), []

    def look():
        if isinstance(dialog := QApplication.activeModalWidget(), ServerDialog):
            faults.append(dialog.fault.text())
            if not waiting:
                return dialog.reject()
            url, password = waiting.pop(0)
            if url:
                QApplication.clipboard().setText(url)
                dialog.url.selectAll()
                dialog.url.paste()
                assert "SECRET" not in dialog.url.text()
            qtbot.keyClicks(dialog.password, password)
            qtbot.keyClick(dialog.password, Qt.Key.Key_Return)

    timer = QTimer(interval=20)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield faults
        qtbot.waitUntil(lambda: not waiting, timeout=LONG)
    finally:
        timer.stop()


def test_a_server_is_contacted_only_when_named_and_its_password_is_nowhere(
    qtbot, window, club, broken, tmp_path, user_folders
):
    with running("postgresql") as engine:
        engine.run(
            "CREATE TABLE members (nr int, city text);"
            "INSERT INTO members VALUES (1, 'Graz'), (2, NULL), (3, NULL);"
        )
        add_user(engine, "ann", "SECRET")
        wrong = location_of(engine, "ann:SECRET2")
        with typing(qtbot, (wrong, ""), (None, "SECRET")) as faults:
            action(window, "Use Data on a Server").trigger()
        assert (broken(), faults) == ([HOMELESS], ["", "The server refused that password."])
        qtbot.wait(1500)  # for the journal
        save_document(window.workspace.document, path := tmp_path / "a.ormgrid")
        QSettings().sync()
        files = [path, *(each for each in user_folders.rglob("*") if each.is_file())]
        assert not [file for file in files if b"SECRET" in file.read_bytes()]
        shown = (f"{w.toolTip()} {w.windowTitle()}" for w in window.findChildren(QWidget))
        assert "SECRET" not in "".join([*shown, repr(window.workspace.data)])

        action(window, "Stop Using Data").trigger()
        window.workspace.undo_stack.undo()
        assert (window.workspace.data, sign(window)) == (None, "Data: postgres (not connected)")

        sessions = "SELECT sessions FROM pg_stat_database WHERE datname = 'postgres';"
        trusted = replace(club, data=DataLink(path=location_of(engine)))  # needs no password
        qtbot.waitUntil(lambda: worker().idle, timeout=LONG)
        (before,) = engine.run(f"SELECT pg_sleep(0.3) \\g /dev/null\n{sessions}")
        window.workspace.load(trusted)
        assert (broken(), window.workspace.data) == ([], None)
        assert int(engine.run(sessions)[0]) <= int(before) + 1  # the one that asked before
        with typing(qtbot, (None, "")):
            action(window, "Connect").trigger()
        assert (broken(), window.workspace.document) == ([HOMELESS], trusted)


@pytest.mark.parametrize("path", ["//host/share/a.db", r"\\host\share\a.db"])
def test_a_share_on_another_machine_waits_like_a_server(window, club, path):
    window.workspace.load(replace(club, data=DataLink(path=path)))
    assert window.workspace.data is None and "not connected" in sign(window)


def test_other_data_keeps_the_corrections_that_fit(qtbot, window, club, rows, broken, tmp_path):
    home = DataMatch(element="lives.1", table="members", columns=("home",))
    window.workspace.load(replace(club, data=DataLink(path=str(rows), matches=(home,))))
    current = window.findChild(DataSign).current
    for name, table, kept in (("same", MEMBERS, (home,)), ("less", [r[:2] for r in MEMBERS], ())):
        current.use(DataInUse(str(write_tables(tmp_path / name, members=table))))
        broken()
        assert window.workspace.document.data.matches == kept
