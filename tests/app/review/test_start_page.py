"""Start here, with the mouse and with the keyboard."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QApplication

from ormcore.review.agenda.order import opening
from ormcore.review.answers import contradictions
from ormcore.schema.edits.consequences import with_type
from ormgrid.review.invitation import Invitation
from ormgrid.review.panel import SidePanel
from support.build import orders
from support.dialogs import answering
from support.editing import click, named
from support.reviewing import policies, shop
from support.side_panel import begin_review, page_of, texts_in
from support.window import action, open_path, show_grid

TABLES = ["jars", "lids", "racks", "crates", "sheds", "vans", "tools", "pots", "bins", "carts"]


def press(qtbot, window, key):
    qtbot.keyClick(QApplication.focusWidget(), key)
    return page_of(qtbot, window)


def many_questions():
    build = policies()
    for number in range(12):
        build.fact(f"f{number}", "Policy", "Agent", unique="0", reading=f"{{0}} met{number} {{1}}")
    return build.done()


@pytest.fixture
def tables(qtbot, window, tmp_path):
    """The review of ten tables, of which eight have an optional creation time."""
    path = tmp_path / "yard.sql"
    path.write_text(
        "".join(
            f"CREATE TABLE {name} (id bigint PRIMARY KEY, shed_id bigint NOT NULL,"
            f" created_at timestamp {'NOT NULL' * (at > 7)});"
            for at, name in enumerate(TABLES)
        )
    )
    open_path(qtbot, window, path)
    action(window, "Review the Whole Schema").trigger()
    return page_of(qtbot, window)


def creation(page):
    return next(card for card in page.cards if card.entry.members[0].columns == ("created_at",))


def required(window, card):
    schema = window.workspace.schema
    return [schema.is_mandatory(situation.subjects[0]) for situation in card.situations]


def test_opening_a_model_says_that_it_has_questions(qtbot, window):
    invitation = window.findChild(Invitation)
    assert not invitation.isVisible()
    show_grid(qtbot, window, many_questions(), "Policy")
    assert invitation.isVisible() and not invitation.job.running
    assert "likeliest faults" in invitation.text.text()
    QApplication.sendEvent(invitation, QEnterEvent(QPointF(), QPointF(), QPointF()))
    qtbot.waitUntil(lambda: "20 likely faults" in invitation.text.text(), timeout=60_000)
    click(qtbot, invitation, "Start here")
    page = page_of(qtbot, window)
    assert len(page.cards) == 20 and not invitation.isVisible()
    assert "The 20 likeliest faults in the whole schema" in texts_in(page)
    assert all(card.entry.why in texts_in(card) for card in page.cards)
    assert page.cards[0].buttons[True].hasFocus()
    click(qtbot, page, "Close")
    assert invitation.isVisible()


def test_a_review_is_done_with_the_keyboard_alone(qtbot, window):
    page, workspace = begin_review(qtbot, window, shop().done(), "Customer"), window.workspace
    first, second = page.cards
    press(qtbot, window, "s")
    assert first.buttons[None].isChecked() and second.buttons[True].hasFocus()
    assert page.tally.text() == "1 of 2 answered"
    press(qtbot, window, "n")
    press(qtbot, window, Qt.Key.Key_Escape)
    assert page.isVisible() and second.offer is None
    before = workspace.document
    press(qtbot, window, "n")
    press(qtbot, window, Qt.Key.Key_Return)
    assert workspace.schema is not before.schema and not contradictions(workspace.document)
    assert second.status.text.startswith("✓ The schema now forbids this.")
    workspace.undo_stack.undo()
    assert page_of(qtbot, window).tally.text() == "1 of 2 answered"
    assert workspace.document == before and page.cards == [first, second]
    press(qtbot, window, Qt.Key.Key_Up)
    press(qtbot, window, "y")
    assert [answer.can_happen for answer in workspace.document.answers] == [True]
    assert press(qtbot, window, Qt.Key.Key_Escape) is not page


def test_no_card_that_was_in_sight_moves_when_the_order_adapts(qtbot, window):
    page = begin_review(qtbot, window, many_questions(), "Policy")
    page.verticalScrollBar().setValue(page.cards[3].y())
    seen, card = page.cards[:5], page.cards[3]
    qtbot.mouseMove(window.windowHandle(), card.mapTo(window, QPoint(8, 30)))
    top = page.top_of(card)
    click(qtbot, card, "Can happen")
    assert page_of(qtbot, window).cards[:5] == seen and page.top_of(card) == top
    assert len({card.situation for card in page.cards}) == len(page.cards) == 20


def test_the_first_cards_come_before_the_others_and_stay(qtbot, window):
    show_grid(qtbot, window, many_questions(), "Policy")
    action(window, "Review the Whole Schema").trigger()
    page, meanwhile = window.findChild(SidePanel).start_page, []
    page.job.ended.connect(lambda: meanwhile.append((list(page.cards), page.count.text())))
    page_of(qtbot, window)
    first, told = meanwhile[1]  # when the other examples arrive
    assert len(first) == 4 and told == "Looking for the likeliest faults…"
    assert page.cards[:4] == first and first[0].buttons[True].hasFocus()
    expected = opening(window.workspace.document).entries
    assert [card.entry.plain for card in page.cards] == [entry.plain for entry in expected]


def test_more_questions_follow_the_first_twenty(qtbot, window):
    page = begin_review(qtbot, window, many_questions(), "Policy")
    first = list(page.cards)
    click(qtbot, page, "20 more questions")
    assert page_of(qtbot, window).cards[:20] == first and 20 < len(page.cards) <= 40
    assert len({card.situation for card in page.cards}) == len(page.cards)


def test_the_cards_follow_a_rename_and_stay_over_a_look_at_the_types(qtbot, window):
    page, schema = begin_review(qtbot, window), window.workspace.schema
    window.workspace.edit_schema(
        "Rename", with_type(schema, schema.types["Policy"].but(name="Plan"))
    )
    cards = list(page_of(qtbot, window).cards)
    assert all("polic" not in card.accessibleName() for card in cards)
    for tab in (1, 0):
        tabs = page_of(qtbot, window).tabs
        qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(tab).center())
        assert (page_of(qtbot, window) is page) == (tab == 0)
    assert page.cards == cards and cards[0].buttons[True].hasFocus()


def test_the_review_of_a_grid_keeps_to_its_types(qtbot, window):
    page = begin_review(qtbot, window, orders(), "Customer", "Review This Grid")
    assert page.cards and {c.entry.members[0].sheet for c in page.cards} <= {"Customer", "Order"}
    assert page.count.text().endswith("in this grid")
    next(card for card in page.cards if card.exhibit.question.subject == "places").take_focus()
    assert window.workspace.preview.lit


def test_one_answer_edits_the_ticked_tables_in_one_step_and_leaves_the_others_open(
    qtbot, window, tables
):
    card, before = creation(tables), window.workspace.document
    click(qtbot, card, card.entry.members[0].label)
    click(qtbot, card, "3 more")
    click(qtbot, card, "Can't happen")
    page_of(qtbot, window)
    assert window.workspace.document is before
    click(qtbot, card, "3 more")
    page_of(qtbot, window)
    qtbot.keyClicks(card.offer.comment, "Always set")
    click(qtbot, card, "Apply all 7")
    page_of(qtbot, window)
    assert required(window, card) == [False] + [True] * 7 and not card.status.done
    assert [a.comment for a in window.workspace.document.answers] == ["Always set"] * 7
    assert "in 7 tables.\nStill open: 1." in card.status.text and creation(tables) is card
    assert sum(bool(set(c.situations) & set(card.situations)) for c in tables.cards) == 1
    click(qtbot, card, "Can happen")
    page_of(qtbot, window)
    assert card.status.done and len(window.workspace.document.answers) == 8
    for _ in range(2):
        window.workspace.undo_stack.undo()
    page_of(qtbot, window)
    assert window.workspace.document == before and len(card.tables.chosen) == 8


def test_a_table_that_needs_a_follow_up_gets_it_within_the_card(qtbot, window, tmp_path):
    path = tmp_path / "yard.sql"
    path.write_text(
        "".join(
            f"CREATE TABLE {name} (id {'text' if at == 1 else 'bigint'} PRIMARY KEY,"
            f" created_at date {'NOT NULL' * (at > 1)});"
            for at, name in enumerate(["jars", "order_statuses", "racks", "bins"])
        )
    )
    open_path(qtbot, window, path)
    action(window, "Review the Whole Schema").trigger()
    card = creation(page_of(qtbot, window))
    for name in ("Can't happen", "Apply"):
        click(qtbot, card, name)
        page_of(qtbot, window)
    [part] = card.parts
    assert sorted(required(window, card)) == [False, True] and part.offer.response.deciding
    for name in ("Can't happen", "Apply"):
        click(qtbot, part.offer, name)
    assert all(required(window, card)) and card.status.tone == "good"


def test_without_a_tick_nothing_is_answered(qtbot, window, tables):
    card = creation(tables)
    assert not named(card, card.entry.members[-1].label)
    card.tables.unfold()
    for member in card.entry.members:
        click(qtbot, card, member.label)
    click(qtbot, card, "Can happen")
    assert "Tick the tables that your answer is for." in texts_in(page_of(qtbot, window))
    assert not window.workspace.document.answers


def test_a_missing_foreign_key_is_added_and_an_open_offer_loses_no_other_edit(
    qtbot, window, tables
):
    first, second = (
        creation(tables),
        next(c for c in tables.cards if c.situation.kind == "dangling"),
    )
    for card in (first, second):
        click(qtbot, card, "Can't happen")
    for card in (first, second):
        page_of(qtbot, window)
        click(qtbot, card, f"Apply all {len(card.situations)}")
    page_of(qtbot, window)
    assert all(required(window, first)) and not contradictions(window.workspace.document)
    assert second.status.text.startswith("✓ The schema now forbids this in")
    click(qtbot, second, "Can happen")
    page_of(qtbot, window)
    click(qtbot, second, "Cancel")
    assert second.buttons[False].isChecked()


@pytest.mark.parametrize(("kind", "start"), [("HTML", "<!DOCTYPE html>"), ("Markdown", "# Review")])
def test_the_report_is_exported(qtbot, window, tmp_path, kind, start):
    show_grid(qtbot, window, shop().done(), "Customer")
    written = qtbot.waitSignal(window.workspace.message, timeout=60_000)
    with written, answering(qtbot, tmp_path / "report"):
        action(window, f"Export Report as {kind}").trigger()
    text = next(tmp_path.glob("report.*")).read_text(encoding="utf-8")
    assert text.startswith(start) and "Can a customer place no order?" in text


@pytest.mark.parametrize("then", ["Can happen", "Not sure", None])
def test_a_comment_on_many_tables_is_kept_and_changes_no_verdict(qtbot, window, tables, then):
    card = creation(tables)
    click(qtbot, card, card.entry.members[0].label)
    for name in filter(None, ("Can happen", then)):
        click(qtbot, card, name)
        page_of(qtbot, window)
    verdicts = {a.situation: a.can_happen for a in window.workspace.document.answers}
    for comment in ("Old rows", "Ask Ann"):
        click(qtbot, card, "Comment")
        page_of(qtbot, window)
        qtbot.keyClicks(card.offer.comment, comment)
        click(qtbot, card, "Save")
        page_of(qtbot, window)
    answers = {a.situation: a for a in window.workspace.document.answers}
    assert [answers[s].can_happen for s in card.situations] == [*map(verdicts.get, card.situations)]
    assert answers[card.situations[0]].comment == "Old rows\nAsk Ann"
