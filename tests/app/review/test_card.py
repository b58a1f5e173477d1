"""A card: its table, and the way from its answer to a rule."""

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from ormcore.review.answers import contradictions
from ormcore.review.wording.plain import Cell
from ormcore.schema.edits.deletion import delete_type
from ormgrid.review.little_table import LittleTable
from ormgrid.shell.theme import colours
from support.editing import click, named
from support.expert import first_draft
from support.originals import staff
from support.side_panel import begin_review, page_of, texts_in

LEFT = Qt.MouseButton.LeftButton


def full_card(page):
    return next(
        card for card in page.cards if len(card.exhibit.tickable) == 3 and not card.situation.absent
    )


def repeats(page):
    return [c for c in page.cards if c.situation.kind == "repeat" and not c.exhibit.together]


def test_a_table_marks_its_cells_and_fits_a_narrow_panel(qtbot):
    headers = ["Member", "Telephone", "Postcode", "Nationality", "Registration"]
    table = LittleTable(
        headers, [[Cell("Rosa"), Cell("7801", "shared"), *[Cell("—", "missing")] * 3]]
    )
    qtbot.addWidget(table)
    assert [len(line) for line in table.laid_out(900)[0]] == [5, 5]
    lines, widths, _ = table.laid_out(220)
    assert [len(line) for line in lines] == [2] * 5 and sum(widths) < 220
    table.resize(220, table.heightForWidth(220))
    image = table.grab().toImage()
    assert any(image.pixelColor(x, y) == colours().shared for x in range(220) for y in range(60))
    assert table.accessibleName().startswith("Member: Rosa, Telephone: 7801")


def test_two_ticks_add_an_exclusion_in_one_undo_step(qtbot, window):
    window.resize(1280, 600)
    page, workspace = begin_review(qtbot, window), window.workspace
    before, card = workspace.document, full_card(page)
    click(qtbot, card, "Can't happen")
    for part in ("cancelled.0", "renewed.0"):
        card.offer.ticks[part].click()
    rule = "Add the rule “No Policy both is cancelled and was renewed on some Date.”"
    assert rule in texts_in(card) and workspace.document is before
    click(qtbot, card, "Apply")
    assert workspace.schema.constraints[-1].kind == "exclusion"
    assert not contradictions(workspace.document)
    assert card in page_of(qtbot, window).cards and card.buttons[False].isChecked()
    assert not card.visibleRegion().isEmpty()
    workspace.undo_stack.undo()
    page_of(qtbot, window)
    assert workspace.document == before and not card.buttons[False].isChecked()


def test_a_deciding_example_is_saved_with_the_rule(qtbot, window):
    card = full_card(begin_review(qtbot, window))
    click(qtbot, card, "Can't happen")
    for box in card.offer.ticks.values():
        box.click()
    click(qtbot, card.offer, "Can't happen")
    click(qtbot, card.offer, "Apply")
    assert len(window.workspace.schema.constraints[-1].sequences) == 3
    assert [answer.can_happen for answer in window.workspace.document.answers] == [False, False]


@pytest.mark.parametrize("finish", ["Apply", "Save", None])
def test_more_than_one_offers_an_upper_limit_and_says_of_what(qtbot, window, finish):
    card = next(c for c in repeats(begin_review(qtbot, window)) if "sold.1" in c.situation.subjects)
    click(qtbot, card, "Can happen")
    assert any("Set an upper limit" in text for text in texts_in(card))
    qtbot.keyClick(card.buttons[True], "c")
    assert any(text.startswith("At most how many policies") for text in texts_in(card))
    card.offer.limit.selectAll()
    qtbot.keyClicks(card.offer.limit, "40")
    assert any(text.startswith("Add the rule") and "40" in text for text in texts_in(card))
    if finish:
        click(qtbot, card.offer, finish)
    else:
        qtbot.keyClick(card.offer.limit, Qt.Key.Key_Return)
    limit = window.workspace.schema.constraints[-1]
    assert (limit.kind, limit.roles, limit.high) == ("frequency", ("sold.1",), 40)


def test_a_comment_alone_is_an_answer_and_stays_text(qtbot, window):
    card = begin_review(qtbot, window).cards[0]
    click(qtbot, card, "Comment")
    qtbot.keyClicks(QApplication.focusWidget(), "Only <b>online</b>\r")
    [answer] = window.workspace.document.answers
    assert (answer.can_happen, answer.comment) == (None, "Only <b>online</b>")
    assert "“Only <b>online</b>”" in texts_in(card)
    click(qtbot, card, "Forget")
    assert not window.workspace.document.answers


def test_several_offers_stay_open_and_none_is_lost_by_an_edit(qtbot, window):
    page = begin_review(qtbot, window)
    first, second = repeats(page)
    for card in (first, second):
        click(qtbot, card, "Can't happen")
    qtbot.keyClicks(second.offer.comment, "One a day")
    click(qtbot, first, "Apply")
    assert second in page_of(qtbot, window).cards and second.offer.comment.text() == "One a day"
    click(qtbot, second, "Apply")
    schema = window.workspace.schema
    assert {"sold.1"} in schema.keys("sold") and {"renewed.1"} in schema.keys("renewed")


def test_an_answer_that_made_a_rule_can_be_changed(qtbot, window):
    card = repeats(begin_review(qtbot, window))[0]
    roles = set(card.situation.subjects)
    for answer in ("Can't happen", "Can happen"):
        click(qtbot, card, answer)
        click(qtbot, card, "Apply")
        keys = window.workspace.schema.keys(card.exhibit.question.subject)
        assert (roles in keys) == (answer == "Can't happen")


def test_a_card_on_what_was_deleted_takes_no_answer(qtbot, window):
    page = begin_review(qtbot, window)
    card = next(card for card in repeats(page) if "sold.1" in card.situation.subjects)
    click(qtbot, card, "Can't happen")
    window.workspace.edit_schema("Delete", delete_type(window.workspace.schema, "Agent"))
    qtbot.keyClick(card, "y")
    assert card.offer is None and not window.workspace.document.answers
    assert "no longer in the schema" in card.status.text


def crossed_admin(qtbot, window):
    page = begin_review(qtbot, window, first_draft(staff().done())[0], "Employee")
    card = next(c for c in page.cards if "but is not an Administrator" in c.exhibit.sentence)
    click(qtbot, card, "Can't happen")
    return card


def test_a_follow_up_narrows_the_rule_and_stays_to_be_changed(qtbot, window):
    card = crossed_admin(qtbot, window)
    assert "permission" in texts_in(card.offer)[0]
    assert card.offer.findChild(LittleTable) and not named(card, "Apply")
    click(qtbot, card.offer, "Can't happen")
    assert any("then can't happen" in text for text in texts_in(card))
    click(qtbot, card.offer, "Can happen")
    assert "It can still happen with another Permission." in texts_in(card)
    click(qtbot, card.offer, "Apply")
    assert window.workspace.schema.constraints[-1].kind == "conditional"
    assert not contradictions(window.workspace.document) and card.status.tone == "good"


@pytest.mark.parametrize(("key", "reach"), [("y", "can still happen"), ("n", "then can't happen")])
def test_the_keys_answer_the_follow_up_but_enter_does_not(qtbot, window, key, reach):
    card = crossed_admin(qtbot, window)
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    assert card.offer.response.deciding
    qtbot.keyClick(QApplication.focusWidget(), key)
    assert card.buttons[False].isChecked() and not window.workspace.document.answers
    assert any(reach in text for text in texts_in(card))


def test_a_double_click_does_not_press_what_comes_under_the_pointer(qtbot, window):
    card = crossed_admin(qtbot, window)
    click(qtbot, card.offer, "Can happen")
    [apply] = named(card, "Apply")
    at, plain = QPointF(5, 5), Qt.KeyboardModifier.NoModifier
    for kind in (QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease):
        QApplication.sendEvent(apply, QMouseEvent(kind, at, at, LEFT, LEFT, plain))
    assert card.offer and not window.workspace.document.answers


def test_not_my_reason_keeps_the_cross_and_the_words_without_a_rule(qtbot, window):
    card, workspace = crossed_admin(qtbot, window), window.workspace
    schema = workspace.schema
    click(qtbot, card.offer, "Can't happen")
    click(qtbot, card.offer, "That is not my reason")
    qtbot.keyClicks(card.offer.comment, "Ann has left")
    qtbot.keyClick(card.offer.comment, Qt.Key.Key_Return)
    assert workspace.schema is schema and not contradictions(workspace.document)
    assert card.buttons[False].isChecked()
    assert "Kept for this example, without a rule “Ann has left”" in texts_in(card)
