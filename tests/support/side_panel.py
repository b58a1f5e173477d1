"""Driving the side panel in tests."""

from PySide6.QtWidgets import QApplication, QLabel

from ormgrid.review.panel import SidePanel
from support.reviewing import policies
from support.window import action, show_grid


def page_of(qtbot, window):
    """The page in sight, once it has caught up with the document and been laid out."""
    panel = window.findChild(SidePanel)
    qtbot.waitUntil(lambda: not panel.currentWidget().busy, timeout=60_000)
    QApplication.processEvents()
    panel.currentWidget().lay_out()
    return panel.currentWidget()


def begin_review(qtbot, window, schema=None, root="Policy", command="Review the Whole Schema"):
    show_grid(qtbot, window, schema or policies().done(), root)
    action(window, command).trigger()
    return page_of(qtbot, window)


def card_for(page, sentence):
    return {each.exhibit.sentence: each for each in page.cards}[sentence]


def texts_in(widget):
    """What the labels say, from top to bottom."""
    QApplication.processEvents()
    labels = [each for each in widget.findChildren(QLabel) if each.isVisibleTo(widget)]
    return [
        each.text().replace("\N{NO-BREAK SPACE}", " ")
        for each in sorted(labels, key=lambda e: e.mapTo(widget, e.rect().topLeft()).y())
    ]
