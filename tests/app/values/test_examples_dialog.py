import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from ormgrid.values import dialog as dialog_module
from ormgrid.values.dialog import ExamplesDialog
from support.build import orders
from support.window import action, settled, show_grid


@pytest.fixture
def dialog(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer", depth=2)
    action(window, "Example Values").trigger()
    return window.findChild(ExamplesDialog)


def ok_button(dialog):
    return dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)


def shown(qtbot, window):
    tables = settled(qtbot, window).tables
    return {cell.text for table in tables for row in table.rows for cell in row}


def paste(qtbot, dialog, text):
    QApplication.clipboard().setText(text)
    qtbot.keyClick(dialog.values, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def test_changes_to_several_types_are_one_undo_step(qtbot, window, dialog):
    before = window.workspace.document
    assert dialog.types.currentText() == "Customer (.name)"
    qtbot.keyClicks(dialog.values, "Ann")
    assert dialog.verdict.text().startswith("Grids use: Ann, Alex")
    qtbot.keyClick(dialog.types, Qt.Key.Key_Down)
    paste(qtbot, dialog, "Order\tDate\n1\t13/02/2026\n2\t01/03/2026\n")
    dialog.domain_size.selectAll()
    qtbot.keyClicks(dialog.domain_size, "2")
    qtbot.mouseClick(ok_button(dialog), Qt.MouseButton.LeftButton)
    assert {"Ann", "2026-02-13", "2026-03-01"} <= shown(qtbot, window)
    assert window.workspace.schema.types["Date"].domain_size == 2
    assert window.workspace.undo_stack.count() == 1
    window.workspace.undo_stack.undo()
    assert window.workspace.document == before


def test_an_unfit_value_blocks_ok_and_says_why(qtbot, dialog):
    dialog.types.setCurrentText("Quantity")
    paste(qtbot, dialog, "3\n<b>many")
    assert dialog.verdict.text().startswith("Line 2: “<b>many” does not fit Quantity")
    assert not ok_button(dialog).isEnabled()


def test_what_a_paste_skips_or_changes_is_shown_before_ok(qtbot, dialog):
    dialog.types.setCurrentText("Quantity")
    assert not dialog.notes.isVisible()
    paste(qtbot, dialog, "Pieces\n1 200\n7\n07")
    assert dialog.values.lines == ["1200", "7"]
    assert dialog.notes.isVisible()
    assert dialog.notes.toPlainText().split("\n")[1:] == [
        "Line 1: skipped “Pieces” as a heading.",
        "Line 2: read “1 200” as “1200”.",
        "Line 4: skipped “07”, which repeats line 3.",
    ]


def test_pasted_lines_do_not_run_into_the_line_at_the_cursor(qtbot, dialog):
    qtbot.keyClicks(dialog.values, "Ann")
    qtbot.keyClick(dialog.values, Qt.Key.Key_Home)
    paste(qtbot, dialog, "Bob\nCy")
    assert dialog.values.lines == ["Bob", "Cy", "Ann"]


def test_an_ambiguous_paste_gets_a_message_and_changes_nothing(qtbot, dialog):
    dialog.types.setCurrentText("Date")
    paste(qtbot, dialog, "01/02/2026\n03/04/2026")
    assert "could be 2026-02-01 or 2026-01-02" in dialog.verdict.text()
    assert dialog.values.lines == [""]


def test_a_csv_file_with_unknown_headings_asks_for_the_column(qtbot, dialog, monkeypatch, tmp_path):
    path = tmp_path / "my prices.csv"
    path.write_text("Ware;Menge\r\nLampe;3\r\nTisch;12\r\n", encoding="utf-16")
    monkeypatch.setattr(dialog_module, "choose_to_open", lambda *_: path)
    dialog.types.setCurrentText("Quantity")

    def choose_second():
        chooser = QApplication.activeModalWidget()
        chooser.setTextValue("2: Menge")
        chooser.accept()

    QTimer.singleShot(0, choose_second)
    qtbot.mouseClick(dialog.load_button, Qt.MouseButton.LeftButton)
    assert dialog.values.lines == ["3", "12"]


def test_a_legacy_code_page_gets_a_message(dialog, tmp_path):
    (tmp_path / "a.csv").write_bytes("Ann\nZoë\n".encode("cp1252"))
    dialog.values.load(tmp_path / "a.csv")
    assert dialog.verdict.text().startswith("a.csv: line 2:")


def test_escape_leaves_the_document_alone(qtbot, window, dialog):
    qtbot.keyClicks(dialog.values, "Ann")
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert window.workspace.undo_stack.count() == 0


def test_typed_values_can_be_forgotten(qtbot, window):
    schema = orders()
    typed = schema.types["Customer_name"].but(replacements=(("Alex", "Zoe"),))
    types = schema.types | {typed.id: typed}
    show_grid(qtbot, window, schema.but(object_types=tuple(types.values())), "Customer")
    action(window, "Example Values").trigger()
    dialog = window.findChild(ExamplesDialog)
    qtbot.keyClick(dialog.keep_typed, Qt.Key.Key_Space)
    qtbot.mouseClick(ok_button(dialog), Qt.MouseButton.LeftButton)
    assert window.workspace.schema == schema


def test_an_empty_schema_says_what_to_do(qtbot, window):
    with qtbot.waitSignal(window.workspace.refused) as refusal:
        action(window, "Example Values").trigger()
    assert "Add a value type" in refusal.args[0]
