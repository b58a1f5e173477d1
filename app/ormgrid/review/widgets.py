"""The small pieces that the pages of the side panel are made of."""

import re
from collections.abc import Callable
from html import escape
from typing import Literal

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtGui import QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from ormgrid.shell.theme import colours

Tone = Literal["text", "muted", "good", "warning", "bad"]
_LONG_WORD = re.compile(r"\S{24}(?=\S{4})")


class Text(QLabel):
    """Plain, wrapped text that hides while it is empty and never widens the panel."""

    def __init__(self, text: str = "", tone: Tone = "text", scale: float = 1, bold: bool = False):
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        policy = self.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        self.setSizePolicy(policy)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)
        self._tone = tone
        self.say(text)

    def say(self, text: str, tone: Tone | None = None) -> None:
        self._tone = tone or self._tone
        if not (text or self.text()) and self.parent() is not None:
            return  # it is hidden already, and every card is told this at each answer
        self.setText(breakable(text))
        self.update()  # the tone alone may have changed
        if not text or self.parent() is not None:
            self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, colour = self.palette(), getattr(colours(), self._tone)
        if (
            palette.color(QPalette.ColorRole.WindowText) != colour
        ):  # the system may have turned dark
            palette.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(palette)
        super().paintEvent(event)


def breakable(text: str) -> str:
    """A text in which even a very long word can wrap."""
    return _LONG_WORD.sub("\\g<0>\N{ZERO WIDTH SPACE}", text)


def title(text: str) -> Text:
    return Text(text, scale=1.2, bold=True)


def small(text: str = "") -> Text:
    return Text(text, "muted", 0.92)


def heading(text: str, tone: Tone = "muted") -> Text:
    label = Text(text.upper(), tone, scale=0.88, bold=True)
    label.setContentsMargins(0, 8, 0, 0)
    return label


def link(text: str, follow: Callable[[], object]) -> QLabel:
    """A label that acts as a button, but wraps."""
    label = QLabel(f'<a href="#" style="text-decoration: none">{escape(breakable(text))}</a>')
    label.setWordWrap(True)
    label.setMinimumWidth(1)
    label.setAccessibleName(text)
    flags = Qt.TextInteractionFlag
    label.setTextInteractionFlags(flags.LinksAccessibleByMouse | flags.LinksAccessibleByKeyboard)
    label.linkActivated.connect(lambda _: follow())
    return label


def button(text: str, press: Callable[[], object]) -> QPushButton:
    made = QPushButton(text, autoDefault=True)  # so that Enter presses it
    made.clicked.connect(lambda: press())
    return made


def in_row(*widgets: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    layout.addStretch()
    return row


def in_column(*widgets: QWidget, spacing: int = 8) -> QWidget:
    """Many widgets as one. Added singly to a visible page, each would lay all of it out again."""
    column = QWidget()
    add_all(column_in(column, spacing=spacing), *widgets)
    return column


def column_in(widget: QWidget, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    return layout


def add_all(layout: QLayout, *widgets: QWidget) -> None:
    for widget in widgets:
        layout.addWidget(widget)


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class Page(QScrollArea):
    """A column that scrolls up and down."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.content, top = QWidget(), QWidget()
        self.column = column_in(top, spacing=8)
        outer = column_in(self.content, margin=12)
        outer.addWidget(top)
        outer.addStretch()
        self.setWidget(self.content)

    def lay_out(self) -> None:
        """Lays the page out now. Left alone, each level of nesting takes a turn of the loop."""
        for widget in (*reversed(self.findChildren(QWidget)), self):
            QCoreApplication.sendPostedEvents(widget, QEvent.Type.LayoutRequest)

    def bring_into_sight(self, widget: QWidget) -> None:
        """Scrolls as little as it takes. Of a widget that is too tall, the end is shown."""
        self.lay_out()
        bar, top = self.verticalScrollBar(), widget.mapTo(self.content, QPoint()).y()
        end = top + widget.height() + 8 - self.viewport().height()
        bar.setValue(max(min(bar.value(), top - 8), end))
