import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from support.build import orders
from support.dialogs import answering
from support.reviewing import shop
from support.side_panel import page_of, texts_in
from support.window import action, show_grid


def press(qtbot, window, key):
    qtbot.keyClick(QApplication.focusWidget(), key)
    return page_of(qtbot, window)


def test_a_review_is_done_with_the_keyboard_alone(qtbot, window):
    show_grid(qtbot, window, shop().done(), "Customer")
    workspace = window.workspace
    qtbot.keyClick(window, Qt.Key.Key_F7)
    guide = page_of(qtbot, window)
    assert guide.count.text() == "Question 1 of 4"
    assert workspace.preview.lit and not workspace.preview.struck

    press(qtbot, window, "y")
    assert (guide.count.text(), guide.progress.value()) == ("Question 2 of 4", 1)
    workspace.undo_stack.undo()
    assert page_of(qtbot, window).count.text() == "Question 1 of 4"
    press(qtbot, window, "s")

    assert guide.card.exhibit.sentence.endswith("places no Order.")
    press(qtbot, window, "n")
    press(qtbot, window, Qt.Key.Key_Escape)
    assert guide.isVisible() and not guide.card.offer.isVisible()
    press(qtbot, window, "n")
    press(qtbot, window, Qt.Key.Key_Return)
    assert workspace.schema.is_mandatory("places.0")

    assert "both place" in guide.card.exhibit.sentence and not workspace.preview.struck
    press(qtbot, window, "n")
    press(qtbot, window, "n")
    assert guide.card is None and "Left open: 1." in guide.count.text()
    assert [each.can_happen for each in workspace.document.answers] == [False, False, False]
    assert press(qtbot, window, Qt.Key.Key_Escape) is not guide
    assert workspace.preview is None


def test_a_second_key_does_not_answer_a_question_that_was_not_seen(qtbot, window):
    show_grid(qtbot, window, shop().done(), "Customer")
    action(window, "Review This Grid").trigger()
    page_of(qtbot, window)
    for _ in range(3):
        qtbot.keyClick(QApplication.focusWidget(), "y")
    assert page_of(qtbot, window).count.text() == "Question 2 of 4"


def test_the_whole_schema_has_more_questions_than_a_grid(qtbot, window):
    show_grid(qtbot, window, orders(), "Customer")
    totals = []
    for text in ("Review This Grid", "Review the Whole Schema"):
        action(window, text).trigger()
        totals.append(page_of(qtbot, window).progress.maximum())
    assert totals == [4, 21]
    assert "Review of the whole schema" in texts_in(page_of(qtbot, window))


@pytest.mark.parametrize(("kind", "start"), [("HTML", "<!DOCTYPE html>"), ("Markdown", "# Review")])
def test_the_report_is_exported(qtbot, window, tmp_path, kind, start):
    show_grid(qtbot, window, shop().done(), "Customer")
    written = qtbot.waitSignal(window.workspace.message, timeout=60_000)
    with written, answering(qtbot, tmp_path / "report"):
        action(window, f"Export Report as {kind}").trigger()
    text = next(tmp_path.glob("report.*")).read_text(encoding="utf-8")
    assert text.startswith(start) and "Ann and Bob both place Order 1001." in text
