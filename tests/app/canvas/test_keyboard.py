from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ormgrid.canvas.input.navigation import MOVES, neighbour
from support.build import orders


def test_focus_on_a_cell_shows_the_same_as_hover(canvas):
    canvas.show(orders(), "Customer", 3).hover(canvas.layout("Customer").cell(1, 1))
    hovered = canvas.view.links, canvas.view.tooltip.text
    canvas.move(QPoint(2, 2))
    assert not canvas.view.links.arrows
    canvas.press("Home", "Down", "Right")
    assert (canvas.view.links, canvas.view.tooltip.text) == hovered and hovered[0].arrows
    assert hovered[1] in canvas.view.accessibleDescription()


def test_the_arrow_keys_reach_every_cell_title_and_mark(canvas):
    canvas.show(orders(), "Customer", 3).click(canvas.header("Order", "explode", "Line Info"))
    reached = [canvas.layout("Customer").cell(0, 0)]
    for part in reached:
        onward = (neighbour(canvas.scene, part, key) for key in MOVES[:4])
        reached += [other for other in dict.fromkeys(onward) if other not in reached]
    for item in canvas.scene.item.values():
        layout = item.layout
        wanted = [
            s
            for s in layout.header_parts()
            if s.kind in ("title", "bar", "dot", "external", "count", "sharing")
        ]
        wanted += layout.cells()
        assert set(wanted) <= set(reached)


def test_a_grid_is_built_and_arranged_without_the_mouse(canvas):
    canvas.show(orders(), "Customer").press("Home", "Right", "Ctrl+E")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Space, Qt.Key.Key_Down, Qt.Key.Key_Space):
        QTest.keyClick(canvas.picker().focusWidget(), key)
    QTest.keyClick(canvas.picker().focusWidget(), Qt.Key.Key_Return)
    canvas.settle()
    canvas.press("PgDown", "End", "Alt+Left")
    assert canvas.headings()[1] == ["Order", "Line Info", "Date"]
    canvas.press("Alt+Down")
    assert canvas.headings()[1] == ["Order", "Order", "Product", "Date"]
    canvas.press("Alt+Up", "Del")
    assert canvas.headings()[1] == ["Order", "Date"]
    top = canvas.scene.item[canvas.scene.tables[1].id].y()
    canvas.press("Alt+Shift+Down")
    assert canvas.scene.item[canvas.scene.tables[1].id].y() > top


def test_space_switches_the_focused_mark_and_the_focus_stays_on_it(canvas):
    canvas.show(orders(), "Customer").press("Home", "Up", "Up", "Home")
    bar = canvas.mark("Customer", "bar", "places.0")
    assert canvas.view.pointer.focused == bar
    canvas.press("Space")
    assert len(canvas.workspace.schema.uniqueness_of("places")) == 2
    canvas.press("Space")
    assert len(canvas.workspace.schema.uniqueness_of("places")) == 1


def test_delete_in_the_search_field_removes_no_column(canvas):
    canvas.show(orders(), "Customer").press("Home", "Right", "Ctrl+F", "Del")
    assert canvas.step() == ""


def test_the_context_menu_offers_what_applies_to_the_column(canvas):
    point = canvas.show(orders(), "Order").point(canvas.header("Order", "title", "Line Info"))
    canvas.hover(canvas.header("Order", "title", "Line Info"))
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, canvas.view.mapToGlobal(point))
    QApplication.sendEvent(canvas.view.viewport(), event)
    menu = QApplication.activePopupWidget()
    enabled = {action.iconText(): action.isEnabled() for action in menu.actions()}
    assert not canvas.view.tooltip.text  # the menu would half cover it
    menu.close()
    assert enabled["Explode"] and enabled["Remove Column"] and not enabled["Collapse"]
