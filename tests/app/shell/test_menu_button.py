from PySide6.QtCore import Qt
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
    qtbot.mousePress(button, Qt.MouseButton.LeftButton)
    assert menu.isVisible()
    qtbot.keyClick(menu, Qt.Key.Key_Escape)
    assert not button.underMouse()
