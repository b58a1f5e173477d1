"""Gives the widgets the theme's colours, and follows the system between light and dark."""

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from ormgrid.shell.theme import DARK, LIGHT, Colours, colours

_SHEET = Template("""
QMainWindow::separator { background: $line; width: 1px; height: 1px; }
QMenuBar { background: $surface; border: none; padding: 2px 4px 0; }
QMenuBar::item { padding: 4px 9px; border-radius: 4px; background: transparent; }
QMenuBar::item:selected { background: $lit; color: $text; }
QToolBar { background: $surface; border: none; border-bottom: 1px solid $line; padding: 3px 8px; }
QToolBar::separator { background: $line; width: 1px; margin: 6px 7px; }
QToolBar > QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 4px 5px; }
QToolBar > QToolButton:hover { background: $header; }
QToolBar > QToolButton:pressed, QToolBar > QToolButton:checked { background: $lit; }
QToolBar > QToolButton:focus { border-color: $accent; }
QToolBar > QToolButton::menu-indicator { image: none; }
QToolBar > QToolButton#qt_toolbar_ext_button { padding: 0; }
QStatusBar { background: $header; color: $muted; }
QStatusBar::item { border: none; }
QStatusBar QToolButton { border: 1px solid transparent; border-radius: 4px; color: $muted; }
QStatusBar QToolButton:hover, QStatusBar QToolButton:focus { border-color: $accent; color: $text; }
QTabWidget::pane { border: none; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { background: transparent; color: $muted; padding: 6px 12px;
               border: none; border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $lit; }
QPushButton { background: $surface; border: 1px solid $line; border-radius: 5px;
              padding: 4px 11px; outline: none; }
QPushButton:hover { background: $header; }
QPushButton:pressed, QPushButton:checked { background: $lit; border-color: $accent; }
QPushButton:default { border-color: $accent; }
QPushButton:focus { border: 2px solid $accent; padding: 3px 10px; }
QLineEdit { border: 1px solid $line; border-radius: 4px; padding: 2px; background: $surface; }
QLineEdit:focus { border-color: $accent; }
QComboBox QLineEdit, QAbstractSpinBox QLineEdit { border: none; padding: 0; }
QLineEdit#search { background: $canvas; border: 1px solid $line; border-radius: 6px; padding: 4px; }
QLineEdit#search:focus { border-color: $accent; }
QListView#choices { border: none; outline: none; }
QListView#choices::item { padding: 4px 6px; border: 1px solid transparent; border-radius: 6px; }
QListView#choices::item:disabled { color: $muted; background: none; }
QListView::indicator:unchecked, QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid $muted; border-radius: 2px; }
QRadioButton::indicator:unchecked { border-radius: 7px; }
QRadioButton::indicator:checked { width: 6px; height: 6px; border: 4px solid $accent;
                                  border-radius: 7px; }
QListView#choices::item:hover { background: $header; }
QListView#choices::item:selected { background: $lit; color: $text; }
QListView#choices::item:focus { border-color: $accent; }
QTabBar#grids::tab { padding-right: 2px; }
QToolButton#close, QToolButton#zoom { border: none; border-radius: 4px; color: $muted; }
QToolButton#zoom { padding: 3px 4px; }
QToolButton#close:hover, QToolButton#zoom:hover { background: $header; color: $text; }
QFrame#notice QProgressBar { border: none; border-radius: 3px; background: $line; }
QFrame#notice QProgressBar::chunk { border-radius: 3px; background: $accent; }
QLabel#empty { color: $muted; }
QFrame#picker { background: $surface; border: 1px solid $muted; }
QFrame#notice { background: $surface; border: 1px solid $line; border-radius: 7px; }
QFrame#refusal { background: $surface; border: 2px solid $bad; border-radius: 7px; }
QMenu { background: $surface; border: 1px solid $line; padding: 4px; }
QMenu::item { padding: 4px 22px 4px 14px; border-radius: 4px; }
QMenu::item:selected:enabled { background: $lit; color: $text; }
QMenu::separator { height: 1px; background: $line; margin: 4px 6px; }
QScrollBar { background: transparent; border: none; }
QScrollBar:vertical { width: 11px; }
QScrollBar:horizontal { height: 11px; }
QScrollBar::handle { background: $line; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QToolTip { background: $text; color: $surface; border: none; padding: 5px; }
""")
# Fusion draws a frame darker than the window, which a dark window hides.
_DARK_FIELDS = f"QComboBox:editable, QAbstractSpinBox {{ background: {DARK.line.name()}; }}"


def follow_system(app: QApplication) -> None:
    """Makes the application light or dark as the system is now, and again whenever that changes."""
    unstated = colours(app.palette())
    app.setStyle("Fusion")

    def follow(scheme: Qt.ColorScheme) -> None:
        stated = {Qt.ColorScheme.Light: LIGHT, Qt.ColorScheme.Dark: DARK}
        apply_palette(app, stated.get(scheme, unstated))

    app.styleHints().colorSchemeChanged.connect(follow)
    follow(app.styleHints().colorScheme())


def apply_palette(app: QApplication, theme: Colours) -> None:
    """Sets the palette and the style sheet of the whole application."""
    app.setPalette(_palette(theme))
    sheet = _SHEET.substitute({name: c.name() for name, c in vars(theme).items()})
    app.setStyleSheet(sheet + _DARK_FIELDS * (theme is DARK))


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(theme.header, theme.surface)
    roles: list[tuple[QColor, tuple[QPalette.ColorRole, ...]]] = [
        (theme.surface, (role.Window, role.Base, role.ToolTipText)),
        (theme.canvas, (role.AlternateBase,)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipBase)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.line, (role.Mid,)),
        (theme.accent, (role.Highlight, role.Link, role.LinkVisited)),
        (theme.accent, (getattr(role, "Accent", role.Highlight),)),  # from Qt 6.6 on
        (theme.surface, (role.HighlightedText,)),
    ]
    for colour, painted in roles:
        for part in painted:
            palette.setColor(part, colour)
    dimmed = theme.line.darker(130) if theme is LIGHT else theme.line.lighter(170)
    for part in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, part, dimmed)
    return palette
