"""Keeps a user's text as text where Qt would read it as markup."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


def menu_text(text: str) -> str:
    """Text escaped for a menu, tab or button, where & is a mnemonic and a tab a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def tip_text(text: str) -> str:
    """Text escaped for a tooltip."""
    return f"<qt>{escape(text)}</qt>"


def plain_label(text: str = "") -> QLabel:
    """A label that wraps its text, and reads no markup in it."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label
