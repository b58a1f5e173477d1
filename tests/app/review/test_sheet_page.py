"""The review by sheets, with the mouse and with the keyboard."""

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QPushButton

from ormcore.review.answers import contradictions
from ormcore.review.situations import relation_in
from ormcore.schema.edits.consequences import with_type
from ormgrid.canvas.widgets.type_list import TypeList
from ormgrid.review.sheet_page import SheetPage
from support.build import orders
from support.editing import click
from support.expert import first_draft
from support.originals import staff
from support.reviewing import policies
from support.side_panel import page_of, texts_in
from support.window import action, show_grid

LEFT = Qt.MouseButton.LeftButton


def begin(qtbot, window, schema=None, root="Policy", command="Review the Whole Schema"):
    show_grid(qtbot, window, schema or policies().done(), root)
    action(window, command).trigger()
    return page_of(qtbot, window)


def full_row(page):
    return next(row for row in page.rows if "do not go together" in row.exhibit.prompt)


def mark(qtbot, row, can_happen):
    qtbot.mouseClick(row.buttons[can_happen], LEFT)


def test_a_cross_and_two_ticks_add_an_exclusion_in_one_undo_step(qtbot, window):
    window.resize(1280, 500)
    page, workspace = begin(qtbot, window), window.workspace
    assert texts_in(page)[:2] == ["Policy", "Sheet 1 of 2. Mark what cannot happen."]
    before, row = workspace.document, full_row(page)
    mark(qtbot, row, False)
    for part in ("cancelled.0", "renewed.0"):
        row.offer.ticks[part].click()
    rule = "Add the rule “No Policy both is cancelled and was renewed on some Date.”"
    assert rule in texts_in(row) and workspace.document is before
    click(qtbot, row, "Apply")
    assert workspace.schema.constraints[-1].kind == "exclusion"
    assert not contradictions(workspace.document)
    crossed = [row for row in page_of(qtbot, window).rows if row.buttons[False].isChecked()]
    assert [relation_in(row.situation) for row in crossed] == ["overlap"]
    assert page.verticalScrollBar().value() > 0 and not crossed[0].visibleRegion().isEmpty()
    workspace.undo_stack.undo()
    assert workspace.document == before


def test_a_deciding_example_is_saved_with_the_rule(qtbot, window):
    row = full_row(begin(qtbot, window))
    mark(qtbot, row, False)
    for box in row.offer.ticks.values():
        box.click()
    assert "More than one rule fits. Can this happen?" in texts_in(row)
    click(qtbot, row.offer, "Can't happen")
    click(qtbot, row.offer, "Apply")
    assert len(window.workspace.schema.constraints[-1].sequences) == 3
    assert [answer.can_happen for answer in window.workspace.document.answers] == [False, False]


def test_accepting_the_rest_loosens_nothing_and_moves_on(qtbot, window, monkeypatch):
    shown = {}
    monkeypatch.setattr(TypeList, "show_progress", lambda _, progress: shown.update(progress))
    page, schema = begin(qtbot, window), window.workspace.schema
    allowed = [row for row in page.rows if row.exhibit.allowed]
    total = len(page.rows)
    assert [row.cross.suggested for row in page.rows] == [row not in allowed for row in page.rows]
    mark(qtbot, allowed[0], True)
    assert page.accept.text() == f"The other {len(allowed) - 1} can happen · Next sheet"
    qtbot.mouseClick(page.accept, LEFT)
    assert page_of(qtbot, window).sheet.type == "Agent" and window.workspace.schema is schema
    assert len(window.workspace.document.answers) == total
    qtbot.waitUntil(lambda: shown.get("Policy") == (total, total), timeout=60_000)

    window.workspace.undo_stack.undo()
    assert page_of(qtbot, window).sheet.type == "Policy"
    window.workspace.undo_stack.redo()

    qtbot.keyClick(page, Qt.Key.Key_Escape)
    action(window, "Review the Whole Schema").trigger()
    assert page_of(qtbot, window).sheet.type == "Agent"
    qtbot.mouseClick(page.accept, LEFT)
    assert "Every question has been answered." in texts_in(page_of(qtbot, window))


def test_the_rest_is_not_accepted_over_an_unfinished_answer(qtbot, window):
    page = begin(qtbot, window)
    mark(qtbot, full_row(page), False)
    qtbot.mouseClick(page.accept, LEFT)
    assert window.workspace.document.answers == () and full_row(page).offer


@pytest.mark.parametrize("finish", ["Apply", "Save", None])
def test_more_than_one_offers_an_upper_limit(qtbot, window, finish):
    row = begin(qtbot, window).rows[0]
    mark(qtbot, row, True)
    assert any("Set an upper limit" in text for text in texts_in(row))
    qtbot.keyClick(row.buttons[True], "c")
    row.offer.limit.selectAll()
    qtbot.keyClicks(row.offer.limit, "40")
    assert any(text.startswith("Add the rule") and "40" in text for text in texts_in(row))
    click(qtbot, row.offer, finish) if finish else qtbot.keyClick(
        row.offer.limit, Qt.Key.Key_Return
    )
    limit = window.workspace.schema.constraints[-1]
    assert (limit.kind, limit.roles, limit.high) == ("frequency", ("sold.1",), 40)


def test_the_keyboard_moves_from_row_to_row_and_answers_in_free_text(qtbot, window):
    page = begin(qtbot, window)
    for key in (Qt.Key.Key_Down, "y", Qt.Key.Key_Down, "c"):
        qtbot.keyClick(QApplication.focusWidget(), key)
    qtbot.keyClicks(QApplication.focusWidget(), "Only <b>online</b>")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    assert [(a.sentence, a.can_happen, a.comment) for a in window.workspace.document.answers] == [
        (page.rows[0].exhibit.sentence, True, ""),
        (page.rows[1].exhibit.sentence, None, "Only <b>online</b>"),
    ]
    assert "“Only <b>online</b>”" in texts_in(page.rows[1])


def test_sheets_are_turned_by_their_arrows_and_by_the_selection(qtbot, window):
    page = begin(qtbot, window, orders(), "Order")
    qtbot.mouseClick(page.next, LEFT)
    assert page_of(qtbot, window).sheet.type == window.workspace.selection == "Order"
    qtbot.mouseClick(page.previous, LEFT)
    assert page_of(qtbot, window).sheet.type == "Line Info"
    window.workspace.select("Product")
    assert page_of(qtbot, window).sheet.type == "Product"
    action(window, "Review Question by Question").trigger()
    assert "Product, sheet 4 of 4" in texts_in(page_of(qtbot, window))


def test_the_sheet_of_a_grid_is_in_its_instances_and_follows_an_edit(qtbot, window):
    page = begin(qtbot, window, command="Review This Grid")
    page.rows[0].buttons[True].setFocus(Qt.FocusReason.TabFocusReason)
    assert window.workspace.preview.lit
    schema = window.workspace.schema
    window.workspace.edit_schema(
        "Rename", with_type(schema, schema.types["Policy"].but(name="Plan"))
    )
    assert page_of(qtbot, window).sheet.title == "Plan" and page.accept.isEnabled()


def test_several_crosses_are_set_first_and_none_is_lost_or_moved_by_an_edit(qtbot, window):
    page = begin(qtbot, window)
    order = [row.situation for row in page.rows if not row.exhibit.together]
    first, second = (
        row
        for row in page.rows
        if row.exhibit.allowed and row.situation.kind == "repeat" and not row.exhibit.together
    )
    for row in (first, second):
        mark(qtbot, row, False)
    qtbot.keyClicks(second.offer.comment, "One a day")
    assert page.accept.text() == "Go to the unfinished answers (2)"
    click(qtbot, first, "Apply")
    assert second in page_of(qtbot, window).rows and second.offer.comment.text() == "One a day"
    click(qtbot, second, "Apply")
    schema = window.workspace.schema
    assert {"sold.1"} in schema.keys("sold") and {"renewed.1"} in schema.keys("renewed")
    assert [row.situation for row in page_of(qtbot, window).rows if row.situation in order] == order


def with_a_long_sheet():
    build = policies()
    for number in range(12):
        build.fact(f"f{number}", "Policy", "Agent", unique="0", reading=f"{{0}} met{number} {{1}}")
    return build.done()


def test_the_start_of_a_long_sheet_can_be_answered_but_not_accepted(qtbot, window, monkeypatch):
    show, starts = SheetPage._show, []

    def answer_the_first(page, step):
        show(page, step)
        if step.sheet.partial:
            mark(qtbot, page.rows[0], page.rows[0].exhibit.allowed)
            starts.append((list(page.rows), page.accept.isEnabled()))

    monkeypatch.setattr(SheetPage, "_show", answer_the_first)
    page = begin(qtbot, window, with_a_long_sheet())
    [(first_rows, could_accept)] = starts
    assert not could_accept and page.accept.isEnabled()
    assert page.rows[: len(first_rows)] == first_rows and len(page.rows) > 2 * len(first_rows)
    assert len(window.workspace.document.answers) == 1


def test_a_long_sheet_is_built_in_batches_and_ends_up_whole(qtbot, window):
    page = begin(qtbot, window, with_a_long_sheet())
    assert [row.exhibit for row in page.rows] == list(page.sheet.exhibits) and len(page.rows) > 50
    assert all(row.isVisible() for row in page.rows) and "End the review" in texts_in(page)[-1]


def test_a_mark_accepted_with_the_rest_looks_different_until_it_is_made_ones_own(qtbot, window):
    page, workspace = begin(qtbot, window), window.workspace
    mark(qtbot, page.rows[0], True)
    qtbot.mouseClick(page.accept, LEFT)
    own, *rest = workspace.document.answers
    assert not own.with_the_rest and all(answer.with_the_rest for answer in rest)
    qtbot.mouseClick(page_of(qtbot, window).previous, LEFT)
    first, second = [row for row in page_of(qtbot, window).rows if row.exhibit.allowed][:2]

    def fill(row):
        return row.buttons[True].grab().toImage().pixelColor(5, 5)

    assert fill(first) != fill(second)
    mark(qtbot, second, True)
    assert second.saved.can_happen and not second.saved.with_the_rest
    assert fill(first) == fill(second)


def crossed_admin(qtbot, window):
    page = begin(qtbot, window, first_draft(staff().done())[0], "Employee")
    row = next(row for row in page.rows if "but is not an Administrator" in row.exhibit.sentence)
    mark(qtbot, row, False)
    return row


def test_a_follow_up_on_another_value_narrows_the_rule(qtbot, window):
    row = crossed_admin(qtbot, window)
    assert "And with another Permission? Can any of these happen?" in texts_in(row)
    click(qtbot, row.offer, "Can happen")
    assert "It can still happen with another Permission." in texts_in(row)
    click(qtbot, row.offer, "Apply")
    assert window.workspace.schema.constraints[-1].kind == "conditional"
    assert not contradictions(window.workspace.document)


@pytest.mark.parametrize(("key", "reach"), [("y", "can still happen"), ("n", "then can't happen")])
def test_the_keys_answer_the_follow_up_and_leave_the_cross(qtbot, window, key, reach):
    row = crossed_admin(qtbot, window)
    qtbot.keyClick(row.focusWidget(), key)
    assert row.buttons[False].isChecked() and not window.workspace.document.answers
    assert any(reach in text for text in texts_in(row))


def test_a_double_click_on_a_follow_up_does_not_press_what_takes_its_place(qtbot, window):
    row = crossed_admin(qtbot, window)
    click(qtbot, row.offer, "Can happen")
    apply = next(b for b in row.offer.findChildren(QPushButton) if b.text() == "Apply")
    at, plain = QPointF(5, 5), Qt.KeyboardModifier.NoModifier
    for kind in (QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease):
        QApplication.sendEvent(apply, QMouseEvent(kind, at, at, LEFT, LEFT, plain))
    assert row.offer and not window.workspace.document.answers


def test_not_my_reason_keeps_the_cross_and_the_words_without_a_rule(qtbot, window):
    row, workspace = crossed_admin(qtbot, window), window.workspace
    schema = workspace.schema
    click(qtbot, row.offer, "Can't happen")
    click(qtbot, row.offer, "That is not my reason")
    qtbot.keyClicks(row.offer.comment, "Ann has left")
    qtbot.keyClick(row.offer.comment, Qt.Key.Key_Return)
    assert workspace.schema is schema and not contradictions(workspace.document)
    assert row.buttons[False].isChecked()
    assert "Kept for this example, without a rule “Ann has left”" in texts_in(row)
