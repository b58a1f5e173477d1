import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from support.dialogs import answering
from support.reviewing import shop
from support.side_panel import page_of, texts_in
from support.window import action, show_grid


def press(qtbot, window, key):
    qtbot.keyClick(QApplication.focusWidget(), key)
    return page_of(qtbot, window)


def begin(qtbot, window):
    show_grid(qtbot, window, shop().done(), "Customer")
    action(window, "Review Question by Question").trigger()
    return page_of(qtbot, window)


def test_a_review_is_done_with_the_keyboard_alone(qtbot, window):
    guide, workspace = begin(qtbot, window), window.workspace
    assert guide.count.text() == "Question 1 of 3" and "Order, sheet 1 of 2" in texts_in(guide)
    assert workspace.preview.lit and not workspace.preview.struck

    press(qtbot, window, "y")
    assert (guide.count.text(), guide.progress.value()) == ("Question 2 of 3", 1)
    workspace.undo_stack.undo()
    assert page_of(qtbot, window).count.text() == "Question 1 of 3"
    press(qtbot, window, "s")

    assert "both place" in guide.card.exhibit.sentence and not workspace.preview.struck
    press(qtbot, window, "n")
    press(qtbot, window, "n")
    assert guide.card.exhibit.sentence.endswith("places no Order.")
    press(qtbot, window, "n")
    press(qtbot, window, Qt.Key.Key_Escape)
    assert guide.isVisible() and guide.card.offer is None
    press(qtbot, window, "n")
    press(qtbot, window, Qt.Key.Key_Return)
    assert workspace.schema.is_mandatory("places.0")

    assert guide.card is None and "Left open: 1." in guide.count.text()
    assert [answer.can_happen for answer in workspace.document.answers] == [False, False, False]
    assert press(qtbot, window, Qt.Key.Key_Escape) is not guide
    assert workspace.preview is None


def test_a_second_key_does_not_answer_a_question_that_was_not_seen(qtbot, window):
    begin(qtbot, window)
    for _ in range(3):
        qtbot.keyClick(QApplication.focusWidget(), "y")
    assert page_of(qtbot, window).count.text() == "Question 2 of 3"


@pytest.mark.parametrize(("kind", "start"), [("HTML", "<!DOCTYPE html>"), ("Markdown", "# Review")])
def test_the_report_is_exported(qtbot, window, tmp_path, kind, start):
    show_grid(qtbot, window, shop().done(), "Customer")
    written = qtbot.waitSignal(window.workspace.message, timeout=60_000)
    with written, answering(qtbot, tmp_path / "report"):
        action(window, f"Export Report as {kind}").trigger()
    text = next(tmp_path.glob("report.*")).read_text(encoding="utf-8")
    assert text.startswith(start) and "Ann and Bob both place Order 1001." in text
