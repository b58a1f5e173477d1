from dataclasses import replace

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QApplication, QLabel

from ormcore.review.answers import contradictions
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.elements import Sample, SampleInstance
from support.build import orders
from support.editing import click
from support.reviewing import shop
from support.side_panel import card_for, page_of, texts_in
from support.window import action, let_panes_catch_up, show_grid

BOTH = "Ann and Bob both place Order 1001."
SEVERAL = "Ann places both Order 1001 and Order 1002."
DOWN = QPoint(0, 40)


def on_places(qtbot, window, schema=None):
    show_grid(qtbot, window, schema or shop().done(), "Customer")
    window.workspace.select("places")
    return page_of(qtbot, window)


def test_the_panel_follows_the_selection(qtbot, window):
    assert "Once the schema has a fact type" in " ".join(texts_in(page_of(qtbot, window)))
    show_grid(qtbot, window, shop().done(), "Customer")
    window.workspace.select("places")
    texts = texts_in(page_of(qtbot, window))
    places = [texts.index(each) for each in ("ALLOWED", SEVERAL, "FORBIDDEN", BOTH, "TRY A ROW")]
    assert places == sorted(places)
    window.workspace.select("Order")
    texts = texts_in(page_of(qtbot, window))
    assert BOTH not in texts and "FACT TYPES" in texts


def test_without_a_selection_it_shows_the_first_fact_type_and_links_to_the_others(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer", 2)
    window.workspace.select(None)
    assert texts_in(page_of(qtbot, window))[0] == "Customer places Order"
    assert action(window, "Try a Row").isEnabled()
    labels = page_of(qtbot, window).findChildren(QLabel)
    (link,) = (e for e in labels if e.isVisible() and e.accessibleName() == "Order has Line Info")
    qtbot.mouseClick(link, Qt.MouseButton.LeftButton, pos=QPoint(20, link.height() // 2))
    assert window.workspace.selection == "has"
    window.workspace.select(None)
    window.workspace.apply("Close", replace(window.workspace.document, grids=()))
    assert "Extend the grid" in " ".join(texts_in(page_of(qtbot, window)))


def test_hover_and_keyboard_focus_cross_an_example_out(qtbot, window):
    page = on_places(qtbot, window)
    workspace, card = window.workspace, card_for(page, BOTH)

    def struck():
        preview = workspace.preview
        return [preview.tables[t].rows[r][leaf].text for t, r, leaf in preview.struck]

    def point_at(widget):
        qtbot.mouseMove(window.windowHandle(), widget.mapTo(window, QPoint(6, 6)))

    point_at(card)
    assert struck() == ["1001"]
    point_at(window.statusBar())
    assert workspace.preview is None
    before = page.cards[page.cards.index(card) - 1].comment_button
    before.setFocus()
    qtbot.keyClick(before, Qt.Key.Key_Tab)
    assert card.buttons[True].hasFocus() and struck() == ["1001"]
    point_at(card)
    point_at(window.statusBar())
    assert struck() == ["1001"]
    card.buttons[True].clearFocus()
    assert workspace.preview is None


def test_a_card_that_slides_under_the_pointer_does_not_hide_what_an_edit_did(qtbot, window):
    card = card_for(on_places(qtbot, window), SEVERAL)
    place = card.mapTo(window, QPoint(6, 6))
    qtbot.mouseMove(window.windowHandle(), place)
    click(qtbot, card, "Can't happen")
    click(qtbot, card, "Apply")
    page = page_of(qtbot, window)
    (under,) = (c for c in page.cards if c.rect().contains(c.mapFrom(window, place + DOWN)))
    QApplication.sendEvent(under, QEnterEvent(QPointF(), QPointF(), QPointF()))  # as Qt does then
    assert window.workspace.preview is None
    qtbot.mouseMove(window.windowHandle(), place + DOWN)
    assert window.workspace.preview is not None


def test_a_row_can_be_tried_while_an_object_type_is_selected(qtbot, window):
    window.resize(1280, 500)
    show_grid(qtbot, window, orders(), "Customer", 3)
    window.workspace.select("Product")
    page_of(qtbot, window)
    qtbot.keyClick(window, Qt.Key.Key_F7, Qt.KeyboardModifier.ControlModifier)
    box = page_of(qtbot, window).trial_box
    assert box.fact.id == "of" and box.isAncestorOf(QApplication.focusWidget())
    assert box.visibleRegion().boundingRect() == box.rect()


def test_an_agreeing_answer_is_saved_and_can_be_forgotten(qtbot, window):
    card = card_for(on_places(qtbot, window), SEVERAL)
    schema = window.workspace.schema
    click(qtbot, card, "Can happen")
    assert [(a.sentence, a.can_happen) for a in window.workspace.document.answers] == [
        (SEVERAL, True)
    ]
    assert window.workspace.schema is schema and card.buttons[True].isChecked()
    click(qtbot, card, "Can happen")
    page_of(qtbot, window)
    assert window.workspace.document.answers == () and not card.buttons[True].isChecked()


def test_a_disagreeing_answer_edits_the_schema_in_one_undo_step(qtbot, window):
    card = card_for(on_places(qtbot, window), BOTH)
    before = window.workspace.document
    click(qtbot, card, "Can happen")
    assert any(each.startswith("Drop the rule “") for each in texts_in(card))
    click(qtbot, card, "Cancel")
    assert window.workspace.document is before and not card.buttons[True].isChecked()
    click(qtbot, card, "Can happen")
    click(qtbot, card, "Apply")
    assert window.workspace.schema.keys("places") == [{"places.0", "places.1"}]
    (shared,) = (c for c in page_of(qtbot, window).cards if c.situation == card.situation)
    assert shared.exhibit.standing == "allowed" and shared.buttons[True].isChecked()
    action(window, f"Undo Can happen: {BOTH}").trigger()
    assert window.workspace.document == before


def test_keeping_the_schema_leaves_a_contradiction(qtbot, window):
    card = card_for(on_places(qtbot, window), BOTH)
    click(qtbot, card, "Can happen")
    click(qtbot, card, "Decide later")
    assert "! The schema disagrees" in texts_in(card)
    assert len(contradictions(window.workspace.document)) == 1


def test_an_answer_outlives_its_constraint(qtbot, window):
    on_places(qtbot, window, shop().among("Order_nr", ("1001", "1005")).done())
    window.workspace.select("Order")
    card = card_for(page_of(qtbot, window), "There is an Order 1006.")
    click(qtbot, card, "Can happen")
    click(qtbot, card, "Apply")
    texts = texts_in(page_of(qtbot, window))
    assert texts.index("EARLIER ANSWERS") < texts.index("There is an Order 1006.")


def test_a_row_is_tried_from_the_keyboard(qtbot, window):
    window.resize(1280, 600)
    on_places(qtbot, window)
    action(window, "Try a Row").trigger()
    box = page_of(qtbot, window).trial_box
    customer, order = (each.lineEdit() for each in box.fields.values())
    assert customer.hasFocus()
    qtbot.keyClicks(customer, "Zoe")
    qtbot.keyClicks(order, "many\r")
    assert "whole number" in texts_in(box)[-1]
    order.selectAll()
    qtbot.keyClicks(order, "1002")
    click(qtbot, box, "Try")
    assert {"✗ Not allowed.", "• Ann places Order 1002."} <= set(texts_in(box))
    assert window.workspace.preview.struck
    assert box.verdict.visibleRegion().boundingRect() == box.verdict.rect()
    order.selectAll()
    qtbot.keyClicks(order, "7\r")
    assert "✓ Allowed." in texts_in(box) and not window.workspace.preview.struck


def test_a_fact_type_outside_the_grid_has_examples_of_its_own(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    window.workspace.select("of")
    page = page_of(qtbot, window)
    assert page.cards and page.trial_box is None
    assert all(each.exhibit.example and each.preview() is None for each in page.cards)


def test_names_stay_text(qtbot, window):
    schema = shop().done()
    page = on_places(qtbot, window, with_type(schema, schema.types["Order"].but(name="<b>Order")))
    named = [each for each in page.findChildren(QLabel) if "<b>" in each.text()]
    assert named and {each.textFormat() for each in named} == {Qt.TextFormat.PlainText}


def test_the_sample_population_is_checked(qtbot, window):
    show_grid(qtbot, window, shop().done(), "Customer")
    assert not action(window, "Check the Sample Population").isEnabled()
    sample = Sample(instances=[SampleInstance(key="n", types=("Order_nr",), value="seven")])
    show_grid(qtbot, window, shop().done().but(sample=sample), "Customer")
    action(window, "Check the Sample Population").trigger()
    page = page_of(qtbot, window)
    assert {"✗ It breaks:", "• Order_nr seven"} <= set(texts_in(page))
    click(qtbot, page, "Close")
    assert page_of(qtbot, window) is not page


def test_a_row_tried_on_a_grid_that_has_gone_waits_for_the_next(qtbot, window):
    box = on_places(qtbot, window).trial_box
    for field, text in zip(box.fields.values(), ("Zoë", "77"), strict=True):
        field.setEditText(text)
    grid, window.workspace.grid = window.workspace.grid, None
    box.attempt()
    assert texts_in(box.verdict) == ["The row is judged once the grid is filled."]
    window.workspace.grid = grid
    window.workspace.grid_changed.emit()
    page_of(qtbot, window)
    assert texts_in(box.verdict) == ["Zoë places Order 77.", "✓ Allowed."]


def test_behind_the_inspector_it_does_no_work(qtbot, window):
    page = on_places(qtbot, window)
    action(window, "Edit in the Inspector").trigger()
    qtbot.waitUntil(lambda: page.visibleRegion().isEmpty(), timeout=60_000)
    cards = page.cards
    window.workspace.select("Order")
    let_panes_catch_up(qtbot, window)
    assert page.cards is cards


def test_a_fact_type_of_an_unfilled_grid_is_not_said_to_need_another(qtbot, window):
    page = on_places(qtbot, window)
    window.workspace.grid = None  # as after cancelling the solver
    window.workspace.grid_changed.emit()
    assert page_of(qtbot, window) is page and page.trial_box is not None


def test_the_grid_takes_keys_while_the_pointer_rests_on_a_card(qtbot, window, canvas):
    card = card_for(on_places(qtbot, window), BOTH)

    def rest_on_card():
        for widget in (window.statusBar(), card.buttons[True]):
            qtbot.mouseMove(window.windowHandle(), widget.mapTo(window, QPoint(6, 6)))
        assert window.workspace.preview.struck

    rest_on_card()
    canvas.press("Ctrl+F", "Ctrl+G")
    first = canvas.view.pointer.focused
    assert first and window.workspace.preview is None
    rest_on_card()
    canvas.press("Down")
    assert canvas.view.pointer.focused != first
