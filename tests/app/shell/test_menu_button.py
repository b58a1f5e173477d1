from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMenu, QToolButton

from ormgrid.shell.menu_button import open_on_press


def test_a_button_is_not_left_lit_when_its_menu_closes(qtbot):
    button = QToolButton()
    qtbot.addWidget(button)
    menu = QMenu(button)
    menu.addAction("Choice")
    button.setMenu(menu)
    open_on_press(button, menu)
    button.show()
    button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
    opened = []

    def escape():
        opened.append(menu.isVisible())
        qtbot.keyClick(menu, Qt.Key.Key_Escape)

    QTimer.singleShot(0, escape)  # in older versions of Qt, the press waits for the menu
    qtbot.mousePress(button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: opened == [True])
    assert not button.underMouse()
