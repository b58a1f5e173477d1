import random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from ormgrid.canvas.painting.table_item import TableItem
from support.build import orders
from support.window import action

KEYS = ["Ctrl+1", "Ctrl+2", "Ctrl+]", "Ctrl+[", "Ctrl+T", "Ctrl+L", "Ctrl+Shift+L", "Ctrl+Shift+R"]
KEYS += ["Alt+Left", "Alt+Right", "Alt+Shift+Down", "Ctrl+PgUp", "Ctrl+Shift+PgUp", "Ctrl+Z"]


def edit_at_random(canvas, chance):
    layout = chance.choice(list(canvas.scene.item.values())).layout
    title = chance.choice(layout.titles[0])
    way = chance.random()
    if way < 0.5 and layout.controls:
        canvas.click(chance.choice(layout.controls))
        if picker := canvas.picker():
            QTest.keyClick(picker.list.search, Qt.Key.Key_Return)
    elif way < 0.65:
        start = canvas.point(title)
        canvas.drag(start, start + QPoint(chance.randint(-200, 200), chance.randint(-50, 50)))
    else:
        canvas.click(title)
        canvas.press(chance.choice(KEYS))
    canvas.settle()


@pytest.mark.parametrize("seed", range(2))
def test_random_edits_all_undone_restore_the_document(canvas, seed):
    workspace, chance = canvas.show(orders(), "Customer", 2).workspace, random.Random(seed)
    first = workspace.document, workspace.grid.tables
    for _ in range(30):
        edit_at_random(canvas, chance)
    last, steps = workspace.document, workspace.undo_stack.index()
    assert steps >= 10 and last != first[0]
    canvas.press(*["Ctrl+Z"] * steps)
    assert (workspace.document, workspace.grid.tables) == first
    canvas.press(*["Ctrl+Shift+Z"] * steps)
    assert workspace.document == last


def test_undo_names_its_step_in_the_menu_but_not_on_the_toolbar(canvas, window):
    assert not action(window, "Undo").isEnabled()
    canvas.show(orders(), "Customer").click(canvas.header("Customer", "remove", "Order"))
    undo = action(window, "Undo Remove Order")
    assert window.toolbar.widgetForAction(undo).text() == "Undo"
    QTest.mouseClick(window.toolbar.widgetForAction(undo), Qt.MouseButton.LeftButton)
    assert action(window, "Redo Remove Order").isEnabled()


def test_five_hundred_edits_leave_no_items_behind(canvas):
    workspace = canvas.show(orders(), "Customer", 3).workspace
    specs = [workspace.spec]
    canvas.click(canvas.header("Order", "remove", "Line Info"))
    specs.append(workspace.spec)
    for turn in range(500):
        workspace.edit_grid("Edit", specs[turn % 2])
    assert len(canvas.scene.items()) == len(canvas.settle().tables) == 2
    assert all(isinstance(item, TableItem) for item in canvas.scene.items())


def test_a_table_that_did_not_change_keeps_its_item(canvas):
    first = canvas.show(orders(), "Customer", 2).scene.item["0"]
    canvas.click(canvas.header("Order", "explode", "Line Info"))
    assert canvas.scene.item["0"] is first
