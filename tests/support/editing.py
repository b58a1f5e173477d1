"""Driving the entry field, the inspector and their dialogs with the mouse and the keys."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialogButtonBox, QScrollArea, QWidget

from ormgrid.editor.entry_field import EntryField
from ormgrid.editor.inspector.panel import Inspector

LEFT, CONTROL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier


def type_lines(qtbot, window, *lines):
    entry = window.findChild(EntryField)
    qtbot.keyClick(window, Qt.Key.Key_K, CONTROL)
    for line in lines:
        qtbot.keyClicks(entry, line)
        qtbot.keyClick(entry, Qt.Key.Key_Return)
    return entry


def inspect(qtbot, window, subject):
    """The inspector, open on a type or a fact type."""
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    window.workspace.select(subject)
    qtbot.keyClick(window, Qt.Key.Key_I, CONTROL)
    return window.findChild(Inspector)


def named(parent, name):
    """The visible widgets with this accessible name, or buttons with this text."""
    QApplication.processEvents()
    return [
        each
        for each in parent.findChildren(QWidget)
        if each.isVisible()
        and name in (each.accessibleName(), isinstance(each, QAbstractButton) and each.text())
    ]


def click(qtbot, parent, name, index=0):
    widget = named(parent, name)[index]
    if scroll := parent.findChild(QScrollArea):
        scroll.ensureWidgetVisible(widget)
    qtbot.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))


def retype(qtbot, parent, name, text):
    field = named(parent, name)[0]
    field.setFocus()
    qtbot.keyClick(field, Qt.Key.Key_A, CONTROL)
    qtbot.keyClick(field, Qt.Key.Key_Backspace)
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    return field


def choose(qtbot, parent, name, text):
    """Opens a combo box, and picks an entry of its list by keyboard."""
    box = named(parent, name)[0]
    box.showPopup()
    qtbot.keyClick(box.view(), Qt.Key.Key_Home)
    for _ in range(box.findText(text)):
        qtbot.keyClick(box.view(), Qt.Key.Key_Down)
    qtbot.keyClick(box.view(), Qt.Key.Key_Return)


def open_dialog(qtbot):
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None)
    return QApplication.activeModalWidget()


def tick(qtbot, dialog, *texts):
    """Clicks the text of some roles in a dialog's list."""
    items = dialog.picker.items
    for text in texts:
        item = items.findItems(text, Qt.MatchFlag.MatchEndsWith)[0]
        items.scrollToItem(item)
        qtbot.mouseClick(items.viewport(), LEFT, pos=items.visualItemRect(item).center())


def ok_button(dialog):
    return dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)


def steps(window):
    stack = window.workspace.undo_stack
    return [stack.text(at) for at in range(stack.index())]
