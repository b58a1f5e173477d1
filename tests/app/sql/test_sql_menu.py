"""The SQL menu of the window."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog, QPushButton

from ormcore.formats.document.bundled import bundled_models
from ormcore.resource_files import resource_path
from ormcore.schema.edits.constraints import toggle_mandatory, toggle_uniqueness
from ormgrid.sql.script_dialog import ScriptDialog
from support.dialogs import answering
from support.sql import rules
from support.window import action, open_path

LIBRARY = resource_path("sql") / "Library.sql"


def shown(qtbot, window, command):
    action(window, command).trigger()
    qtbot.waitUntil(lambda: window.findChild(ScriptDialog) is not None, timeout=60_000)
    return window.findChild(ScriptDialog)


def click(qtbot, dialog, text):
    (button,) = (b for b in dialog.findChildren(QPushButton) if b.text().replace("&", "") == text)
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


@pytest.fixture
def library(qtbot, window):
    open_path(qtbot, window, LIBRARY)
    return window


def test_a_migration_is_offered_only_for_a_schema_from_sql(qtbot, library):
    assert action(library, "Migration Script").isEnabled()
    assert action(library, "PostgreSQL").isChecked()
    open_path(qtbot, library, bundled_models()[0])
    assert not action(library, "Migration Script").isEnabled()
    assert not action(library, "PostgreSQL").isEnabled()


def test_mending_the_two_faults_of_the_example_gives_their_migration(qtbot, library, tmp_path):
    schema = toggle_uniqueness(library.workspace.schema, ["members/card_number:1"])
    library.workspace.edit_schema("Mend", toggle_mandatory(schema, "loans/member_id:0"))
    dialog = shown(qtbot, library, "Migration Script")
    script = dialog.editor.toPlainText()
    assert "ALTER TABLE loans ALTER COLUMN member_id SET NOT NULL;" in script
    assert "UNIQUE (card_number);" in script
    box = dialog.findChild(QCheckBox)
    qtbot.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(8, box.height() // 2))
    script = dialog.editor.toPlainText()
    assert "INDEX CONCURRENTLY" in script
    click(qtbot, dialog, "Copy")
    assert QApplication.clipboard().text() == script
    dialog.setProperty("answered", True)
    with answering(qtbot, tmp_path / "migration.sql"):
        click(qtbot, dialog, "Save…")
    assert (tmp_path / "migration.sql").read_text() == script


def test_test_data_is_saved_as_csv_files_and_never_over_a_schema(
    qtbot, library, tmp_path, monkeypatch
):
    (mine := tmp_path / "schema.sql").write_text("CREATE TABLE mine (x int);")
    dialog = shown(qtbot, library, "Test Data")
    assert "in 6 tables" in dialog.summary.text()
    dialog.setProperty("answered", True)
    with answering(qtbot, mine, "Cancel") as texts:
        click(qtbot, dialog, "Save…")
    assert "Replace schema.sql?" in texts[-1]
    assert mine.read_text() == "CREATE TABLE mine (x int);"
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    click(qtbot, dialog, "Save as CSV Files…")
    assert (tmp_path / "loans.csv").read_text().startswith("id,member_id,copy_id,lent_on,due_on\n")


def test_another_dialect_reads_the_script_again_as_one_undo_step(qtbot, window, tmp_path):
    (path := tmp_path / "t.sql").write_text("CREATE TABLE t (id int PRIMARY KEY, b int UNIQUE);")
    open_path(qtbot, window, path)
    action(window, "SQL Server").trigger()
    one_null = "At most one T has no B."
    qtbot.waitUntil(lambda: one_null in rules(window.workspace.schema), timeout=60_000)
    assert window.workspace.document.source.dialect_named
    window.workspace.undo_stack.undo()
    assert action(window, "PostgreSQL").isChecked()
