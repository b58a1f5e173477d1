"""The controls of a review: answer buttons, ticks, words to click, and rows that wrap."""

from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from ormgrid.review.widgets import Text, breakable
from ormgrid.shell.plain import menu_text
from ormgrid.shell.theme import colours, faded

Fill = Literal["good", "bad", "muted", "accent"]
ANSWERS: dict[bool | None, tuple[str, Fill, str]] = {
    True: ("Can happen", "good", "Y"),
    False: ("Can't happen", "bad", "N"),
    None: ("Not sure", "muted", "S"),
}
"""The words of each answer, its colour and its key."""
_HIDDEN_ON_PURPOSE = Qt.WidgetAttribute.WA_WState_ExplicitShowHide
_WRAPPED = Qt.TextFlag.TextWordWrap.value | Qt.AlignmentFlag.AlignLeft.value


class Button(QPushButton):
    """A button that is filled with its colour while it is checked, or always if it is `primary`."""

    def __init__(
        self, text: str, press: Callable[[], object], fill: Fill = "accent", primary: bool = False
    ) -> None:
        super().__init__(menu_text(text), autoDefault=True)  # so that Enter presses it
        self._fill, self._primary = fill, primary
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.clicked.connect(lambda: press())

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + 20, metrics.height() + 12)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(80, 1000))

    def nextCheckState(self) -> None:
        """It is checked by what the document says, and not by the click."""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The second half would press whatever the first has brought under the pointer."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if control or event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            event.ignore()  # these are the page's
        elif not event.isAutoRepeat():
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, box = colours(), QRectF(self.rect()).adjusted(1.5, 1.5, -1.5, -1.5)
        filled = self._primary or self.isChecked()
        fill = getattr(theme, self._fill) if filled else theme.surface
        if not filled and self.underMouse():
            fill = theme.header
        edge = QPen(fill if filled else theme.line)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.45)
            focus = QPen(theme.text if filled else theme.accent, 2)
            painter.setPen(focus if self.hasFocus() else edge)
            painter.setBrush(fill.darker(115) if self.isDown() else fill)
            painter.drawRoundedRect(box, 6, 6)
            painter.setPen(theme.surface if filled else theme.text)
            text = self.text().replace("&&", "&")
            text = self.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideRight, self.width() - 8
            )
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def answer_button(can_happen: bool | None, press: Callable[[], object]) -> Button:
    """The button for an answer."""
    text, fill, key = ANSWERS[can_happen]
    made = Button(text, press, fill)
    made.setCheckable(True)
    made.setToolTip(f"{text} ({key})")
    return made


class Words(Button):
    """Words that wrap and can be clicked. A `claim` is underlined; what is `strict` is a rule."""

    def __init__(
        self, text: str, press: Callable[[], object], claim: bool = False, strict: bool = False
    ) -> None:
        super().__init__(text, press)
        font = self.font()
        font.setBold(claim and strict)
        self.setFont(font)
        self._text, self._claim, self._strict = breakable(text), claim, strict
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setCheckable(True)

    def heightForWidth(self, width: int) -> int:
        room = QRect(0, 0, width - 12, 10_000)
        return self.fontMetrics().boundingRect(room, _WRAPPED, self._text).height() + 12

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, font = colours(), self.font()
        font.setUnderline(self._claim)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.accent) if self.hasFocus() else QPen(Qt.PenStyle.NoPen))
            painter.setBrush(faded(theme.lit, 1 if self.isChecked() else 0.5 * self.underMouse()))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.5, 2.5, -1.5, -2.5), 5, 5)
            painter.setPen(theme.constraint if self._strict else theme.text)
            painter.setFont(font)
            painter.drawText(self.rect().adjusted(6, 6, -6, 0), _WRAPPED, self._text)


class Tick(QWidget):
    """A check box whose text wraps."""

    def __init__(self, text: str, ticked: bool = False) -> None:
        super().__init__()
        self.box, self._label = QCheckBox(), Text(text)
        self.box.setChecked(ticked)
        self.box.setAccessibleName(text)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.box, 0, Qt.AlignmentFlag.AlignTop)
        row.addWidget(self._label, 1)

    def sizeHint(self) -> QSize:
        text = self._label.fontMetrics().horizontalAdvance(self._label.text())
        return QSize(self.box.sizeHint().width() + text + 10, self.box.sizeHint().height())

    def set_aside(self, aside: bool) -> None:
        """Dims it and takes its tick away, or brings it back ticked."""
        self.setEnabled(not aside)
        self.box.setChecked(not aside)
        self._label.say(self._label.text(), "muted" if aside else "text")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.box.setFocus()
        self.box.click()


def controls_in(widget: QWidget) -> list[QWidget]:
    """What takes the keyboard within a widget, in the order of its layouts."""
    if widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
        return [widget]
    parts = [child for child in widget.children() if isinstance(child, QWidget)]
    if layout := widget.layout():
        parts.sort(key=layout.indexOf)
    return [control for part in parts for control in controls_in(part)]


def put_in_tab_order(*widgets: QWidget) -> None:
    """Makes Tab go through the controls of some widgets in turn."""
    for earlier, later in pairwise(
        control for widget in widgets for control in controls_in(widget)
    ):
        QWidget.setTabOrder(earlier, later)


class Flow(QWidget):
    """Widgets side by side, on as many lines as they need.

    It places them itself: PySide keeps stale wrappers of the items of a layout written in Python.
    """

    def __init__(self, *widgets: QWidget) -> None:
        super().__init__()
        self._widgets = widgets
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        for widget in widgets:
            widget.setParent(self)

    def sizeHint(self) -> QSize:
        return QSize(self.width(), self.heightForWidth(self.width()))

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for _, place in self._places(width)), default=0)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show, QEvent.Type.Resize):
            for widget, place in self._places(self.width()):
                widget.setGeometry(place)
            if event.type() == QEvent.Type.LayoutRequest:
                self.updateGeometry()
        return super().event(event)

    def _places(self, room: int) -> list[tuple[QWidget, QRect]]:
        places, at, bottom = [], QPoint(0, 0), 0
        for widget in self._widgets:
            if widget.isHidden() and widget.testAttribute(_HIDDEN_ON_PURPOSE):
                continue
            size = widget.sizeHint().boundedTo(QSize(room, 10_000))
            if widget.hasHeightForWidth():
                size.setHeight(widget.heightForWidth(size.width()))
            if at.x() + size.width() > room:
                at = QPoint(0, bottom + 3)
            places.append((widget, QRect(at, size)))
            bottom = max(bottom, at.y() + size.height())
            at = at + QPoint(size.width() + 3, 0)
        return places
