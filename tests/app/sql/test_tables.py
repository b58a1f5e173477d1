"""A database for a model, from the command line and in the window."""

import sqlite3
from contextlib import closing

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QPushButton

from ormcore.document import Document
from ormcore.formats.document.writer import save_document
from ormgrid.cli.main import main
from ormgrid.sql.tables_dialog import TablesDialog
from support.build import Build
from support.dialogs import answering
from support.window import action, open_path


@pytest.fixture
def model(tmp_path):
    build = Build().entity("Person", "nr", "integer").subtype("Doctor", "Person").value("Licence")
    build.fact("has", "Doctor", "Licence", unique="0", mandatory="0")
    save_document(Document(build.done()), tmp_path / "clinic.ormgrid")
    return tmp_path / "clinic.ormgrid"


def rows(path, table):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(f"SELECT * FROM {table}").fetchall()


def test_the_test_data_fits_the_tables_of_the_same_options(model, capsys):
    for command in ("ddl", "testdata"):
        assert main([command, str(model), "--to", "sqlite", "--separate", "doctor"]) == 0
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        connection.executescript(capsys.readouterr().out)
        assert connection.execute("SELECT licence FROM doctor").fetchall()


def test_a_database_that_has_been_used_is_not_replaced(model, capsys):
    command = ["ddl", str(model), "--test-data", "-o", str(path := model.with_suffix(".db"))]
    assert main(command) == 0
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute("INSERT INTO person VALUES (-7, 'mine')")
    assert main(command) == 2
    assert (-7, "mine") in rows(path, "person")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--separate", "Nurse"], "there is no subtype 'Nurse'. Choose from Doctor"),
        (["--to", "oracle"], "There is no dialect 'oracle'"),
        (["--to", "mysql", "-o", "x.db"], "only SQLite has database files"),
    ],
)
def test_wrong_options_are_explained(model, capsys, options, message):
    assert main(["ddl", str(model), *options]) == 2
    assert message in capsys.readouterr().err


def test_the_preview_follows_the_choices_and_is_saved_as_a_database(qtbot, window, model):
    open_path(qtbot, window, model)
    action(window, "Create Database").trigger()
    dialog = window.findChild(TablesDialog)

    def wait_for(text):
        qtbot.waitUntil(lambda: text in dialog.editor.toPlainText(), timeout=60_000)

    wait_for("in PostgreSQL")
    assert "TABLE doctor" not in dialog.editor.toPlainText()
    qtbot.keyClick(dialog.dialects, Qt.Key.Key_End)
    dialog.subtypes.setCurrentRow(0)
    qtbot.keyClick(dialog.subtypes, Qt.Key.Key_Space)
    qtbot.mouseClick(dialog.rows, Qt.MouseButton.LeftButton, pos=QPoint(8, 8))
    wait_for("INSERT INTO doctor")
    assert window.workspace.document.separate == ("Doctor",)
    dialog.setProperty("answered", True)
    (button,) = (b for b in dialog.findChildren(QPushButton) if "SQLite" in b.text())
    with answering(qtbot, path := model.with_suffix(".db")):  # not the ending that is suggested
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    assert rows(path, "doctor")
    window.workspace.undo_stack.undo()
    assert window.workspace.document.separate == ()
