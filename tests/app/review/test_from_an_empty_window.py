"""The whole loop: build a schema, get it wrong, be shown so, correct it, and keep it."""

from dataclasses import replace

from ormcore.document import Document
from ormcore.review.answers import contradictions
from ormcore.schema.edits.constraints import toggle_uniqueness
from support.dialogs import answering
from support.editing import click, type_lines
from support.side_panel import page_of, texts_in
from support.window import action, settled


def orders_with_two_customers(qtbot, window):
    (table,) = settled(qtbot, window).tables
    placed = [line[1].text for line in table.rows if line[1].fact]
    return {each for each in placed if placed.count(each) > 1}


def test_a_wrong_constraint_is_corrected_by_example_and_survives_reopening(qtbot, window, tmp_path):
    workspace = window.workspace
    assert workspace.document == Document()
    type_lines(qtbot, window, "Customer(.name) places Order(.nr)")
    fact = workspace.schema.facts[workspace.selection]
    customer, order = fact.role_ids
    assert workspace.schema.keys(fact.id) == [{customer, order}]  # wrong: many to many
    shared = orders_with_two_customers(qtbot, window)

    page = page_of(qtbot, window)
    (card,) = (each for each in page.cards if "both place" in each.exhibit.sentence)
    assert card.exhibit.sentence.removesuffix(".").rpartition("both place Order ")[2] in shared
    click(qtbot, card, "Can't happen")
    assert any(
        each.startswith("Add the rule") and "at most one Customer" in each
        for each in texts_in(card)
    )
    click(qtbot, card, "Apply")
    assert workspace.schema.keys(fact.id) == [{order}]
    assert not orders_with_two_customers(qtbot, window)

    corrected, path = workspace.document, tmp_path / "shop.ormgrid"
    with answering(qtbot, path):
        action(window, "Save").trigger()
    action(window, "New").trigger()
    assert workspace.document == Document()
    with answering(qtbot, path):
        action(window, "Open").trigger()
    qtbot.waitUntil(lambda: workspace.document == corrected)

    workspace.select(fact.id)
    (card,) = (each for each in page_of(qtbot, window).cards if each.situation == card.situation)
    assert card.exhibit.standing == "forbidden" and card.buttons[False].isChecked()
    assert not orders_with_two_customers(qtbot, window)
    assert contradictions(replace(corrected, schema=toggle_uniqueness(corrected.schema, [order])))
