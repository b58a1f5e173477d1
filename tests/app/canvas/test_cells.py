from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from support.build import Build, orders


def editor(canvas):
    return next((e for e in canvas.view.findChildren(QLineEdit) if e.isVisible()), None)


def test_a_value_typed_into_a_cell_changes_everywhere(canvas):
    canvas.show(orders(), "Customer", 2)
    old = canvas.texts("Customer", 1)[0]
    canvas.double_click(canvas.layout("Customer").cell(0, 1))
    QTest.keyClicks(editor(canvas), "777\r")
    canvas.settle()
    for texts in (canvas.texts("Customer", 1), canvas.texts("Order", 0)):
        assert texts[0] == "777"
    assert canvas.step() == f"Change {old} to 777"
    assert editor(canvas) is None and canvas.view.hasFocus()


def test_a_refused_value_stays_in_the_field_with_the_reason(canvas):
    canvas.show(orders(), "Customer").press("Home", "Right", "F2")
    QTest.keyClicks(editor(canvas), "many\r")
    assert editor(canvas).text() == "many" and "many" in canvas.page.refusal.reason.text()
    canvas.press("Esc")
    assert editor(canvas) is None and canvas.step() == ""


def test_typing_starts_an_edit(canvas):
    canvas.show(orders(), "Customer").press("Home")
    QTest.keyClick(canvas.view, "Z")
    QTest.keyClicks(editor(canvas), "oe\r")
    canvas.settle()
    assert canvas.texts("Customer", 0)[0] == "Zoe"


def test_a_blank_and_a_composite_cannot_be_edited(canvas):
    canvas.show(orders(), "Order")
    for row, leaf, reason in ((0, 3, "Explode"), (1, 1, "no value")):
        canvas.double_click(canvas.layout("Order").cell(row, leaf))
        assert editor(canvas) is None and reason in canvas.page.refusal.reason.text()


def test_a_dragged_block_of_cells_is_copied_with_tabs_between(canvas):
    layout = canvas.show(orders(), "Order").layout("Order")
    canvas.drag(canvas.point(layout.cell(2, 2)), canvas.point(layout.cell(0, 1)))
    canvas.press("Ctrl+C")
    expected = [[cell.text for cell in row[1:3]] for row in layout.table.rows[:3]]
    assert [line.split("\t") for line in QApplication.clipboard().text().split("\n")] == expected


def test_shift_click_and_select_all_widen_the_selection(canvas):
    layout = canvas.show(orders(), "Customer").layout("Customer")
    canvas.click(layout.cell(0, 0))
    canvas.click(layout.cell(1, 1), Qt.KeyboardModifier.ShiftModifier)
    canvas.press("Shift+Down")
    assert canvas.view.pointer.selected_cells() == ([0, 1, 2], [0, 1])
    canvas.press("Ctrl+A")
    assert canvas.view.pointer.selected_cells() == (list(layout.strip.rows), [0, 1])


def test_copying_a_header_copies_the_table_and_formulas_stay_text(canvas):
    build = Build().value("=A", examples=("=1+1",)).value("B").fact("has", "=A", "B")
    canvas.show(build.done(), "=A").click(canvas.header("=A", "title", "B"))
    canvas.press("Ctrl+C")
    lines = QApplication.clipboard().text().split("\n")
    assert lines[0] == "'=A\tB" and any(line.startswith("'=1+1\t") for line in lines)
