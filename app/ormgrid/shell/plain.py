"""Keeps a user's text as text where Qt would read it as markup."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


def menu_text(text: str) -> str:
    """For menus, tabs and buttons, where & marks a mnemonic and a tab starts a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def tip_text(text: str) -> str:
    return f"<qt>{escape(text)}</qt>"


def plain_label(text: str = "") -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label
