"""The small widgets of the frame: a button with a menu, folding tabs, and a window of text."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QMenu,
    QTabWidget,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

_UNLIMITED = 2**24 - 1  # Qt's QWIDGETSIZE_MAX


def open_on_press(button: QToolButton, menu: QMenu) -> None:
    """Makes a button open its menu as soon as it is pressed."""

    def clear_hover() -> None:
        # The pointer leaves while the menu has it, so Qt would keep the button highlighted.
        button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
        button.update()

    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    menu.aboutToHide.connect(clear_hover)


class FoldingTabs(QTabWidget):
    """The button in its corner folds and unfolds it. A click on a tab unfolds it."""

    unfolded = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.folded = False
        self.chosen = False  # whether the user has folded or unfolded it
        self.button = QToolButton(autoRaise=True)
        self.button.setObjectName("zoom")
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCornerWidget(self.button)
        self.button.clicked.connect(self.toggle)
        self.tabBarClicked.connect(lambda: self.choose(folded=False))
        self._label_button()

    def toggle(self) -> None:
        self.choose(not self.folded)

    def choose(self, folded: bool) -> None:
        """Folds or unfolds it because the user asked."""
        self.chosen = True
        self.set_folded(folded)

    def set_folded(self, folded: bool) -> None:
        if folded != self.folded:
            self.folded = folded
            self.setMaximumHeight(self.tabBar().sizeHint().height() if folded else _UNLIMITED)
            self.currentWidget().setVisible(not folded)
            self._label_button()
            if not folded:
                self.unfolded.emit()

    def _label_button(self) -> None:
        self.button.setText("Show ▴" if self.folded else "Hide ▾")
        self.button.setAccessibleName("Unfold the panels" if self.folded else "Fold the panels")


class Reader(QDialog):
    """A modeless dialog with a page of rich text, in `text`."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.resize(680, 560)
        self.text = QTextBrowser()
        self.text.setAccessibleName(title)
        self.text.setOpenLinks(False)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(buttons)
