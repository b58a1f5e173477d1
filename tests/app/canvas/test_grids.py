import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

from ormcore.document import Document
from ormcore.grid_edits import new_grid
from ormgrid.canvas.widgets.type_list import TypeList
from support.build import orders
from support.canvas import LEFT, PLAIN, click_entry
from support.editing import type_lines


def types(canvas):
    return canvas.window.findChild(TypeList).list


def pick(canvas, name):
    listed = types(canvas)
    click_entry(listed.items, next(item for item in listed.shown() if item.text() == name))
    canvas.settle()


def tabs(canvas):
    return [canvas.page.tabs.tabText(at) for at in range(canvas.page.tabs.count())]


def test_the_list_leaves_reference_values_to_the_search(canvas):
    listed = types(canvas.show(orders(), "Customer"))
    names = ["Customer", "Line Info", "Order", "Product", "Date", "Quantity"]
    assert [item.text() for item in listed.shown()] == names
    canvas.press("Ctrl+F", "q", "u")
    assert [item.text() for item in listed.shown()] == ["Quantity", "Line Info is for Quantity"]
    canvas.press("Return")
    assert canvas.headings() == [["Quantity", "Line Info"]]


def test_browsing_piles_up_no_tabs(canvas):
    canvas.show(orders(), "Customer")
    for name in ("Order", "Product", "Date"):
        pick(canvas, name)
        assert tabs(canvas) == [name] and canvas.workspace.selection == name
        assert canvas.headings()[0][0] == name and canvas.scene.tables[0].rows
    assert canvas.step() == "Show Date" and canvas.workspace.undo_stack.isClean()


def test_a_grid_that_was_worked_on_is_kept_and_found_again(canvas):
    canvas.show(orders(), "Customer").press("Ctrl+2")
    worked_on = canvas.workspace.spec
    for name in ("Order", "Customer", "Product"):
        pick(canvas, name)
    assert tabs(canvas) == ["Customer", "Product"] and not canvas.workspace.undo_stack.isClean()
    pick(canvas, "Customer")
    assert canvas.workspace.spec == worked_on and canvas.page.tabs.currentIndex() == 0


def test_a_new_grid_outlasts_browsing(canvas):
    canvas.show(orders(), "Customer").press("Ctrl+T")
    pick(canvas, "Date")
    assert tabs(canvas) == ["Date", "Customer 2"]


def test_tabs_are_turned_renamed_dragged_and_closed(canvas):
    bar = canvas.show(orders(), "Customer", 2).page.tabs
    pick(canvas, "Product")
    QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(0).center())
    assert canvas.settle().spec.name == "Customer"

    QTest.mouseDClick(bar, LEFT, PLAIN, bar.tabRect(0).center())
    QTest.keyClicks(QApplication.focusWidget(), "R&D\r")
    assert canvas.workspace.spec.name == "R&D" and tabs(canvas) == ["R&&D", "Product"]

    start = bar.tabRect(0).center() - QPoint(12, 0)
    QTest.mousePress(bar, LEFT, PLAIN, start)
    for x in range(0, 140, 20):
        QTest.mouseMove(bar, start + QPoint(x, 0))
    QTest.mouseRelease(bar, LEFT, PLAIN, start + QPoint(140, 0))
    assert [spec.name for spec in canvas.workspace.document.grids] == ["Product", "R&D"]
    assert tabs(canvas) == ["Product", "R&&D"] and canvas.settle().spec.name == "R&D"

    QTest.mouseClick(bar.tabButton(0, QTabBar.ButtonPosition.RightSide), LEFT)
    assert tabs(canvas) == ["R&&D"] and canvas.step() == "Close grid Product"


def test_empty_states_say_what_to_do_next(canvas):
    empty = canvas.page.empty
    assert empty.isVisible() and "Open one" in empty.text()
    canvas.workspace.load(Document(orders()))
    assert empty.isVisible() and "Pick a type" in empty.text()
    QTest.keyClick(types(canvas).search, Qt.Key.Key_D)
    QTest.keyClick(types(canvas).search, Qt.Key.Key_Return)
    assert canvas.settle().spec.name == "Date" and not empty.isVisible()


def view_state(canvas):
    on_screen = [canvas.view.from_scene(item.frame).toRect() for item in canvas.scene.item.values()]
    return canvas.view.zoom, on_screen


@pytest.mark.parametrize("other", ["Customer", "Product"])
def test_each_tab_keeps_its_pan_and_zoom(canvas, other):
    schema = orders()
    grids = (new_grid(schema, "Customer", 3), new_grid(schema, other).but(name="Other"))
    canvas.workspace.load(Document(schema, grids))
    canvas.settle()
    fitted = view_state(canvas)
    canvas.press("Ctrl+=", "Ctrl+=")
    canvas.drag(QPoint(2, 2), QPoint(90, 40))
    chosen = view_state(canvas)
    canvas.press("Ctrl+PgDown")
    assert canvas.view.zoom == 1
    canvas.press("Ctrl+-", "Ctrl+Shift+PgUp", "Ctrl+PgDown")
    assert view_state(canvas) == chosen != fitted
    canvas.press("Ctrl+PgUp")
    assert canvas.view.zoom < 1
    canvas.workspace.load(Document(schema, grids))
    canvas.settle()
    assert canvas.view.zoom == pytest.approx(fitted[0], abs=0.05)


def test_a_new_column_comes_into_sight(canvas, qtbot):
    canvas.show(orders(), "Order")
    facts = [f"Order has Rather Long Name{letter}()" for letter in "ABCDEF"]
    type_lines(qtbot, canvas.window, *facts)
    canvas.settle()
    title = canvas.scene.rect_of(canvas.header("Order", "title", "Rather Long NameF"))
    assert canvas.view.viewport().rect().contains(canvas.view.from_scene(title).toRect())
