import pytest
from PySide6.QtCore import Qt

from ormcore.language.conditions import condition_phrase
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.condition_fields import condition_of
from ormcore.language.outline import constraints_at
from ormcore.schema.edits.constraints import remove_constraint
from support.conditions import RULED, defined, patients
from support.editing import LEFT, choose, click, inspect, named, ok_button, open_dialog, steps
from support.typed import said
from support.window import show_grid

OPENING = "Each HighRisk is by definition a Patient that "


def test_a_subtype_is_defined_in_the_inspector_as_one_step(qtbot, window):
    show_grid(qtbot, window, patients().done(), "Ward")
    click(qtbot, inspect(qtbot, window, "HighRisk"), "Define by a condition…")
    dialog = open_dialog(qtbot)
    choose(qtbot, dialog, "Condition", "has some Age")
    qtbot.keyClicks(dialog.then.rows[0].values, "old")
    assert not ok_button(dialog).isEnabled() and "does not fit" in dialog.preview.text()
    qtbot.keyClick(dialog.then.rows[0].values, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(dialog.then.rows[0].values, "65..")
    click(qtbot, dialog, "Add a condition")
    choose(qtbot, dialog.then.rows[1], "Condition", "smokes")
    choose(qtbot, dialog.then.rows[1], "And or or", "or")
    assert not dialog.then.rows[1].values.isEnabled()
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


def new_rule(qtbot, window, name):
    about = RULED[name].constraint["rule"].about
    show_grid(qtbot, window, remove_constraint(RULED[name], "rule"), about)
    click(qtbot, inspect(qtbot, window, about), "Add a rule with a condition…")
    return open_dialog(qtbot)


def assert_made(qtbot, window, dialog, name):
    sentence = verbalize_constraint(RULED[name], RULED[name].constraint["rule"])
    assert dialog.preview.text() == sentence
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert sentence in said(window.workspace.schema)
    assert steps(window) == ["Add conditional rule"]


def test_a_sent_parcel_has_a_date_and_only_a_sent_one(qtbot, window):
    dialog = new_rule(qtbot, window, "parcel")
    qtbot.keyClicks(dialog.where.rows[0].values, "sent")
    choose(qtbot, dialog, "What follows", "then, and only then, it…")
    assert_made(qtbot, window, dialog, "parcel")


def test_a_handle_is_unique_among_those_not_deleted(qtbot, window):
    dialog = new_rule(qtbot, window, "pilot")
    choose(qtbot, dialog.where, "Condition", "has some Deleted At")
    click(qtbot, dialog.where, "not")
    choose(qtbot, dialog, "What follows", "then no other such one has the same…")
    click(qtbot, dialog, "Handle")
    assert_made(qtbot, window, dialog, "pilot")


def test_a_key_on_a_text_can_ignore_case(qtbot, window):
    dialog = new_rule(qtbot, window, "pilot")
    choose(qtbot, dialog.where, "Condition", "has some Deleted At")
    choose(qtbot, dialog, "What follows", "then no other such one has the same…")
    assert not dialog.ignore_case.isEnabled()
    click(qtbot, dialog, "Handle")
    qtbot.keyClick(dialog.ignore_case, Qt.Key.Key_Space)
    assert "ignoring case" in dialog.preview.text()
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert any("ignoring case" in sentence for sentence in said(window.workspace.schema))


def test_a_link_has_no_reminders(qtbot, window):
    dialog = new_rule(qtbot, window, "note")
    qtbot.keyClicks(dialog.where.rows[0].values, "link")
    click(qtbot, dialog.then, "not")
    assert_made(qtbot, window, dialog, "note")


def test_two_values_are_compared(qtbot, window):
    dialog = new_rule(qtbot, window, "job")
    qtbot.keyClicks(dialog.where.rows[0].values, "done")
    choose(qtbot, dialog.then, "Condition", "has some Finished At")
    choose(qtbot, dialog.then, "Comparison", "≥")
    assert_made(qtbot, window, dialog, "job")


@pytest.mark.parametrize("name", RULED)
def test_a_rule_opens_as_it_stands_and_keeps_its_conditions_when_changed(qtbot, window, name):
    schema, rule = RULED[name], RULED[name].constraint["rule"]
    show_grid(qtbot, window, schema, rule.about)
    at = constraints_at(schema, rule.about).index(rule)
    click(qtbot, inspect(qtbot, window, rule.about), "Edit constraint", at)
    dialog = open_dialog(qtbot)
    rebuilt = condition_of(schema, [row.fields() for row in dialog.where.rows])
    assert condition_phrase(schema, rebuilt) == condition_phrase(schema, rule.where)
    dialog.deontic.click()
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert window.workspace.schema.constraint["rule"] == rule.but(deontic=True)
