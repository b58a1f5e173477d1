from PySide6.QtCore import Qt

from support.conditions import defined, patients
from support.editing import LEFT, choose, click, inspect, named, ok_button, open_dialog, steps
from support.typed import said
from support.window import show_grid

OPENING = "Each HighRisk is by definition a Patient that "


def test_a_subtype_is_defined_in_the_inspector_as_one_step(qtbot, window):
    show_grid(qtbot, window, patients().done(), "Ward")
    click(qtbot, inspect(qtbot, window, "HighRisk"), "Define by a condition…")
    dialog = open_dialog(qtbot)
    choose(qtbot, dialog, "Condition", "has some Age")
    qtbot.keyClicks(dialog.rows[0].values, "old")
    assert not ok_button(dialog).isEnabled() and "does not fit" in dialog.preview.text()
    qtbot.keyClick(dialog.rows[0].values, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(dialog.rows[0].values, "65..")
    click(qtbot, dialog, "Add a condition")
    choose(qtbot, dialog.rows[1], "Condition", "smokes")
    choose(qtbot, dialog.rows[1], "And or or", "or")
    assert not dialog.rows[1].values.isEnabled()
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert f"{OPENING}has Age at least 65 or smokes." in said(window.workspace.schema)
    assert steps(window) == ["Define HighRisk"]


def test_a_definition_opens_as_it_stands_and_loses_a_condition(qtbot, window):
    show_grid(qtbot, window, defined(HighRisk="is of Gender 'F' and smokes"), "Ward")
    inspector = inspect(qtbot, window, "HighRisk")
    assert not named(inspector, "Define by a condition…")
    click(qtbot, inspector, "Edit constraint")
    dialog = open_dialog(qtbot)
    assert dialog.preview.text() == f"{OPENING}is of Gender 'F' and smokes."
    click(qtbot, dialog, "Remove this condition", 0)
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert f"{OPENING}smokes." in said(window.workspace.schema)
