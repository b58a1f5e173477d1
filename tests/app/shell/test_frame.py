import re
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QDockWidget,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QToolButton,
)

from ormgrid.shell.help import commands_of
from ormgrid.shell.theme import DARK, LIGHT, colours
from ormgrid.shell.widgets import Reader
from ormgrid.version import VERSION
from support.build import orders
from support.window import action

KEYS_PAGE = Path(__file__).parents[3] / "docs" / "keys.md"


def test_no_two_commands_share_a_shortcut(window):
    everywhere = Qt.ShortcutContext.WindowShortcut
    commands = {each for menu in window.menus.values() for each in commands_of(menu)}
    commands |= {a for a in window.findChildren(QAction) if a.shortcutContext() == everywhere}
    keys = [key for each in commands for key in {k.toString() for k in each.shortcuts()}]
    keys += [
        s.key().toString() for s in window.findChildren(QShortcut) if s.context() == everywhere
    ]
    keys += [f"Alt+{title[0]}" for title in window.menus]
    assert len(keys) > 40
    assert [key for key, count in Counter(keys).items() if count > 1] == []


def test_no_two_entries_of_a_menu_share_a_mnemonic(window):
    for title, menu in window.menus.items():
        letters = [m.lower() for each in menu.actions() for m in re.findall("&(.)", each.text())]
        assert [each for each, count in Counter(letters).items() if count > 1] == [], title


def test_the_manual_lists_every_shortcut(window):
    listed = set(re.findall("`(.+?)`", KEYS_PAGE.read_text(encoding="utf-8")))
    for menu in window.menus.values():
        for each in commands_of(menu):
            keys = {key.toString() for key in each.shortcuts()}
            assert not keys or keys & listed, (each.text(), keys)


def test_every_control_has_a_name_for_a_screen_reader(canvas, window):
    canvas.show(orders(), "Customer")
    kinds = (QLineEdit, QAbstractItemView, QAbstractSpinBox, QGraphicsView)
    controls = [w for kind in kinds for w in window.findChildren(kind) if w.isVisible()]
    controls += [w for w in window.findChildren(QToolButton) if w.isVisible() and len(w.text()) < 2]
    inner = [w for w in controls if isinstance(w, QHeaderView) or w.parent() in controls]
    assert len(controls) > 5
    assert [w for w in controls if w not in inner and not w.accessibleName()] == []


def test_the_window_is_usable_at_1280_by_720(canvas, window):
    window.resize(1280, 680)  # less the title bar
    canvas.show(orders(), "Customer", 3)
    QApplication.processEvents()
    assert (window.width(), window.height()) == (1280, 680)
    assert canvas.view.width() >= 700 and canvas.view.height() >= 330
    buttons = [window.toolbar.widgetForAction(a) for a in window.toolbar.actions() if a.isVisible()]
    assert all(each.isVisible() for each in buttons[:-1])


def test_f6_goes_round_the_panes(canvas, window):
    canvas.show(orders(), "Customer")
    canvas.press("Shift+F6")
    assert window.findChild(QDockWidget, "Types").isAncestorOf(QApplication.focusWidget())
    canvas.press("F6")
    assert canvas.view.hasFocus() and canvas.view.links.cells


def test_the_look_follows_the_system_while_running(canvas, dressed_app):
    canvas.show(orders(), "Customer")
    inside = canvas.point(canvas.layout("Customer").cell(1, 0))
    for scheme, theme in ((Qt.ColorScheme.Dark, DARK), (Qt.ColorScheme.Light, LIGHT)):
        dressed_app.styleHints().colorSchemeChanged.emit(scheme)
        dressed_app.processEvents()
        image = canvas.view.viewport().grab().toImage()
        assert colours() is theme
        assert (image.pixelColor(2, 2), image.pixelColor(inside)) == (theme.canvas, theme.surface)


def luminance(colour):
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour.getRgbF()]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=["light", "dark"])
def test_text_has_the_contrast_that_wcag_asks_for(theme):
    for ink in ("text", "muted", "accent", "constraint", "deontic", "good", "warning", "bad"):
        for ground in (theme.surface, theme.header, theme.canvas):
            low, high = sorted(map(luminance, (getattr(theme, ink), ground)))
            assert (high + 0.05) / (low + 0.05) >= 4.5, ink


@pytest.mark.parametrize(
    ("entry", "expected"),
    [("How to Read a Grid", "No such fact"), ("Keys", "Tidy"), ("About ormgrid", VERSION)],
)
def test_help_opens(window, entry, expected):
    action(window, entry).trigger()
    reader = window.findChild(Reader)
    assert reader.isVisible() and expected in reader.text.toPlainText()
