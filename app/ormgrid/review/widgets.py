"""The small pieces that the pages of the side panel are made of."""

import re
from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QCoreApplication, QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen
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

from ormgrid.shell.theme import colours, faded

if TYPE_CHECKING:
    from ormcore.review.questions.examples.exhibits import Exhibit

Tone = Literal["text", "muted", "good", "warning", "bad"]
_BEFORE_A_HANDLE = re.compile(r"(?<=[a-z]) (?=[A-Z]\b(?! [A-Z])|[A-Z][A-Za-z]{0,2}\d+\b)")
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
            return  # it is hidden already, and a sheet says this to every row at each answer
        self.setText(_breakable(text))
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


def _breakable(text: str) -> str:
    return _LONG_WORD.sub("\\g<0>\N{ZERO WIDTH SPACE}", text)


def title(text: str) -> Text:
    return Text(text, scale=1.2, bold=True)


def heading(text: str, tone: Tone = "muted") -> Text:
    label = Text(text.upper(), tone, scale=0.88, bold=True)
    label.setContentsMargins(0, 8, 0, 0)
    return label


def link(text: str, follow: Callable[[], object]) -> QLabel:
    """A label that acts as a button, but wraps."""
    label = QLabel(f'<a href="#" style="text-decoration: none">{escape(_breakable(text))}</a>')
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


def primary_button(text: str, press: Callable[[], object]) -> QPushButton:
    """A button in the accent colour, for the step that most take."""
    made = _PrimaryButton(text, autoDefault=True)
    made.clicked.connect(lambda: press())
    return made


class _PrimaryButton(QPushButton):
    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().boundedTo(QSize(80, 1000))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, box = colours(), QRectF(self.rect()).adjusted(1, 1, -1, -1)
        fill = theme.accent.darker(118) if self.isDown() else theme.accent
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.text, 1.5) if self.hasFocus() else QPen(Qt.PenStyle.NoPen))
            painter.setBrush(fill if self.isEnabled() else faded(fill, 0.45))
            painter.drawRoundedRect(box, 6, 6)
            painter.setPen(theme.surface)
            fitting = self.fontMetrics().elidedText(
                self.text(), Qt.TextElideMode.ElideRight, self.width() - 8
            )
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, fitting)


def example_widgets(
    shown: "Exhibit", scale: float = 1, bold: bool = False, folded: bool = False
) -> list[QWidget]:
    """The sentence of an example, then its table and its further facts.

    If `folded`, a table of what is mostly missing becomes one line: a sheet has many alike.
    """
    sentence = _BEFORE_A_HANDLE.sub("\N{NO-BREAK SPACE}", shown.sentence)  # as in "Policy D"
    widgets: list[QWidget] = [Text(sentence, scale=scale, bold=bold)]
    missing = [part.row[0] for part in shown.parts if not part.holds]
    if shown.rows:
        widgets.insert(0, little_table(shown.rows))
    elif shown.table and folded and 0 < len(missing) < len(shown.parts):
        widgets.append(Text(f"Not: {' · '.join(missing)}", "muted", 0.92))
    elif shown.table:
        widgets.append(_table(shown.table))
    further = f"Also: {' '.join(shown.further)}"
    return widgets + [Text(further, "muted", 0.92)] * bool(shown.further)


def _table(rows: Sequence[tuple[str, str]]) -> QWidget:
    line, muted = colours().line.name(), colours().muted.name()
    cell = f'<td style="border-bottom: 1px solid {line}; padding: 1px 6px 1px 0;'
    cells = (
        f'<tr>{cell} color: {muted}">{escape(_breakable(heading))}</td>'
        f'{cell}">{escape(_breakable(value))}</td></tr>'
        for heading, value in rows
    )
    label = _rich_table("".join(cells))
    label.setContentsMargins(10, 0, 0, 0)
    return label


def little_table(rows: Sequence[Sequence[str]]) -> QWidget:
    """A table with its headings in the first row."""
    theme = colours()

    def cell(text: str, is_heading: bool) -> str:
        ink = theme.muted if is_heading else theme.text
        style = f"border: 1px solid {theme.line.name()}; padding: 2px 5px; color: {ink.name()}"
        return (
            f'<td bgcolor="{theme.surface.name()}" style="{style}">{escape(_breakable(text))}</td>'
        )

    lines = ("".join(cell(text, not at) for text in row) for at, row in enumerate(rows))
    return _rich_table("".join(f"<tr>{line}</tr>" for line in lines))


def _rich_table(rows: str) -> QLabel:
    table = f'<table width="100%" cellspacing="0" style="border-collapse: collapse">{rows}</table>'
    label = QLabel(table, wordWrap=True)
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setMinimumWidth(1)
    return label


def in_row(*widgets: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    layout.addStretch()
    return row


def in_column(*widgets: QWidget) -> QWidget:
    """Many widgets as one. Added singly to a visible page, each would lay all of it out again."""
    column = QWidget()
    add_all(column_in(column, spacing=8), *widgets)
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
        self.lay_out()
        self.ensureWidgetVisible(widget, 0, 8)
