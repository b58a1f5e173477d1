import pytest
from PySide6.QtCore import Qt

from ormcore.document import Document
from ormcore.language.readings import fact_phrase
from ormcore.schema.elements import DataType
from ormcore.schema.identification import idf_objs
from support.build import Build, orders
from support.dialogs import answering
from support.editing import (
    LEFT,
    choose,
    click,
    inspect,
    named,
    ok_button,
    open_dialog,
    retype,
    steps,
    tick,
)
from support.typed import said, type_id, typed
from support.window import action, settled, show_grid


@pytest.fixture
def workspace(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer", 2)
    return window.workspace


def test_a_rename_is_one_step_and_the_grid_follows(qtbot, window, workspace):
    tree = workspace.spec.tree
    retype(qtbot, inspect(qtbot, window, "Customer"), "Name", "Client")
    assert steps(window) == ["Rename to Client"]
    assert (workspace.spec.name, workspace.spec.tree) == ("Client", tree)
    assert settled(qtbot, window).tables[0].groups[0].columns[0].title == "Client"
    workspace.undo_stack.undo()
    qtbot.waitUntil(lambda: named(window, "Name")[0].text() == "Customer")


def test_a_refused_text_stays_with_the_reason_and_a_refused_tick_springs_back(
    qtbot, window, workspace
):
    inspector = inspect(qtbot, window, "Order")
    field = retype(qtbot, inspector, "Name", "Order{1}")
    assert field.text() == "Order{1}" and "cannot contain" in inspector.notice.text()
    qtbot.keyClick(field, Qt.Key.Key_Escape)
    assert field.text() == "Order"
    click(qtbot, inspector, "Independent")
    assert "has a mandatory role" in inspector.notice.text() and inspector.notice.isVisible()
    assert not named(inspector, "Independent")[0].isChecked() and steps(window) == []


def test_allowed_values_and_a_data_type_reach_the_examples(qtbot, window, workspace):
    inspector = inspect(qtbot, window, "Order")
    choose(qtbot, inspector, "Data type", "text")
    retype(qtbot, inspector, "Length", "2")
    assert workspace.schema.types["Order_nr"].data_type == DataType(kind="text", length=2)
    retype(qtbot, inspector, "Allowed values", "A1, B2, toolong")
    assert "Column 9: 'toolong' does not fit" in inspector.notice.text()
    retype(qtbot, inspector, "Allowed values", "A1, B2, C3")
    population = settled(qtbot, window).examples.population
    assert {population.values[k] for k in population.instances["Order_nr"]} == {"A1", "B2", "C3"}
    retype(qtbot, inspector, "Allowed values", "")
    assert len(steps(window)) == 4 and workspace.schema.constraints == orders().constraints


def test_a_new_type_becomes_a_subtype_and_stops_being_one(qtbot, window, workspace):
    action(window, "New Object Type").trigger()
    dialog = open_dialog(qtbot)
    assert not ok_button(dialog).isEnabled()
    qtbot.keyClicks(dialog.name, "Member")
    qtbot.keyClicks(dialog.mode, ".nr")
    assert "identified by its Member nr" in dialog.preview.text()
    qtbot.mouseClick(ok_button(dialog), LEFT)
    member = type_id(workspace.schema, "Member")
    assert workspace.selection == member
    inspector = inspect(qtbot, window, member)
    choose(qtbot, inspector, "Add a supertype", "Customer")
    assert workspace.schema.supertypes(member) == ["Customer"]
    click(qtbot, inspector, "Remove supertype")
    assert steps(window) == ["Add Member", "Add supertype Customer", "Remove supertype Customer"]


def test_an_identifier_is_chosen_from_the_roles(qtbot, window):
    schema = typed("Room is in Building(.name)", "Room has Number(:integer)")
    room = type_id(schema, "Room")
    show_grid(qtbot, window, schema, room)
    click(qtbot, inspect(qtbot, window, room), "Edit identifier")
    dialog = open_dialog(qtbot)
    tick(qtbot, dialog, "“Room is in Building”", "“Room has Number”")
    assert dialog.preview.text().startswith(
        "Each Room is identified by its Building and its Number"
    )
    qtbot.mouseClick(ok_button(dialog), LEFT)
    assert idf_objs(window.workspace.schema, room) == (
        type_id(schema, "Building"),
        type_id(schema, "Number"),
    )
    assert settled(qtbot, window).tables[0].groups[0].columns[0].can_explode


def test_readings_are_added_changed_and_removed(qtbot, window, workspace):
    inspector = inspect(qtbot, window, "dated")
    assert retype(qtbot, inspector, "Add a reading", "Date is the day of Order").text() == ""
    retype(qtbot, inspector, "Reading 1", "Order came in on Date")
    assert fact_phrase(workspace.schema, "dated") == "Order came in on Date"
    click(qtbot, inspector, "Remove reading")
    assert fact_phrase(workspace.schema, "dated") == "Date is the day of Order"
    assert len(steps(window)) == 3


def test_a_fact_type_is_objectified_and_its_roles_are_edited(qtbot, window, workspace):
    inspector = inspect(qtbot, window, "dated")
    retype(qtbot, inspector, "Objectified as", "Dating")
    assert workspace.schema.objectifier["dated"].name == "Dating"
    choose(qtbot, inspector, "Role", "Date")
    retype(qtbot, inspector, "Role name", "day")
    choose(qtbot, inspector, "Played by", "Quantity")
    role = workspace.schema.roles["dated.1"]
    assert (role.name, role.player) == ("day", "Quantity")
    with answering(qtbot, "Remove") as asked:
        retype(qtbot, inspector, "Objectified as", "")
    assert "The identifier of Dating" in asked[0] and not workspace.schema.objectifier


def test_a_constraint_is_removed_from_its_sentence(qtbot, window, workspace):
    click(qtbot, inspect(qtbot, window, "places"), "Remove constraint", 1)
    assert set(said(orders())) - set(said(workspace.schema)) == {
        "Each Order is placed by some Customer."
    }


def test_a_deletion_asks_first_and_the_grid_finds_a_new_root(qtbot, window, workspace):
    inspector = inspect(qtbot, window, "Customer")
    with answering(qtbot, "Cancel") as asked:
        click(qtbot, inspector, "Delete this type…")
    assert "The fact type “Customer places Order”, with 2 constraints" in asked[0]
    assert steps(window) == []
    with answering(qtbot, "Delete"):
        action(window, "Delete from the Schema").trigger()
    assert steps(window) == ["Delete Customer"] and workspace.spec.name == "Order"
    columns = [c.title for g in settled(qtbot, window).tables[0].groups for c in g.columns]
    assert sorted(columns) == ["Date", "Line Info", "Order"]


def test_a_form_goes_at_once_with_its_subject(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    (field,) = named(inspect(qtbot, window, "Customer"), "Name")
    window.workspace.load(Document())
    assert not field.isVisible()


def test_adding_to_a_very_long_list_of_values_loses_none(qtbot, window):
    codes = [f"code{number}" for number in range(5000)]
    build = Build().entity("Item", "nr").value("Code", among=codes).fact("has", "Item", "Code")
    show_grid(qtbot, window, build.done(), "Item", 1)
    (field,) = named(inspect(qtbot, window, "Code"), "Allowed values")
    field.setFocus()
    qtbot.keyClick(field, Qt.Key.Key_End)
    qtbot.keyClicks(field, ", z")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    ranges = window.workspace.schema.constraint["Code.values"].ranges
    assert [allowed.low for allowed in ranges] == [*codes, "z"]


def test_renaming_a_type_to_another_merges_them(qtbot, window):
    schema = typed("Doctor(.name)", "Docter heads Ward(.nr)")
    window.workspace.load(Document(schema))
    panel = inspect(qtbot, window, type_id(schema, "Docter"))
    with answering(qtbot, "Merge"):
        retype(qtbot, panel, "Name", "Doctor")
    after = window.workspace.schema
    assert steps(window) == ["Merge Docter into Doctor"]
    assert "Doctor heads Ward" in [fact_phrase(after, each) for each in after.facts]


def test_a_note_and_a_derivation_rule_can_be_edited(qtbot, window, workspace):
    panel = inspect(qtbot, window, "Customer")
    qtbot.keyClicks(note := named(panel, "Note")[0], "Has bought once")
    qtbot.keyClick(note, Qt.Key.Key_Return)
    retype(qtbot, panel, "Derivation rule", "Whoever orders")
    customer = workspace.schema.types["Customer"]
    assert (customer.note, customer.derivation.text) == ("Has bought once", "Whoever orders")
