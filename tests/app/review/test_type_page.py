"""The rest of a review, by type."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ormcore.review.answers import contradictions
from ormgrid.canvas.widgets.type_list import TypeList
from support.build import Build, orders
from support.editing import click, named
from support.reviewing import policies
from support.side_panel import begin_review, page_of, texts_in


def begin(qtbot, window, schema=None, root="Policy"):
    return begin_review(qtbot, window, schema, root, "Review by Type")


def step(qtbot, window, name):
    click(qtbot, page_of(qtbot, window), name)
    return page_of(qtbot, window)


def claim(page, fact, column):
    at = [line.fact for line in page.view.summary.lines].index(fact)
    return page.view.words[at, column]


def test_a_wrong_constraint_stands_out_and_is_put_right_in_its_own_words(qtbot, window):
    page, workspace = begin(qtbot, window), window.workspace
    words, before = claim(page, "sold", 1), workspace.document
    assert words.text() == "at most one" and words.font().bold()
    assert not claim(page, "sold", 2).font().bold()
    step(qtbot, window, words.accessibleName())
    assert any(t.startswith("Allowed: ") and "\nForbidden: " in t for t in texts_in(page))
    step(qtbot, window, "at least one")
    assert workspace.document is before
    step(qtbot, window, "Apply all 2")
    assert claim(page, "sold", 1).text() == "at least one" and claim(page, "sold", 1).hasFocus()
    assert workspace.schema.is_mandatory("sold.0") and not contradictions(workspace.document)
    workspace.undo_stack.undo()
    assert claim(page_of(qtbot, window), "sold", 1).text() == "at most one"


def test_a_follow_up_outlives_the_edit_of_its_line(qtbot, window):
    build = Build().entity("Clerk", "nr").value("Status", among=("active", "left", "new"))
    build.fact("has", "Clerk", "Status", unique="01")
    page = begin(qtbot, window, build.done(), "Clerk")
    for name in (claim(page, "has", 1).accessibleName(), "exactly one", "Apply"):
        step(qtbot, window, name)
    assert window.workspace.schema.is_mandatory("has.0")
    [card] = page.view.detail.cards
    assert card.offer.response.deciding.otherwise == "with another Status"


def test_a_rule_between_roles_is_listed_and_can_be_dropped(qtbot, window):
    page = begin(qtbot, window, policies().compare("exclusion", "cancelled.0", "renewed.0").done())
    [rule] = page.view.summary.rules
    for name in (rule.sentence, "Can happen", "Apply"):
        step(qtbot, window, name)
    assert rule.constraint not in window.workspace.schema.constraint and not page.view.summary.rules


def test_a_tick_that_is_taken_away_opens_its_question(qtbot, window):
    page = begin(qtbot, window)
    alone = next(a for a in page.view.summary.alone if a.question.parts[0] == "renewed.0")
    step(qtbot, window, alone.text)
    assert not page.view.ticks[alone.id].isChecked()
    step(qtbot, window, "The rest is right")
    assert not window.workspace.document.answers
    step(qtbot, window, "Cancel")
    assert page.view.ticks[alone.id].isChecked()
    step(qtbot, window, alone.text)
    [card] = page.view.detail.cards
    card.offer.ticks["sold.0"].click()
    while card.offer.response.deciding:
        click(qtbot, card.offer, "Can happen", -1)
    step(qtbot, window, "Apply")
    assert window.workspace.schema.constraints[-1].kind == "subset"


def test_accepting_the_rest_edits_nothing_and_moves_on(qtbot, window, monkeypatch):
    reviewed = set()
    monkeypatch.setattr(TypeList, "show_reviewed", lambda _, types: reviewed.update(types))
    page, workspace = begin(qtbot, window, orders(), "Order"), window.workspace
    first, schema = page.type, workspace.schema
    second = step(qtbot, window, "The rest is right").type
    assert second != first and workspace.schema is schema
    assert all(answer.with_the_rest for answer in workspace.document.answers)
    qtbot.waitUntil(lambda: first in reviewed, timeout=60_000)
    workspace.undo_stack.undo()
    assert page_of(qtbot, window).type == first and not workspace.document.answers
    for _ in range(4):
        if named(page, "The rest is right"):
            step(qtbot, window, "The rest is right")
    assert "Every type has been reviewed." in texts_in(page)
    assert step(qtbot, window, "End the review") is not page


def test_types_are_turned_by_the_buttons_and_by_the_selection(qtbot, window):
    page = begin(qtbot, window, orders(), "Order")
    first = page.type
    assert first != step(qtbot, window, "Skip ›").type == window.workspace.selection
    assert step(qtbot, window, "‹ Back").type == first
    window.workspace.select("Product")
    assert page_of(qtbot, window).type == "Product" and not window.workspace.document.answers


def test_it_works_from_the_keyboard(qtbot, window):
    page = begin(qtbot, window)

    def press(*keys, modifier=Qt.KeyboardModifier.NoModifier):
        for key in keys:
            qtbot.keyClick(QApplication.focusWidget(), getattr(Qt.Key, f"Key_{key}"), modifier)
            page_of(qtbot, window)

    press("Down", "Return", "Escape")
    assert page.isVisible() and page.view.detail is None
    press("Return", "Tab", "Return", "Return")
    assert claim(page, "sold", 1).text() == "exactly one"
    press("Return", modifier=Qt.KeyboardModifier.ControlModifier)
    assert page.type != "Policy"
    press("PageUp")
    assert page.title.text() == "Policy ✓"
