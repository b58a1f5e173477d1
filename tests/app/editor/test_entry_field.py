from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ormcore.document import Document
from ormgrid.worker.job import Job
from support.build import orders
from support.editing import steps, type_lines
from support.typed import said, typed
from support.window import settled, show_grid


def titles(qtbot, window):
    tables = settled(qtbot, window).tables
    return [[c.title for group in table.groups for c in group.columns] for table in tables]


def test_typed_fact_types_grow_one_grid_from_an_empty_window(qtbot, window):
    entry = type_lines(
        qtbot, window, "Customer(.name) places Order(.nr)", "Order was placed on Date(:date)"
    )
    assert titles(qtbot, window) == [["Customer", "Order"], ["Order", "Date"]]
    assert entry.text() == "" and entry.hasFocus()
    assert window.workspace.selection == window.workspace.schema.fact_types[-1].id
    assert steps(window) == ["Add Customer places Order", "Add Order was placed on Date"]
    window.workspace.undo_stack.setIndex(0)
    assert window.workspace.document == Document()


def test_an_unrelated_fact_type_starts_a_grid_and_a_known_one_is_only_shown(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    type_lines(qtbot, window, "Order was placed on Date")
    assert window.workspace.schema == orders()
    assert titles(qtbot, window) == [["Customer", "Order"], ["Order", "Date"]]
    type_lines(qtbot, window, "Van(.nr) is in Depot(.name)")
    assert [each.name for each in window.workspace.document.grids] == ["Customer", "Van"]
    assert titles(qtbot, window) == [["Van", "Depot"]]


def test_a_refused_line_stays_with_the_fault_marked(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    entry = type_lines(qtbot, window, "Van takes Order(.code)")
    assert entry.selectedText() == "Order(.code)" and steps(window) == []
    assert entry.note.isVisible() and entry.note.refusing
    assert "Column 11: Order is already identified by (.nr)" in entry.note.text()
    qtbot.keyClick(entry, Qt.Key.Key_Escape)
    assert entry.text() == "" and not entry.note.isVisible()


def test_the_down_key_takes_an_offered_sentence(qtbot, window):
    facts = ("Pet(.nr) sees Vet(.nr)", "Pet is in Ward(.nr)", "Ward employs Vet", "Ward pays Vet")
    window.workspace.load(Document(typed(*facts)))
    entry = type_lines(qtbot, window, "If some Pet sees some Vet then that Pet ... that Vet")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(entry, key)
    rule = "If some Pet sees some Vet then that Pet is in some Ward that pays that Vet."
    assert rule in said(window.workspace.schema) and entry.text() == ""


def test_the_note_says_how_the_line_is_understood_while_it_is_typed(qtbot, window):
    entry = type_lines(qtbot, window)
    qtbot.keyClicks(entry, "[<b>] runs")
    qtbot.waitUntil(lambda: "New: entity type <b> (no identifier yet)" in entry.note.text())
    assert entry.note.textFormat() == Qt.TextFormat.PlainText and entry.note.isVisible()


def test_tab_and_the_arrow_keys_complete_a_known_name(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    entry = type_lines(qtbot, window)
    popup = entry.suggestions.popup()
    qtbot.keyClicks(entry, "li")
    assert popup.isVisible()
    qtbot.keyClick(popup, Qt.Key.Key_Tab)
    qtbot.keyClicks(entry, " is meant for Cu")
    qtbot.keyClick(popup, Qt.Key.Key_Down)
    qtbot.keyClick(popup, Qt.Key.Key_Return)
    assert entry.text() == "Line Info is meant for Customer" and steps(window) == []


def test_enter_adds_the_line_as_typed_while_no_suggestion_is_marked(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    entry = type_lines(qtbot, window)
    qtbot.keyClicks(entry, "Order is on Line")
    qtbot.keyClick(entry.suggestions.popup(), Qt.Key.Key_Return)
    assert steps(window) == ["Add Order is on Line"]


def paste(qtbot, entry, text):
    QApplication.clipboard().setText(text)
    qtbot.keyClick(entry, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClick(entry, Qt.Key.Key_Return)


def test_pasted_lines_are_one_undo_step(qtbot, window):
    entry = type_lines(qtbot, window)
    paste(qtbot, entry, "Ward(.nr) has some Bed(.nr)\r\nBed has at most one Price\r\n")
    qtbot.waitUntil(lambda: entry.text() == "")
    assert titles(qtbot, window) == [["Ward", "Bed"], ["Bed", "Price"]]
    assert steps(window) == ["Add 2 lines"] and entry.text() == ""


def test_pasted_lines_with_a_mistake_all_stay_in_the_field(qtbot, window):
    entry, text = (
        type_lines(qtbot, window),
        "[Ward 🏥] has Bed(.nr)\nBed(.code) is free\nBed is low",
    )
    paste(qtbot, entry, text)
    qtbot.waitUntil(lambda: entry.note.refusing)
    assert (entry.text(), entry.selectedText(), steps(window)) == (text, "Bed(.code)", [])
    assert "Line 2, column 1: Bed is already identified" in entry.note.text()


def test_pasted_lines_do_not_undo_an_edit_that_was_made_meanwhile(qtbot, window):
    entry, text = type_lines(qtbot, window), "Ward(.nr) has Bed(.nr)\nBed is free"
    paste(qtbot, entry, text)
    window.workspace.apply("Edit", Document(orders()))
    qtbot.waitUntil(lambda: entry.note.refusing)
    assert (entry.text(), window.workspace.schema) == (text, orders())
    qtbot.keyClick(entry, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: steps(window) == ["Edit", "Add 2 lines"])


def test_escape_stops_pasted_lines(qtbot, window):
    entry = type_lines(qtbot, window)
    paste(qtbot, entry, "Ward(.nr) has Bed(.nr)\nBed is free")
    qtbot.keyClick(entry, Qt.Key.Key_Escape)
    assert not any(job.running for job in entry.findChildren(Job))
    assert steps(window) == [] and not entry.note.isVisible()
