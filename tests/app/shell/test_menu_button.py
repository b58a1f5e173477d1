from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMenu, QToolButton

from ormgrid.shell.widgets import open_on_press


def test_a_button_is_not_left_lit_when_its_menu_closes(qtbot):
    button = QToolButton()
    qtbot.addWidget(button)
    menu = QMenu(button)
    menu.addAction("Choice")
    button.setMenu(menu)
    open_on_press(button, menu)
    button.show()
    seen = []

    def escape():
        button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
        seen.append(menu.isVisible())
        qtbot.keyClick(menu, Qt.Key.Key_Escape)
        seen.append(button.underMouse())

    QTimer.singleShot(0, escape)  # in older versions of Qt, the press waits for the menu
    qtbot.mousePress(button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: len(seen) == 2)
    assert seen == [True, False]
