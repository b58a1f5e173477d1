"""A toolbar button that opens a menu."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton


def open_on_press(button: QToolButton, menu: QMenu) -> None:
    """Makes a button open its menu as soon as it is pressed."""

    def clear_hover() -> None:
        # The pointer leaves while the menu has it, so Qt would keep the button highlighted.
        button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
        button.update()

    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    menu.aboutToHide.connect(clear_hover)
